#include "matching/checks.hpp"

#include <fmt/core.h>

#include "matching/auction.hpp"
#include "matching/matcher.hpp"
#include "matching/risk.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Problem = std::optional<Refusal>;

constexpr std::int64_t end_of_year_9999_ms = 253'402'300'799'999;

// Each part is a trade of its own, and one order could take them all at once.
constexpr std::int64_t max_iceberg_parts = 10'000;

}  // namespace

Problem check_expiration(std::optional<Expiration> expiration, Timestamp now) {
    if (!expiration) {
        return Refusal{Code::invalid_field,
                       "expiration is missing; a GTD order needs one, in epoch milliseconds"};
    }
    const std::int64_t wanted = expiration->time_since_epoch().count();
    if (wanted <= epoch_ms(now)) {
        return Refusal{Code::out_of_range,
                       fmt::format("expiration {} is not in the future; the exchange's time is {}, "
                                   "in epoch milliseconds",
                                   wanted, epoch_ms(now))};
    }
    if (wanted > end_of_year_9999_ms) {
        return Refusal{Code::out_of_range,
                       fmt::format("expiration {} is out of range; the latest is {}, in epoch "
                                   "milliseconds",
                                   wanted, end_of_year_9999_ms)};
    }
    return std::nullopt;
}

Problem check_room(const Position& position, Decimal amount, Quantity more) {
    if (position.has_room(side_of(amount), more)) {
        return std::nullopt;
    }
    const Instrument& instrument = *position.instrument;
    return Refusal{Code::out_of_range,
                   fmt::format("amount {} could overflow the {} position; with open orders it may "
                               "reach {}",
                               amount.to_string(), instrument.symbol,
                               instrument.decimal(max_position).to_string()),
                   Nuance::quantity};
}

namespace {

Problem check_open_orders(const Account& account) {
    if (account.open_orders < account.limits.open_orders) {
        return std::nullopt;
    }
    return Refusal{Code::risk_limit,
                   fmt::format("the account has {} open orders, and its limit open_orders is {}",
                               account.open_orders, account.limits.open_orders)};
}

Problem check_liquidity(Mode mode, const Terms& terms, const Position& position,
                        const Market& market) {
    const std::optional<Quantity> minimum = terms.instructions.minimum;
    const Quantity least = mode == Mode::fok ? terms.quantity : minimum.value_or(Quantity{1});
    const Quantity found = market.book.available({terms.side, terms.price, &position}, least);
    if (found == least) {
        return std::nullopt;
    }
    const Instrument& instrument = market.instrument;
    const std::string_view wanted = terms.side == Side::buy ? "ask" : "bid";
    std::string reason =
        least == minimum
            ? fmt::format("min_amount {} cannot fill: ", instrument.decimal(least).to_string())
            : fmt::format("amount {} cannot fill: ",
                          instrument.decimal(signed_by(terms.side, terms.quantity)).to_string());
    const Level* best = market.book.best(opposite(terms.side));
    const std::string limit =
        terms.price ? "price " + instrument.decimal(*terms.price).to_string() : "any price";
    if (best == nullptr) {
        reason += fmt::format("{} has no {}s", instrument.symbol, wanted);
    } else if (!reaches(terms.side, terms.price, best->price)) {
        reason += fmt::format("{} does not reach {}'s best {} {}", limit, instrument.symbol, wanted,
                              instrument.decimal(best->price).to_string());
    } else {
        const bool shuns_own = position.account->self_trade_prevention != SelfTradePrevention::off;
        reason += fmt::format("{} has only {} at {}{}", instrument.symbol,
                              instrument.decimal(found).to_string(), limit,
                              shuns_own ? " that self-trade prevention allows" : "");
    }
    return Refusal{Code::no_liquidity, std::move(reason)};
}

Problem check_auction(OnlyAuction wanted, const Market& market) {
    if (!wanted || market.instrument.has_auctions.at(index_of(*wanted)) ||
        market.state.auction.value_or(Auction{}).kind == wanted) {
        return std::nullopt;
    }
    return Refusal{
        Code::invalid_field,
        fmt::format("the order is for the {} alone, and the hours of {} have no {}_auction",
                    only_auction_names.at(index_of(*wanted)), in_quotes(market.instrument.symbol),
                    wanted == AuctionKind::open ? "opening" : "closing"),
        Nuance::unsupported};
}

}  // namespace

Result<Terms> on_grid(Terms terms, const Instrument& instrument, std::optional<Decimal> price,
                      std::optional<Decimal> amount) {
    if (price) {
        const Result<Price> checked = instrument.to_price(*price);
        if (!checked) {
            return checked.refusal();
        }
        terms.price = *checked;
    }
    if (amount) {
        const Result<Quantity> checked = instrument.to_quantity(*amount);
        if (!checked) {
            return checked.refusal();
        }
        if (instrument.has_multiplier() && *checked > instrument.largest_order()) {
            return Refusal{
                Code::out_of_range,
                fmt::format(
                    "amount {} is out of range; the largest for {}, with its multiplier, is {}",
                    amount->to_string(), instrument.symbol,
                    instrument.decimal(instrument.largest_order()).to_string()),
                Nuance::quantity};
        }
        terms.quantity = *checked;
        terms.side = side_of(*amount);
    }
    return terms;
}

Problem check_combination(bool has_price, Mode mode, const PlainInstructions& wanted) {
    const auto refuse = [](std::string reason) {
        return Refusal{Code::invalid_field, std::move(reason), Nuance::unsupported};
    };
    if (wanted.auction && (mode == Mode::fok || wanted.stop_price || wanted.display ||
                           wanted.minimum || wanted.is_post_only)) {
        return refuse("an order for one auction alone cannot be FOK, or have another instruction");
    }
    if (!has_price && !is_immediate(mode) && !wanted.stop_price && !wanted.auction) {
        return refuse(
            fmt::format("price is missing; a {} order needs one, and only IOC, FOK and stop orders "
                        "can be market orders",
                        name_of(mode)));
    }
    if ((wanted.display || wanted.is_post_only) && (!has_price || is_immediate(mode))) {
        return refuse(fmt::format("{} is for an order that rests: GTC or GTD, with a price",
                                  wanted.display ? "display_amount" : "post_only"));
    }
    if (wanted.is_post_only && (wanted.stop_price || wanted.minimum)) {
        return refuse(fmt::format("post_only and {} exclude each other",
                                  wanted.minimum ? "min_amount" : "stop_price"));
    }
    return std::nullopt;
}

Problem put_on_grid(const PlainInstructions& wanted, const Instrument& instrument, Terms& terms) {
    Problem of_size;
    Problem of_price;
    const auto put_size = [&](const Attribute& names, const std::optional<Decimal>& size,
                              std::optional<Quantity>& checked) {
        if (!size || of_size) {
            return;
        }
        const Result<Quantity> quantity = instrument.to_quantity(*size, names.name);
        if (!quantity) {
            of_size = quantity.refusal();
        } else if (*quantity > terms.quantity) {
            of_size = {
                Code::out_of_range,
                fmt::format("{} {} is more than the order's {}", names.name, size->to_string(),
                            instrument.decimal(terms.quantity).to_string()),
                Nuance::quantity};
        } else {
            checked = *quantity;
        }
    };
    const auto put_price = [&](const Attribute& names, const std::optional<Decimal>& price,
                               std::optional<Price>& checked) {
        if (price && !of_price) {
            const Result<Price> units = instrument.to_price(*price, names.name);
            units ? static_cast<void>(checked = *units)
                  : static_cast<void>(of_price = units.refusal());
        }
    };
    const auto put_flag = [](const Attribute&, bool flag, bool& checked) {
        checked = checked || flag;
    };
    const auto put_auction = [](const Attribute&, const OnlyAuction& kind, OnlyAuction& checked) {
        checked = kind ? kind : checked;
    };
    for_each_instruction(Overloaded{put_size, put_price, put_flag, put_auction}, wanted,
                         terms.instructions);
    return of_size ? of_size : of_price;
}

Problem check_parts(const Terms& terms, const Instrument& instrument) {
    const std::optional<Quantity> display = terms.instructions.display;
    if (!display || terms.quantity.units <= Int128{display->units} * max_iceberg_parts) {
        return std::nullopt;
    }
    return Refusal{Code::out_of_range,
                   fmt::format("display_amount {} is too small for {}; an iceberg has at most {} "
                               "parts",
                               instrument.decimal(*display).to_string(),
                               instrument.decimal(terms.quantity).to_string(), max_iceberg_parts),
                   Nuance::quantity};
}

Problem check_posting(const Terms& terms, const Market& market) {
    if (!terms.instructions.is_post_only || !market.book.is_reached_by(terms.side, terms.price)) {
        return std::nullopt;
    }
    const Instrument& instrument = market.instrument;
    return Refusal{
        Code::would_trade,
        fmt::format("price {} would trade with {}'s best {} {}, and the order is post_only",
                    instrument.decimal(terms.price.value_or(Price{})).to_string(),
                    instrument.symbol, terms.side == Side::buy ? "ask" : "bid",
                    instrument.decimal(market.book.best(opposite(terms.side))->price).to_string())};
}

Refusal refuse_in_auction(Mode mode, const Market& market) {
    return {Code::halted,
            fmt::format("instrument {} is in an auction, so nothing can fill at once, as {} needs",
                        in_quotes(market.instrument.symbol),
                        is_immediate(mode) ? name_of(mode) : "min_amount")};
}

Problem check_arrival(const Terms& terms, Mode mode, bool may_go_unfilled, const Position& position,
                      const Market& market) {
    if (would_gather(market, terms.price.has_value(), mode, terms.instructions)) {
        return std::nullopt;
    }
    if (market.state.auction) {
        return is_immediate(mode) || terms.instructions.minimum ? refuse_in_auction(mode, market)
                                                                : check_posting(terms, market);
    }
    Problem problem;
    if (is_immediate(mode) ? !may_go_unfilled : terms.instructions.minimum.has_value()) {
        problem = check_liquidity(mode, terms, position, market);
    } else {
        problem = check_posting(terms, market);
    }
    return problem ? problem : check_sweep(terms, position, market);
}

Result<Terms> check_order(const NewOrder& order, const Market& market, const Position& position,
                          Timestamp now) {
    Problem problem = check_combination(order.price.has_value(), order.mode, order.instructions);
    if (problem) {
        return *problem;
    }
    Result<Terms> terms = on_grid({}, market.instrument, order.price, order.amount);
    if (!terms) {
        return terms;
    }
    if (!order.instructions.is_empty()) {
        problem = put_on_grid(order.instructions, market.instrument, *terms);
        problem = problem ? problem : check_parts(*terms, market.instrument);
        problem = problem ? problem : check_auction(terms->instructions.auction, market);
    }
    if (!problem) {
        problem = check_trading(market, terms->instructions);
    }
    if (!problem) {
        problem = check_room(position, order.amount, terms->quantity);
    }
    if (!problem && order.mode == Mode::gtd) {
        problem = check_expiration(order.expiration, now);
    }
    if (!problem && !order.is_liquidation) {
        problem =
            check_risk({*terms, terms->quantity, true, order.is_uptick_exempt}, position, market);
    }
    const bool waits =
        order.script || terms->instructions.stop_price || order.pause == Pause::lasting;
    if (!problem &&
        (waits || !is_immediate(order.mode) ||
         would_gather(market, order.price.has_value(), order.mode, terms->instructions))) {
        problem = check_open_orders(*position.account);
    }
    if (!problem && !waits) {
        problem = check_arrival(*terms, order.mode, order.follows_matrices, position, market);
    }
    return problem ? *problem : terms;
}

std::optional<Refusal> check_trading(const Market& market, const Instructions& instructions) {
    if (market.state.takes_orders() ||
        (market.state.phase == Phase::closed && instructions.auction == AuctionKind::open)) {
        return std::nullopt;
    }
    return Refusal{Code::halted,
                   fmt::format("instrument {} is {}; until it {}, orders can only be cancelled",
                               in_quotes(market.instrument.symbol), name_of(market.state.phase),
                               market.state.is_halted() ? "resumes" : "opens")};
}

std::optional<Refusal> check_sweep(const Terms& terms, const Position& position,
                                   const Market& market) {
    if (!takes_too_many_parts(market, {terms.side, terms.price, &position}, terms.quantity)) {
        return std::nullopt;
    }
    return Refusal{Code::risk_limit,
                   fmt::format("the order would take more than {} hidden parts of icebergs, which "
                               "is the limit for one order; send it in smaller amounts",
                               max_hidden_parts)};
}

Refusal duplicate_id(std::string_view id) {
    return {Code::duplicate_id,
            fmt::format("id {} was used before by this account; every order needs a new one",
                        in_quotes(id))};
}

Refusal already_finished(std::string_view client_id) {
    return {
        Code::already_finished,
        fmt::format("order {} has already finished; only an open order can be cancelled or amended",
                    in_quotes(client_id))};
}

Refusal already_pending(std::string_view client_id, RequestKind kind) {
    return {
        Code::pending,
        fmt::format("order {} has a pending {}, which must be answered first", in_quotes(client_id),
                    kind == RequestKind::order ? "acknowledgement"
                                               : request_kind_names.at(index_of(kind)))};
}

Refusal unknown_order(std::string_view client_id) {
    return {Code::unknown_order,
            fmt::format("order {} is unknown; give the id of one of this account's orders",
                        in_quotes(client_id))};
}

}  // namespace jxtp
