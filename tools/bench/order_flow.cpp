#include "tools/bench/order_flow.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/hash.hpp"
#include "server/clock.hpp"

namespace jxtp {
namespace {

// Around 1000, buys are on 994 to 1003 and sells on 997 to 1006.
constexpr std::uint64_t price_choices = 10;
constexpr int lowest_buy = -6;
constexpr int lowest_sell = -3;

Decimal decimal_in(Json message, std::string_view name) {
    const Result<Decimal> value = Decimal::parse(message[name]);
    if (!value || value->mantissa <= 0) {
        throw ConnectionError(fmt::format("the server's {} is not a positive decimal", name));
    }
    return *value;
}

}  // namespace

// Ids are unique for good, so each run has its own prefix.
OrderFlow::OrderFlow(Client& client, std::string symbol, std::uint64_t seed)
    : symbol_(std::move(symbol)),
      seed_(seed),
      id_prefix_(fmt::format("{:x}-", real_time().time_since_epoch().count() / 1000)) {
    read_grid(client);
    read_centre(client);
}

void OrderFlow::read_grid(Client& client) {
    client.request_rows("/instruments", [this](Json listing) {
        if (symbol_.empty() || listing["instrument"] == symbol_) {
            symbol_ = listing["instrument"];
            tick_ = decimal_in(listing, "tick");
            lot_ = decimal_in(listing, "lot");
        }
    });
}

void OrderFlow::read_centre(Client& client) {
    const Json quote = client.await_reply(client.queue_request("/book/" + symbol_));
    if (quote["type"] != "quote" || tick_.mantissa == 0) {
        throw ConnectionError(fmt::format("cannot trade: {}", quote["reason"]));
    }
    Int128 sum = 0;
    int sides = 0;
    for (const std::string_view side : {"bids", "asks"}) {
        if (const std::optional<Json> levels = quote.find(side);
            levels && levels->begin() != levels->end()) {
            sum += decimal_in(*levels->begin(), "p").mantissa_at(tick_.scale).value_or(0);
            ++sides;
        }
    }
    if (sides > 0) {
        centre_ticks_ = std::max<Int128>(sum / sides / tick_.mantissa, 1 - lowest_buy);
    }
}

void OrderFlow::queue_next(Client& client) {
    const std::uint64_t draw = mix(seed_, ++count_);
    const bool buys = draw % 2 == 0;
    const Int128 lots = 100 * (1 + Int128{draw / 2 % 10});
    const Int128 ticks =
        centre_ticks_ + (buys ? lowest_buy : lowest_sell) + (draw / 20 % price_choices);
    id_ = id_prefix_;
    id_ += fmt::format_int(count_).c_str();

    JsonWriter json = client.begin_message("order");
    json.key("id").string(id_).key("instrument").string(symbol_);
    json.key("amount").number(Decimal{(buys ? lots : -lots) * lot_.mantissa, lot_.scale});
    json.key("price").string(Decimal{ticks * tick_.mantissa, tick_.scale});
    json.key("mode").string("GTC");
    client.end_message();
}

}  // namespace jxtp
