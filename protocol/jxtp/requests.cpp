#include "protocol/jxtp/requests.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

enum class Type : std::uint8_t {
    order,
    cancel,
    amend,
    cancel_all,
    request,
    beat,
    auth,
    subscribe,
    unsubscribe
};

constexpr std::array<std::string_view, 9> type_names{"order",      "cancel",    "amend",
                                                     "cancel_all", "request",   "beat",
                                                     "auth",       "subscribe", "unsubscribe"};

constexpr std::string_view wanted_amount = "a decimal, positive to buy and negative to sell";
constexpr std::string_view wanted_price = "a decimal; only IOC, FOK and stop orders can go without";

Refusal not_authenticated(std::string_view what) {
    return {Code::not_authenticated,
            fmt::format("{} needs authentication; send auth with account and key first", what)};
}

Expiration read_expiration(Fields& fields) {
    constexpr std::string_view wanted = "a whole number of epoch milliseconds, for a GTD order";
    fields.number(Field::expiration, wanted);
    const Decimal time = fields.decimal(Field::expiration, wanted);
    if (time.scale != 0 || magnitude(time.mantissa) > IntegerRange{}.max) {
        fields.refuse(Field::expiration, wanted, Code::out_of_range);
        return {};
    }
    return Expiration(std::chrono::milliseconds(static_cast<std::int64_t>(time.mantissa)));
}

std::optional<Decimal> optional_decimal(Fields& fields, Field field, std::string_view wanted) {
    return fields.has(field) ? std::optional(fields.decimal(field, wanted)) : std::nullopt;
}

OnlyAuction read_only_auction(Fields& fields, Field field) {
    constexpr std::string_view wanted = "open or close";
    if (!fields.has(field)) {
        return std::nullopt;
    }
    const OnlyAuction kind =
        enumerator_named<AuctionKind>(fields.string(field, wanted), only_auction_names);
    if (!kind) {
        fields.refuse(field, wanted);
    }
    return kind;
}

PlainInstructions read_instructions(Fields& message) {
    Fields* fields = message.enter(Field::instructions, R"(an object such as {"post_only":true})");
    if (fields == nullptr) {
        return {};
    }
    PlainInstructions instructions;
    for_each_instruction(
        Overloaded{[&](const Attribute& each, std::optional<Decimal>& value) {
                       value = optional_decimal(*fields, field_of(each), "a decimal");
                   },
                   [&](const Attribute& each, bool& flag) { flag = fields->flag(field_of(each)); },
                   [&](const Attribute& each, OnlyAuction& kind) {
                       kind = read_only_auction(*fields, field_of(each));
                   }},
        instructions);
    if (const std::optional<Refusal>& problem = fields->problem()) {
        message.refuse({problem->code, "instructions." + problem->reason});
    }
    return instructions;
}

Mode read_mode(Fields& fields) {
    constexpr std::string_view wanted = "FOK, IOC, GTC or GTD";
    const std::optional<Mode> mode = mode_named(fields.string(Field::mode, wanted));
    if (!mode) {
        fields.refuse(Field::mode, wanted);
    }
    return mode.value_or(Mode::gtc);
}

Request read_order(Fields& fields, AccountId account) {
    NewOrder order{.account = account};
    if (fields.has(Field::id)) {
        order.id = fields.client_id(Field::id);
    }
    order.instrument = fields.string(Field::instrument, "a symbol, as a string");
    order.amount = fields.decimal(Field::amount, wanted_amount);
    order.mode = read_mode(fields);
    if (fields.has(Field::instructions)) {
        order.instructions = read_instructions(fields);
    }
    if (fields.has(Field::price) || (!is_immediate(order.mode) && !order.instructions.stop_price &&
                                     !order.instructions.auction)) {
        order.price = fields.decimal(Field::price, wanted_price);
    }
    if (order.mode == Mode::gtd) {
        order.expiration = read_expiration(fields);
    }
    return order;
}

Request read_amendment(Fields& fields, AccountId account) {
    constexpr std::string_view wanted_type = "market, limit, stop or stop_limit";
    AmendOrder amendment{.account = account, .order = fields.client_id(Field::order).text};
    Amendment& changes = amendment.changes;
    changes.price = optional_decimal(fields, Field::price, wanted_price);
    changes.amount = optional_decimal(fields, Field::amount, wanted_amount);
    changes.stop_price = optional_decimal(fields, field_of(attribute::stop_price), "a decimal");
    changes.display = optional_decimal(fields, field_of(attribute::display_amount),
                                       "a decimal, or 0 to show all");
    if (fields.has(Field::mode)) {
        changes.mode = read_mode(fields);
    }
    // As in an order, it means nothing beside another mode.
    if (fields.has(Field::expiration) && changes.mode.value_or(Mode::gtd) == Mode::gtd) {
        changes.expiration = read_expiration(fields);
    }
    if (fields.has(Field::order_type)) {
        changes.type = enumerator_named<OrderType>(fields.string(Field::order_type, wanted_type),
                                                   order_type_names);
        if (!changes.type) {
            fields.refuse(Field::order_type, wanted_type);
        }
    }
    if (!changes.price && !changes.amount && !changes.stop_price && !changes.display &&
        !changes.mode && !changes.expiration && !changes.type) {
        fields.refuse({Code::invalid_field,
                       "price and amount are both missing; an amend needs one, or a stop_price, "
                       "display_amount, mode, expiration or order_type"});
    }
    return amendment;
}

Request read_mass_cancel(Fields& fields, AccountId account) {
    constexpr std::string_view wanted_side = "buy or sell";
    CancelAll cancel{account};
    if (fields.has(Field::instrument)) {
        cancel.instrument = fields.string(Field::instrument, "a symbol, as a string");
    }
    if (fields.has(Field::side)) {
        cancel.side = enumerator_named<Side>(fields.string(Field::side, wanted_side), side_names);
        if (!cancel.side) {
            fields.refuse(Field::side, wanted_side);
        }
    }
    return cancel;
}

std::vector<std::string_view> read_feed(Fields& fields) {
    constexpr std::string_view wanted = "a string of symbols, separated by commas";
    std::vector<std::string_view> symbols = split(fields.string(Field::feed, wanted), ',');
    if (symbols.empty()) {
        fields.refuse(Field::feed, wanted);
    }
    return symbols;
}

Request read_subscription(Fields& fields) {
    Subscribe subscription{read_feed(fields)};
    if (fields.has(Field::depth)) {
        subscription.depth = static_cast<std::size_t>(fields.integer(
            Field::depth, fmt::format("an integer from 1 to {}", max_depth), {1, max_depth}));
    }
    subscription.wants_tape = fields.flag(Field::trades);
    return subscription;
}

Result<Request> read_query(Fields& fields, std::optional<AccountId> account) {
    const std::string_view what = fields.string(Field::what, "a path such as \"/portfolio\"");
    if (const std::optional<Refusal>& problem = fields.problem()) {
        return *problem;
    }
    Result<Request> query = read_path(what, account.value_or(AccountId{}));
    if (query && !account && !std::holds_alternative<InstrumentsQuery>(*query) &&
        !std::holds_alternative<BookQuery>(*query) &&
        !std::holds_alternative<CandlesQuery>(*query)) {
        return not_authenticated("request " + in_quotes(what));
    }
    return query;
}

Result<Request> unless_refused(Request request, const Fields& fields) {
    const std::optional<Refusal>& problem = fields.problem();
    if (!problem) {
        return request;
    }
    const auto* order = std::get_if<NewOrder>(&request);
    if (order != nullptr && problem->code == Code::out_of_range) {
        return Request(UnfitOrder{*order, *problem});
    }
    return *problem;
}

Result<Request> read_trading(Type type, Fields& fields, std::optional<AccountId> account) {
    if (!account) {
        return not_authenticated(type_names.at(index_of(type)));
    }
    if (type == Type::cancel) {
        return unless_refused(CancelOrder{*account, fields.client_id(Field::order).text}, fields);
    }
    if (type == Type::cancel_all) {
        return unless_refused(read_mass_cancel(fields, *account), fields);
    }
    return unless_refused(
        type == Type::order ? read_order(fields, *account) : read_amendment(fields, *account),
        fields);
}

}  // namespace

Result<Request> read_request(std::string_view type, Fields& fields,
                             std::optional<AccountId> account) {
    const std::optional<Type> known = enumerator_named<Type>(type, type_names);
    if (!known) {
        return Refusal{Code::unknown_type, fmt::format("type {} is unknown; a client sends {}",
                                                       in_quotes(type), one_of(type_names))};
    }
    switch (*known) {
        case Type::beat:
            // A beat has no reply, so one with a step that is no number only answers nothing.
            return Request(Beat{fields.has(Field::step) ? fields.integer(Field::step, "") : 0});
        case Type::request: return read_query(fields, account);
        case Type::subscribe: return unless_refused(read_subscription(fields), fields);
        case Type::unsubscribe: return unless_refused(Unsubscribe{read_feed(fields)}, fields);
        case Type::auth:
            return unless_refused(
                Auth{fields.string(Field::account, "a name, as a string"),
                     fields.string(Field::key, "a string of hexadecimal digits"),
                     fields.flag(Field::cancel_on_disconnect), fields.flag(Field::lockstep)},
                fields);
        default: return read_trading(*known, fields, account);
    }
}

}  // namespace jxtp
