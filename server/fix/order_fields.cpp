#include "server/fix/order_fields.hpp"

#include <fmt/core.h>

#include "protocol/fix/dictionary.hpp"
#include "protocol/fix/reports.hpp"
#include "protocol/fix/times.hpp"
#include "server/core/hours.hpp"
#include "server/fix/products.hpp"

namespace jxtp::order_fields {
namespace {

namespace tag = fix::tag;
using namespace std::chrono_literals;
using Text = std::string_view;

// `standard` has each value that some version of FIX allows.
Refusal refuse_choice(Text value, Text standard, std::string reason) {
    const bool is_valid = value.size() == 1 && standard.find(value) != Text::npos;
    return is_valid ? unsupported(std::move(reason)) : invalid(std::move(reason));
}

bool has_stop(const fix::Message& request) {
    return request[tag::ord_type] == "3" || request[tag::ord_type] == "4";
}

std::optional<Expiration> expiration_in(const fix::Message& request,
                                        std::chrono::milliseconds day_end) {
    const std::optional<Expiration> time = fix::parse_timestamp(request[tag::expire_time]);
    const std::optional<std::chrono::sys_days> date = fix::parse_date(request[tag::expire_date]);
    // A trading day has the date on which most of it lies, so it ends after that date's noon.
    return time || !date ? time : end_of_day(*date + 12h - 1ms, day_end);
}

Lifetime lifetime_in(Text time, const fix::Message& request, Timestamp now,
                     std::chrono::milliseconds day_end) {
    if (time == "3" || time == "4") {
        return {time == "3" ? Mode::ioc : Mode::fok};
    }
    if (time == "0") {
        return {Mode::gtd, end_of_day(whole_milliseconds(now), day_end), true};
    }
    return time == "6" ? Lifetime{Mode::gtd, expiration_in(request, day_end).value_or(Expiration{})}
                       : Lifetime{};
}

// A replacement need not repeat the order's.
Problem read_new_lifetime(const fix::Message& request, const Order& order, Timestamp now,
                          std::chrono::milliseconds day_end, Amendment& changes) {
    const char own = fix::time_in_force_of(report(order));
    const Text time = request.find(tag::time_in_force).value_or(Text(&own, 1));
    if (time != Text(&own, 1) && (order.instructions().auction || time == "2" || time == "7")) {
        return unsupported(
            "TimeInForce (59) cannot be changed to or from 2 or 7; cancel the order instead");
    }
    const bool is_market = changes.type.value_or(order.type()) == OrderType::market;
    const bool names_end = time == "6" && expiration_in(request, day_end);
    const Lifetime lifetime = lifetime_in(time, request, now, day_end);
    if ((time == Text(&own, 1) && (!names_end || lifetime == order.lifetime())) ||
        (is_market && !is_immediate(lifetime.mode))) {
        return std::nullopt;
    }
    if (time == "6" && !names_end) {
        return invalid("ExpireTime (126) is missing, and this replacement needs it");
    }
    changes.mode = lifetime.mode;
    changes.expiration =
        lifetime.mode == Mode::gtd ? std::optional(lifetime.expiration) : std::nullopt;
    changes.is_day = lifetime.is_day;
    return std::nullopt;
}

// Nor need it repeat these, but by the matrices ExecInst is not carried over.
Problem read_new_instructions(const fix::Message& request, const Order& order, Amendment& changes) {
    const PlainInstructions own = plain(order.instructions(), order.instrument());
    PlainInstructions wanted;
    if (Problem problem = read_instructions(request, wanted)) {
        return problem;
    }
    if ((wanted.minimum && wanted.minimum != own.minimum) ||
        (wanted.is_post_only && !own.is_post_only && !changes.follows_matrices)) {
        return unsupported(fmt::format("{} cannot be replaced; cancel the order instead",
                                       wanted.minimum ? "MinQty (110)" : "ExecInst (18)"));
    }
    if ((request.find(tag::max_floor) || request.find(tag::display_qty)) &&
        wanted.display != own.display) {
        changes.display = wanted.display.value_or(Decimal{});
    }
    if (changes.follows_matrices && wanted.is_post_only != own.is_post_only) {
        changes.is_post_only = wanted.is_post_only;
    }
    return std::nullopt;
}

}  // namespace

Refusal invalid(std::string reason) {
    return {Code::invalid_field, std::move(reason)};
}

Refusal unsupported(std::string reason) {
    return {Code::invalid_field, std::move(reason), Nuance::unsupported};
}

bool is_fit_id(Text id) {
    return !id.empty() && character_count(id) <= max_id_characters && id.size() <= max_echoed_bytes;
}

std::optional<Side> side_in(const fix::Message& request) {
    const Text side = request[tag::side];
    if (side == "2" || side == "5" || side == "6") {
        return Side::sell;
    }
    return side == "1" ? std::optional(Side::buy) : std::nullopt;
}

Problem read_decimal(const fix::Message& request, int wanted, std::optional<Decimal>& value) {
    const std::optional<Text> text = request.find(wanted);
    const Result<Decimal> parsed = Decimal::parse(text.value_or("1"));
    if (!parsed || parsed->mantissa < 0) {
        return Refusal{
            Code::out_of_range,
            fmt::format("{} {} {}", fix::built_in_dictionary().describe(wanted),
                        in_quotes(text.value_or("")),
                        parsed ? "is negative" : parsed.refusal().reason),
            wanted == tag::price || wanted == tag::stop_px ? Nuance::none : Nuance::quantity};
    }
    value = text ? std::optional(*parsed) : std::nullopt;
    return std::nullopt;
}

Problem check_supported(const fix::Message& request) {
    const Text type = request.find(tag::ord_type).value_or("2");
    const Text time = request.find(tag::time_in_force).value_or("0");
    if (!is_fit_id(request[tag::cl_ord_id])) {
        return invalid(fmt::format("ClOrdID (11) must have 1 to {} characters", max_id_characters));
    }
    if (request.find(tag::side) && !side_in(request)) {
        return refuse_choice(request[tag::side], "3456789ABCDEFGH",
                             fmt::format("Side (54) {} is not supported; it must be 1, 2, 5 or 6",
                                         in_quotes(request[tag::side])));
    }
    if (type.size() != 1 || type < "1" || type > "4") {
        return refuse_choice(type, "56789ABCDEFGHIJKLMPQRS",
                             fmt::format("OrdType (40) {} is not supported; it must be 1 for "
                                         "market, 2 for limit, 3 for stop or "
                                         "4 for stop limit",
                                         in_quotes(type)));
    }
    if (time.size() != 1 || Text("0123467").find(time) == Text::npos) {
        return refuse_choice(
            time, "589ABC",
            fmt::format("TimeInForce (59) {} is not supported; it must be 0 to 4, 6 or 7",
                        in_quotes(time)));
    }
    if (request[tag::exec_inst].find('G') != Text::npos) {
        return unsupported(
            "ExecInst (18) G is not supported; for all or none, TimeInForce (59) 4 may do");
    }
    return std::nullopt;
}

bool has_limit(const fix::Message& request) {
    return request[tag::ord_type] == "2" || request[tag::ord_type] == "4";
}

// Engines send a size of 0 for "none".
Problem read_instructions(const fix::Message& request, PlainInstructions& instructions) {
    Problem of_size;
    Problem of_price;
    const auto read_one = [&](const Attribute& each, std::optional<Decimal>& value) {
        if (each.kind == Attribute::Kind::size && !of_size) {
            const bool has_later_tag =
                each.fix_tag == tag::max_floor && request.find(tag::display_qty);
            of_size = read_decimal(request, has_later_tag ? tag::display_qty : each.fix_tag, value);
            value = value != Decimal{} ? value : std::nullopt;
        } else if (each.kind == Attribute::Kind::price && !of_price &&
                   (each.fix_tag != tag::stop_px || has_stop(request))) {
            of_price = read_decimal(request, each.fix_tag, value);
        }
    };
    const auto read_flag = [&](const Attribute& each, bool& flag) {
        flag = request[each.fix_tag].find(each.fix_value) != Text::npos;
    };
    const auto read_auction = [&](const Attribute& each, OnlyAuction& kind) {
        constexpr std::array<Text, 2> values{"2", "7"};
        kind = enumerator_named<AuctionKind>(request[each.fix_tag], values);
    };
    for_each_instruction(Overloaded{read_one, read_flag, read_auction}, instructions);
    return of_size ? of_size : of_price;
}

void read_lifetime(const fix::Message& request, Timestamp now, std::chrono::milliseconds day_end,
                   NewOrder& order) {
    const Text time = request.find(tag::time_in_force).value_or("0");
    const bool is_market = !order.price && !has_stop(request);
    const Lifetime lifetime =
        lifetime_in(is_market && time != "4" ? "3" : time, request, now, day_end);
    order.mode = lifetime.mode;
    order.is_day = lifetime.is_day;
    if (lifetime.mode == Mode::gtd) {
        order.expiration = lifetime.is_day ? lifetime.expiration : expiration_in(request, day_end);
    }
}

std::optional<int> missing_tag(const fix::Message& request) {
    if (!request.find(tag::order_qty)) {
        return tag::order_qty;
    }
    if (has_limit(request) && !request.find(tag::price)) {
        return tag::price;
    }
    if (has_stop(request) && !request.find(tag::stop_px)) {
        return tag::stop_px;
    }
    const bool has_end = request.find(tag::expire_time) || request.find(tag::expire_date);
    return request[tag::time_in_force] == "6" && !has_end ? std::optional(tag::expire_time)
                                                          : std::nullopt;
}

Problem check_against(const fix::Message& request, const Order* order, const Venue& venue) {
    if (order == nullptr || !order->is_open()) {
        return std::nullopt;
    }
    const auto id = static_cast<std::int64_t>(order->id);
    if (request.integer(tag::order_id).value_or(id) != id) {
        return invalid(fmt::format("OrderID (37) must be the order's, {}", id));
    }
    const Result<Text> symbol = symbol_in(request, venue);
    if (!symbol) {
        return invalid(symbol.refusal().reason);
    }
    if ((!symbol->empty() && *symbol != no_symbol && *symbol != order->instrument().symbol) ||
        (request.find(tag::side) && side_in(request) != order->side)) {
        return invalid(fmt::format("Symbol (55) and Side (54) must be the order's, which {} {}",
                                   order->side == Side::buy ? "buys" : "sells",
                                   order->instrument().symbol));
    }
    if (request.type() == "F") {
        return std::nullopt;
    }
    const Problem problem = check_supported(request);
    return problem ? problem : check_dealt_currency(request, order->instrument());
}

Problem read_changes(const fix::Message& request, const Order* order, Timestamp now,
                     std::chrono::milliseconds day_end, Amendment& changes) {
    Problem problem = read_decimal(request, tag::order_qty, changes.amount);
    if (problem || order == nullptr) {
        return problem ? problem : read_decimal(request, tag::price, changes.price);
    }
    if (changes.amount && order->side == Side::sell) {
        changes.amount = -*changes.amount;
    }
    if (const std::size_t place = Text("1234").find(request.find(tag::ord_type).value_or("none"));
        place != Text::npos) {
        changes.type = static_cast<OrderType>(place);
    }
    const OrderType type = changes.type.value_or(order->type());
    if (jxtp::has_limit(type)) {
        problem = read_decimal(request, tag::price, changes.price);
    }
    if (!problem && jxtp::has_stop(type)) {
        problem = read_decimal(request, tag::stop_px, changes.stop_price);
    }
    problem = problem ? problem : read_new_lifetime(request, *order, now, day_end, changes);
    return problem ? problem : read_new_instructions(request, *order, changes);
}

}  // namespace jxtp::order_fields
