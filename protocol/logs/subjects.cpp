#include "protocol/logs/subjects.hpp"

#include <algorithm>

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

std::optional<MessageType> type_of(const fix::Message& message, bool is_from_client) {
    using enum MessageType;
    constexpr std::array<std::pair<Text, MessageType>, 22> types{
        {{"D", order},     {"F", cancel},  {"q", cancel},  {"G", amend},    {"H", request},
         {"c", request},   {"e", request}, {"x", request}, {"AN", request}, {"BB", request},
         {"V", subscribe}, {"8", status},  {"3", reject},  {"9", reject},   {"j", reject},
         {"Y", reject},    {"W", quote},   {"X", quote},   {"r", ok},       {"AP", position},
         {"BA", balance},  {"0", beat}}};
    const Text type = message.type();
    if (type == "A") {
        return is_from_client ? auth : hello;
    }
    if (type == "8" && decimal_in(message[tag::last_qty]).value_or(Decimal{}).mantissa != 0 &&
        !message.find(tag::exec_ref_id)) {
        return trade;
    }
    if (type == "V" && message[tag::subscription_request_type] != "1") {
        return message[tag::subscription_request_type] == "2" ? unsubscribe : request;
    }
    const auto* found = std::ranges::find(types, type, &std::pair<Text, MessageType>::first);
    return found == types.end() ? std::nullopt : std::optional(found->second);
}

Mode mode_of(const fix::Message& order) {
    const Text time = order[tag::time_in_force];
    if (time == "4") {
        return Mode::fok;
    }
    if (time == "3" || order[tag::ord_type] == "1") {
        return Mode::ioc;
    }
    return time == "1" ? Mode::gtc : Mode::gtd;
}

}  // namespace

std::optional<Decimal> decimal_in(std::string_view text) {
    if (text.empty()) {
        return std::nullopt;
    }
    const Result<Decimal> value = Decimal::parse(text);
    return value ? std::optional(*value) : std::nullopt;
}

std::optional<Decimal> amount_in(const fix::Message& message, int tag) {
    const std::optional<Decimal> size = decimal_in(message[tag]);
    const Text side = message[tag::side];
    const bool sells = side == "2" || side == "4" || side == "5" || side == "6";
    return size && sells ? -*size : size;
}

std::optional<Subject> subject_in(const fix::Message& message, bool is_from_client) {
    const std::optional<MessageType> type = type_of(message, is_from_client);
    if (!type) {
        return std::nullopt;
    }
    const bool is_trade = type == MessageType::trade;
    return Subject{*type,
                   message[tag::symbol],
                   message.find(tag::ord_type) ? std::optional(mode_of(message)) : std::nullopt,
                   amount_in(message, is_trade ? tag::last_qty : tag::order_qty),
                   decimal_in(message[is_trade ? tag::last_px : tag::price]),
                   type == MessageType::auth ? message[tag::sender_comp_id] : Text()};
}

std::optional<Subject> subject_in(Json message) {
    const std::optional<MessageType> type =
        equal_ignoring_case(message["type"], "cancel_all")
            ? MessageType::cancel
            : enumerator_named<MessageType>(message["type"], message_type_names);
    if (!type) {
        return std::nullopt;
    }
    const Text feed = message["feed"];
    return Subject{*type,
                   feed.empty() ? message["instrument"] : trimmed(feed.substr(0, feed.find(','))),
                   mode_named(message["mode"]),
                   decimal_in(message["amount"]),
                   decimal_in(message["price"]),
                   type == MessageType::auth ? message["account"] : Text()};
}

}  // namespace jxtp
