#include "tools/bench/order_flow.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/values/hash.hpp"
#include "matching/values/text.hpp"
#include "server/system/machine.hpp"

namespace jxtp {
namespace {

// Around 1000, buys are on 994 to 1003 and sells on 997 to 1006.
constexpr std::uint64_t price_choices = 10;
constexpr int lowest_buy = -6;
constexpr int lowest_sell = -3;

Decimal decimal_in(const client::Value& message, std::string_view name) {
    const Result<Decimal> value = Decimal::parse(message[name].text());
    if (!value || value->mantissa <= 0) {
        throw ConnectionError(fmt::format("the server's {} is not a positive decimal", name));
    }
    return *value;
}

// Rounded down.
Int128 ticks_in(Decimal price, Decimal tick) {
    const int scale = std::max(price.scale, tick.scale);
    return price.mantissa_at(scale).value_or(0) / tick.mantissa_at(scale).value_or(1);
}

}  // namespace

// Ids are unique for good, so each run has its own prefix.
OrderFlow::OrderFlow(const BenchOptions& options, client::Client* client)
    : symbol_(options.instrument),
      seed_(options.seed),
      id_prefix_(fmt::format("{:x}-", real_time().time_since_epoch().count() / 1000)) {
    std::optional<Decimal> centre = options.price;
    if (client != nullptr) {
        read_grid(*client);
        const std::optional<Decimal> middle = read_middle(*client);
        centre = centre ? centre : middle;
    }
    tick_ = options.tick.value_or(tick_);
    lot_ = options.lot.value_or(lot_);
    if (centre) {
        centre_ticks_ = std::max<Int128>(ticks_in(*centre, tick_), 1 - lowest_buy);
    }
}

void OrderFlow::read_grid(client::Client& client) {
    const client::Reply listings =
        client.ask(client::Request("request").set("what", "/instruments"));
    for (const client::Message& listing : listings.rows) {
        if (symbol_.empty() || listing["instrument"] == symbol_) {
            symbol_ = listing["instrument"].text();
            tick_ = decimal_in(listing, "tick");
            lot_ = decimal_in(listing, "lot");
        }
    }
}

std::optional<Decimal> OrderFlow::read_middle(client::Client& client) const {
    const client::Reply quote =
        client.ask(client::Request("request").set("what", "/book/" + symbol_));
    if (quote.type() != "quote") {
        throw ConnectionError("cannot trade: " + quote["reason"].text());
    }
    Int128 sum = 0;
    int sides = 0;
    for (const std::string_view side : {"bids", "asks"}) {
        if (const std::vector<client::Value>& levels = quote[side].items(); !levels.empty()) {
            sum += decimal_in(levels.front(), "p").mantissa_at(tick_.scale).value_or(0);
            ++sides;
        }
    }
    return sides > 0 ? std::optional(Decimal{sum / sides, tick_.scale}) : std::nullopt;
}

FlowOrder OrderFlow::next() {
    const std::uint64_t draw = mix(seed_, ++count_);
    const bool buys = draw % 2 == 0;
    const Int128 lots = 100 * (1 + Int128{draw / 2 % 10});
    const Int128 ticks =
        centre_ticks_ + (buys ? lowest_buy : lowest_sell) + (draw / 20 % price_choices);
    const fmt::format_int digits(count_);
    (id_ = id_prefix_).append(digits.data(), digits.size());
    return {count_ - 1,
            id_,
            symbol_,
            buys ? Side::buy : Side::sell,
            {lots * lot_.mantissa, lot_.scale},
            {ticks * tick_.mantissa, tick_.scale}};
}

std::optional<std::size_t> OrderFlow::number_of(std::string_view id) const {
    const auto count = static_cast<std::size_t>(
        id.starts_with(id_prefix_) ? parse_integer(id.substr(id_prefix_.size())).value_or(0) : 0);
    return count >= 1 && count <= count_ ? std::optional(count - 1) : std::nullopt;
}

}  // namespace jxtp
