#include "matching/amending.hpp"

#include <fmt/core.h>

#include "matching/auction.hpp"
#include "matching/checks.hpp"
#include "matching/reports.hpp"
#include "matching/risk.hpp"

namespace jxtp {
namespace {

using Objection = std::optional<Refusal>;

bool has_prices(const Order& order, const Terms& terms) {
    return terms.price == order.price &&
           terms.instructions.stop_price == order.instructions().stop_price;
}

// A stop limit that has been triggered is a limit order too.
std::optional<OrderType> new_type(const Amendment& changes, const Order& order) {
    const bool is_limit_now = order.type() == OrderType::stop_limit && !order.is_waiting;
    return changes.type == order.type() || (is_limit_now && changes.type == OrderType::limit)
               ? std::nullopt
               : changes.type;
}

// Whether the amendment gives the order something that its type does not have.
Objection check_kind(const Amendment& amendment, const Order& order) {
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

Objection change_type(OrderType type, const Amendment& changes, Amended& wanted) {
    Terms& terms = wanted.terms;
    const auto refuse = [&](std::string_view field, bool is_needed) {
        return Refusal{Code::invalid_field,
                       fmt::format("{} {} for a {} order", field,
                                   is_needed ? "is missing, and is needed" : "cannot be set",
                                   order_type_names.at(index_of(type)))};
    };
    if (has_limit(type) ? !terms.price : changes.price.has_value()) {
        return refuse("price", has_limit(type));
    }
    if (has_stop(type) ? !terms.instructions.stop_price : changes.stop_price.has_value()) {
        return refuse("stop_price", has_stop(type));
    }
    terms.price = has_limit(type) ? terms.price : std::nullopt;
    terms.instructions.stop_price = has_stop(type) ? terms.instructions.stop_price : std::nullopt;
    wanted.is_waiting = has_stop(type);
    if (type == OrderType::market && wanted.lifetime.mode != Mode::fok) {
        wanted.lifetime = {Mode::ioc};
    }
    return std::nullopt;
}

Objection change_lifetime(const Amendment& changes, Timestamp now, Lifetime& lifetime) {
    const Mode mode = changes.mode.value_or(lifetime.mode);
    if (mode != Mode::gtd) {
        lifetime = {mode};
        return changes.expiration
                   ? Objection({Code::invalid_field,
                                fmt::format("expiration is for a GTD order, and the mode is {}",
                                            name_of(mode))})
                   : std::nullopt;
    }
    if (lifetime.mode == Mode::gtd && !changes.expiration) {
        return std::nullopt;
    }
    lifetime = {mode, changes.expiration.value_or(Expiration{}), changes.is_day};
    return check_expiration(changes.expiration, now);
}

// Those that the order has and its new type cannot have go, unless they are asked for again.
Objection change_instructions(const Amendment& changes, const Instrument& instrument,
                              Amended& wanted) {
    Instructions& instructions = wanted.terms.instructions;
    const bool rests = wanted.terms.price && !is_immediate(wanted.lifetime.mode);
    instructions.is_post_only = changes.is_post_only.value_or(instructions.is_post_only && rests &&
                                                              !instructions.stop_price);
    const bool is_same =
        instructions.display && changes.display == instrument.decimal(*instructions.display);
    if (changes.display == Decimal{} || (!rests && !changes.display)) {
        instructions.display.reset();
    } else if (changes.display && !is_same) {
        if (Objection objection =
                put_on_grid({.display = changes.display}, instrument, wanted.terms)) {
            return objection;
        }
    }
    return check_combination(wanted.terms.price.has_value(), wanted.lifetime.mode,
                             plain(instructions, instrument));
}

Objection check_new_amount(const Amendment& changes, Terms& terms, const Order& order) {
    const Decimal amount = changes.amount.value_or(Decimal{});
    if (terms.side != order.side) {
        return Refusal{
            Code::out_of_range,
            fmt::format("amount {} would change the order's side; it must stay {}",
                        amount.to_string(), order.side == Side::buy ? "positive" : "negative")};
    }
    if (terms.quantity <= order.filled && !changes.follows_matrices) {
        const Decimal filled = order.instrument().decimal(signed_by(order.side, order.filled));
        return Refusal{
            Code::out_of_range,
            fmt::format("amount {} is the new total, so it must exceed the {} that has filled",
                        amount.to_string(), filled.to_string()),
            Nuance::overtaken};
    }
    terms.quantity = std::max(terms.quantity, order.filled);
    const Objection objection = check_parts(terms, order.instrument());
    return objection ? objection
                     : check_room(*order.position, amount, terms.quantity - order.quantity);
}

Result<Amended> amended(const Amendment& changes, const Order& order, Timestamp now) {
    const Instrument& instrument = order.instrument();
    const std::optional<OrderType> type = new_type(changes, order);
    if (Objection objection = type ? std::nullopt : check_kind(changes, order)) {
        return *objection;
    }
    const Result<Terms> terms =
        on_grid({order.price, order.quantity, order.side, order.instructions()}, instrument,
                changes.price, changes.amount);
    if (!terms) {
        return terms.refusal();
    }
    Amended wanted{*terms, order.lifetime(), order.is_waiting};
    Objection objection = put_on_grid({changes.stop_price}, instrument, wanted.terms);
    if (!objection && (changes.mode || changes.expiration)) {
        objection = change_lifetime(changes, now, wanted.lifetime);
    }
    if (!objection && type) {
        objection = change_type(*type, changes, wanted);
    }
    if (!objection && (type || changes.mode || changes.display || changes.is_post_only)) {
        objection = change_instructions(changes, instrument, wanted);
    }
    if (!objection && changes.amount) {
        objection = check_new_amount(changes, wanted.terms, order);
    } else if (!objection && changes.display) {
        objection = check_parts(wanted.terms, instrument);
    }
    return objection ? Result<Amended>(*objection) : wanted;
}

Objection check_return(const Amended& wanted, const Order& order, const Market& market) {
    const Terms& terms = wanted.terms;
    if (order.is_aside() || wanted.is_waiting || terms.instructions.auction ||
        terms.quantity == order.filled) {
        return std::nullopt;
    }
    if (const Mode mode = wanted.lifetime.mode;
        market.state.auction && is_immediate(mode) && (terms.price || mode == Mode::fok)) {
        return refuse_in_auction(mode, market);
    }
    const Objection objection = check_posting(terms, market);
    return objection ? objection
                     : check_sweep({terms.price, terms.quantity - order.filled, order.side},
                                   *order.position, market);
}

}  // namespace

Result<Amended> check_amendment(const Amendment& changes, const Order& order, const Market& market,
                                Timestamp now) {
    if (Objection halt = check_trading(market, order.instructions())) {
        return *halt;
    }
    Result<Amended> wanted = amended(changes, order, now);
    if (!wanted) {
        return wanted;
    }
    Terms judged = wanted->terms;
    if (!wanted->is_waiting) {
        judged.instructions.stop_price.reset();  // it is a limit order like any other now
    }
    Objection objection = check_risk({judged, judged.quantity - order.quantity,
                                      !has_prices(order, wanted->terms), changes.is_uptick_exempt},
                                     *order.position, market);
    objection = objection ? objection : check_return(*wanted, order, market);
    return objection ? *objection : wanted;
}

Result<Amended> check_restatement(const Amendment& changes, const Order& order,
                                  const Market& market, Timestamp now) {
    Result<Amended> wanted = amended(changes, order, now);
    if (!wanted) {
        return wanted;
    }
    const bool would_trade = !order.is_aside() && !order.is_waiting &&
                             market.book.is_reached_by(order.side, wanted->terms.price);
    Objection objection = would_trade ? check_trading(market) : std::nullopt;
    objection = objection ? objection : check_return(*wanted, order, market);
    return objection ? *objection : wanted;
}

bool keeps_priority(const Order& order, const Amended& wanted) {
    const Terms& terms = wanted.terms;
    const auto shown = [](const Instructions& each) {
        return each.display.value_or(Quantity{INT64_MAX});
    };
    return order.is_open() && has_prices(order, terms) && terms.quantity <= order.quantity &&
           terms.quantity > order.filled && wanted.is_waiting == order.is_waiting &&
           shown(terms.instructions) <= shown(order.instructions()) &&
           (!is_immediate(wanted.lifetime.mode) || order.is_waiting || order.is_aside() ||
            is_gathered(order));
}

}  // namespace jxtp
