#include "server/core/read_limits.hpp"

#include "matching/instrument.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::int64_t max_messages_per_second = 1'000'000;

}  // namespace

PriceBand read_band(const Node& node) {
    const auto [width, is_percent] = read_figure(node);
    if (!width || !is_grid_step(*width) ||
        (is_percent && (width->scale > 4 || *width > Decimal{100}))) {
        node.refuse_value(R"(a distance such as "0.005", or a share up to 100% such as "2.5%")");
    }
    return {*width, is_percent};
}

Figure read_figure(const Node& node) {
    const Text text = trimmed(node.text);
    const bool is_percent = text.ends_with('%');
    return {Decimal::parse(trimmed(text.substr(0, text.size() - (is_percent ? 1 : 0)))),
            is_percent};
}

Decimal read_size(const Node& node) {
    constexpr Text wanted = "an amount from 0, with up to 15 digits and 12 decimals";
    const Decimal size = node.decimal(wanted);
    if (size.mantissa != 0 && !is_grid_step(size)) {
        node.refuse_value(wanted);
    }
    return size;
}

RiskLimits read_limits(const Node& table, Names more_keys) {
    std::vector<Text> keys{"order_amount", "position", "price_band", "messages_per_second",
                           "uptick"};
    keys.insert(keys.end(), more_keys.begin(), more_keys.end());
    table.allow_only(keys);
    return {
        table.optional("order_amount", read_size), table.optional("position", read_size),
        table.optional("price_band", read_band),
        table.optional("messages_per_second",
                       [](const Node& node) { return node.integer(1, max_messages_per_second); }),
        table.flag("uptick")};
}

}  // namespace jxtp
