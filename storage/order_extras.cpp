#include "storage/order_extras.hpp"

#include <fmt/core.h>

#include <map>

#include "matching/values/text.hpp"
#include "storage/fields.hpp"

namespace jxtp {
namespace {

class PairWriter {
public:
    void add(std::string_view key, std::string_view value) {
        if (!value.empty()) {
            const std::string length =
                value.find(' ') != std::string_view::npos ? fmt::format("#{}", value.size()) : "";
            text += fmt::format("{}{}{}={}", text.empty() ? "" : " ", key, length, value);
        }
    }
    void add(std::string_view key, std::int64_t value) {
        add(key, value != 0 ? std::to_string(value) : "");
    }
    void add(std::string_view key, std::optional<Decimal> value) {
        add(key, value ? value->to_string() : "");
    }
    void add(std::string_view key, std::optional<Expiration> time) {
        add(key, time.value_or(Expiration{}).time_since_epoch().count());
    }
    void add_flag(std::string_view key, bool is_set) { add(key, is_set ? 1 : 0); }

    std::string text;
};

class PairReader {
public:
    explicit PairReader(std::string_view text) {
        for (std::string_view rest = text; !rest.empty();) {
            const std::size_t equals = rest.find('=');
            const std::string_view head = rest.substr(0, equals);
            const std::size_t mark = head.find('#');
            if (equals == std::string_view::npos) {
                refuse_as_damaged(text, "an order's extras");
            }
            rest.remove_prefix(equals + 1);
            const std::size_t length =
                mark == std::string_view::npos
                    ? rest.find(' ')
                    : static_cast<std::size_t>(
                          or_damaged(parse_integer(head.substr(mark + 1)), head, "a length"));
            const std::string_view value = values_[head.substr(0, mark)] = rest.substr(0, length);
            rest.remove_prefix(std::min(value.size() + 1, rest.size()));
        }
    }

    [[nodiscard]] std::string_view text(std::string_view key) const {
        const auto found = values_.find(key);
        return found != values_.end() ? found->second : std::string_view();
    }
    [[nodiscard]] bool has(std::string_view key) const { return values_.contains(key); }
    [[nodiscard]] std::int64_t integer(std::string_view key) const {
        return has(key) ? or_damaged(parse_integer(text(key)), text(key), "an integer") : 0;
    }
    [[nodiscard]] std::optional<Decimal> decimal(std::string_view key) const {
        return has(key) ? std::optional(decimal_from(text(key))) : std::nullopt;
    }
    [[nodiscard]] std::optional<Expiration> time(std::string_view key) const {
        return has(key) ? std::optional(Expiration(std::chrono::milliseconds(integer(key))))
                        : std::nullopt;
    }
    template <typename Enum>
    [[nodiscard]] std::optional<Enum> choice(std::string_view key, Names names) const {
        return has(key) ? std::optional(
                              or_damaged(enumerator_named<Enum>(text(key), names), text(key), key))
                        : std::nullopt;
    }

private:
    std::map<std::string_view, std::string_view> values_;
};

void add_request(PairWriter& pairs, const Pending& request) {
    const Amendment& changes = request.changes;
    pairs.add("new_id", request.new_id);
    pairs.add("asked_by", request.session);
    pairs.add("new_price", changes.price);
    pairs.add("new_amount", changes.amount);
    pairs.add("new_stop_price", changes.stop_price);
    pairs.add("new_display_amount", changes.display);
    pairs.add("new_type", changes.type ? order_type_names.at(index_of(*changes.type)) : "");
    pairs.add("new_mode", changes.mode ? name_of(*changes.mode) : "");
    pairs.add("new_expiration", changes.expiration);
    pairs.add_flag("new_day", changes.is_day);
    pairs.add("new_post_only",
              changes.is_post_only ? std::to_string(*changes.is_post_only ? 1 : 0) : "");
    pairs.add_flag("new_uptick_exempt", changes.is_uptick_exempt);
    pairs.add_flag("new_standard", changes.follows_matrices);
    pairs.add("new_repeated", changes.repeated.value_or(""));
}

}  // namespace

std::string extras_text(const OrderState& order) {
    PairWriter pairs;
    pairs.add_flag("standard", order.follows_matrices);
    pairs.add("wakes", order.wakes);
    if (order.renewal) {
        pairs.add("filled_before_today", order.instrument->decimal(order.renewal->filled));
        pairs.add("last_trade_before_today", static_cast<std::int64_t>(order.renewal->last_trade));
    }
    if (order.notes != nullptr) {
        pairs.add("repeated", order.notes->repeated);
        pairs.add("remark", order.notes->remark);
        pairs.add("script_fields", order.notes->script_fields);
    }
    if (const OrderCosts* costs = order.costs) {
        pairs.add("fees_before_minimum", costs->fees.to_string());
        pairs.add("charged", costs->charged.to_string());
        pairs.add("reserved_at", order.instrument->decimal(costs->reserved_at));
    }
    if (order.pending != nullptr) {
        add_request(pairs, *order.pending);
    }
    return std::move(pairs.text);
}

void read_extras(std::string_view text, OrderReport& order) {
    const PairReader pairs(text);
    order.follows_matrices = pairs.has("standard");
    order.wakes = pairs.time("wakes");
    order.filled_before_today = pairs.decimal("filled_before_today");
    order.repeated = pairs.text("repeated");
    order.remark = pairs.text("remark");
    order.pending_id = pairs.text("new_id");
}

Pending pending_in(std::string_view text, RequestKind kind) {
    const PairReader pairs(text);
    return {kind,
            std::string(pairs.text("new_id")),
            static_cast<std::uint32_t>(pairs.integer("asked_by")),
            {.price = pairs.decimal("new_price"),
             .amount = pairs.decimal("new_amount"),
             .stop_price = pairs.decimal("new_stop_price"),
             .display = pairs.decimal("new_display_amount"),
             .type = pairs.choice<OrderType>("new_type", order_type_names),
             .mode = pairs.choice<Mode>("new_mode", mode_names),
             .expiration = pairs.time("new_expiration"),
             .is_day = pairs.has("new_day"),
             .is_post_only = pairs.has("new_post_only")
                                 ? std::optional(pairs.integer("new_post_only") != 0)
                                 : std::nullopt,
             .is_uptick_exempt = pairs.has("new_uptick_exempt"),
             .follows_matrices = pairs.has("new_standard"),
             .repeated = pairs.has("new_repeated")
                             ? std::optional<std::string>(pairs.text("new_repeated"))
                             : std::nullopt}};
}

OrderNotes notes_in(std::string_view text) {
    const PairReader pairs(text);
    return {std::string(pairs.text("repeated")), std::string(pairs.text("remark")),
            std::string(pairs.text("script_fields"))};
}

std::optional<OrderCosts> costs_in(std::string_view text, const Instrument& instrument) {
    const PairReader pairs(text);
    if (!pairs.has("charged")) {
        return std::nullopt;
    }
    const Result<Price> price =
        instrument.to_price(pairs.decimal("reserved_at").value_or(Decimal{}));
    return OrderCosts{money_from(pairs.text("fees_before_minimum")),
                      money_from(pairs.text("charged")), price ? *price : Price{}};
}

TradeId last_trade_before_today_in(std::string_view text) {
    return TradeId{PairReader(text).integer("last_trade_before_today")};
}

}  // namespace jxtp
