#include "matching/checks.hpp"

#include <fmt/core.h>

#include "matching/matcher.hpp"
#include "matching/risk.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Problem = std::optional<Refusal>;

constexpr std::int64_t end_of_year_9999_ms = 253'402'300'799'999;

// Each part is a trade of its own, and one order could take them all at once.
constexpr std::int64_t max_iceberg_parts = 10'000;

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

Problem check_open_orders(const Account& account) {
    if (account.open_orders < account.limits.open_orders) {
        return std::nullopt;
    }
    return Refusal{Code::risk_limit,
                   fmt::format("the account has {} open orders, and its limit open_orders is {}",
                               account.open_orders, account.limits.open_orders)};
}

Problem check_liquidity(const NewOrder& order, const Terms& terms, const Position& position,
                        const Market& market) {
    const std::optional<Quantity> minimum = terms.instructions.minimum;
    const Quantity least = order.mode == Mode::fok ? terms.quantity : minimum.value_or(Quantity{1});
    const Quantity found = market.book.available({terms.side, terms.price, &position}, least);
    if (found == least) {
        return std::nullopt;
    }
    const Instrument& instrument = market.instrument;
    const std::string_view wanted = terms.side == Side::buy ? "ask" : "bid";
    std::string reason =
        least == minimum
            ? fmt::format("min_amount {} cannot fill: ", instrument.decimal(least).to_string())
            : fmt::format("amount {} cannot fill: ", order.amount.to_string());
    const Level* best = market.book.best(opposite(terms.side));
    const std::string limit = order.price ? "price " + order.price->to_string() : "any price";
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

// `terms` with the given price and amount put on the grid.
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
        terms.quantity = *checked;
        terms.side = side_of(*amount);
    }
    return terms;
}

Problem check_combination(const NewOrder& order) {
    const PlainInstructions& wanted = order.instructions;
    const auto refuse = [](std::string reason) {
        return Refusal{Code::invalid_field, std::move(reason), Nuance::unsupported};
    };
    if (!order.price && !is_immediate(order.mode) && !wanted.stop_price) {
        return refuse(
            fmt::format("price is missing; a {} order needs one, and only IOC, FOK and stop orders "
                        "can be market orders",
                        name_of(order.mode)));
    }
    if ((wanted.display || wanted.is_post_only) && (!order.price || is_immediate(order.mode))) {
        return refuse(fmt::format("{} is for an order that rests: GTC or GTD, with a price",
                                  wanted.display ? "display_amount" : "post_only"));
    }
    if (wanted.is_post_only && (wanted.stop_price || wanted.minimum)) {
        return refuse(fmt::format("post_only and {} exclude each other",
                                  wanted.minimum ? "min_amount" : "stop_price"));
    }
    return std::nullopt;
}

// Adds them to the terms.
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
    for_each_instruction(Overloaded{put_size, put_price, put_flag}, wanted, terms.instructions);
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

// What the book must hold, or not hold, for an order that goes there at once.
Problem check_arrival(const NewOrder& order, const Terms& terms, const Position& position,
                      const Market& market) {
    const bool waits = order.script || terms.instructions.stop_price;
    if (waits || !is_immediate(order.mode)) {
        if (Problem problem = check_open_orders(*position.account); problem || waits) {
            return problem;
        }
    }
    return is_immediate(order.mode) || terms.instructions.minimum
               ? check_liquidity(order, terms, position, market)
               : check_posting(terms, market);
}

Problem check_new_amount(Decimal amount, const Terms& terms, const Order& order) {
    if (terms.side != order.side) {
        return Refusal{
            Code::out_of_range,
            fmt::format("amount {} would change the order's side; it must stay {}",
                        amount.to_string(), order.side == Side::buy ? "positive" : "negative")};
    }
    if (terms.quantity <= order.filled) {
        const Decimal filled = order.instrument().decimal(signed_by(order.side, order.filled));
        return Refusal{Code::out_of_range,
                       fmt::format("amount {} is the new total, so it must exceed the {} that has "
                                   "filled",
                                   amount.to_string(), filled.to_string()),
                       Nuance::overtaken};
    }
    const Problem problem = check_parts(terms, order.instrument());
    return problem ? problem : check_room(*order.position, amount, terms.quantity - order.quantity);
}

// Whether the amendment gives the order something that its kind does not have.
Problem check_kind(const AmendOrder& amendment, const Order& order) {
    const Instructions& instructions = order.instructions();
    if (amendment.stop_price && !order.is_waiting &&
        (!instructions.stop_price ||
         order.instrument().decimal(*instructions.stop_price) != *amendment.stop_price)) {
        return Refusal{Code::invalid_field,
                       fmt::format("stop_price {} cannot be set: the order {}",
                                   amendment.stop_price->to_string(),
                                   instructions.stop_price ? "has been triggered" : "is no stop"),
                       instructions.stop_price ? Nuance::overtaken : Nuance::none};
    }
    return std::nullopt;
}

}  // namespace

Result<Terms> check_order(const NewOrder& order, const Market& market, const Position& position,
                          Timestamp now) {
    Problem problem = check_combination(order);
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
    }
    if (!problem) {
        problem = check_trading(market);
    }
    if (!problem) {
        problem = check_room(position, order.amount, terms->quantity);
    }
    if (!problem && order.mode == Mode::gtd) {
        problem = check_expiration(order.expiration, now);
    }
    if (!problem) {
        problem =
            check_risk({*terms, terms->quantity, true, order.is_uptick_exempt}, position, market);
    }
    if (!problem) {
        problem = check_arrival(order, *terms, position, market);
    }
    if (!problem && !order.script && !terms->instructions.stop_price) {
        problem = check_sweep(*terms, position, market);
    }
    return problem ? *problem : terms;
}

Result<Terms> check_amendment(const AmendOrder& amendment, const Order& order,
                              const Market& market) {
    Problem problem = check_trading(market);
    problem = problem ? problem : check_kind(amendment, order);
    if (problem) {
        return *problem;
    }
    Result<Terms> terms = on_grid({order.price, order.quantity, order.side, order.instructions()},
                                  market.instrument, amendment.price, amendment.amount);
    if (!terms) {
        return terms;
    }
    problem = put_on_grid(PlainInstructions{amendment.stop_price}, market.instrument, *terms);
    if (!problem && amendment.amount) {
        problem = check_new_amount(*amendment.amount, *terms, order);
    }
    if (!problem) {
        Terms judged = *terms;
        if (!order.is_waiting) {
            judged.instructions.stop_price.reset();  // it is a limit order like any other now
        }
        problem = check_risk({judged, terms->quantity - order.quantity, !has_prices(order, *terms),
                              amendment.is_uptick_exempt},
                             *order.position, market);
    }
    if (!problem && !order.is_held) {
        problem = check_posting(*terms, market);
    }
    if (!problem && !order.is_held && !order.is_waiting) {
        problem = check_sweep({terms->price, terms->quantity - order.filled, order.side},
                              *order.position, market);
    }
    return problem ? *problem : terms;
}

bool has_prices(const Order& order, const Terms& terms) {
    return terms.price == order.price &&
           terms.instructions.stop_price == order.instructions().stop_price;
}

std::optional<Refusal> check_trading(const Market& market) {
    if (market.state.is_open()) {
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

std::optional<Refusal> check_house_order(const HouseOrder& order, const Market& market) {
    const auto is_in_its_way = [&](const HouseOrder& other) {
        return other.side != order.side && reaches(order.side, order.price, other.price);
    };
    if (market.house_orders.contains(order.id) ||
        std::ranges::count(market.waiting_house_orders, order.id, &HouseOrder::id) > 0) {
        return Refusal{Code::duplicate_id,
                       fmt::format("the house has an order {} already", index_of(order.id))};
    }
    const std::optional<Price> best = market.best_of_house(opposite(order.side));
    if ((best && reaches(order.side, order.price, *best)) ||
        std::ranges::any_of(market.waiting_house_orders, is_in_its_way)) {
        return Refusal{Code::out_of_range, "the house's orders must not cross each other"};
    }
    return std::nullopt;
}

Refusal duplicate_id(std::string_view id) {
    return {Code::duplicate_id,
            fmt::format("id {} was used before by this account; every order needs a new one",
                        in_quotes(id))};
}

Refusal unknown_order(std::string_view client_id) {
    return {Code::unknown_order,
            fmt::format("order {} is unknown; give the id of one of this account's orders",
                        in_quotes(client_id))};
}

}  // namespace jxtp
