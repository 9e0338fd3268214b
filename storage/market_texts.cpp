#include "storage/market_texts.hpp"

#include <fmt/format.h>

#include "matching/values/text.hpp"
#include "storage/fields.hpp"

namespace jxtp {
namespace {

using Milliseconds = std::chrono::milliseconds;

void add_item(std::string& text, std::initializer_list<std::int64_t> parts) {
    fmt::format_to(std::back_inserter(text), "{}{}", text.empty() ? "" : " ",
                   fmt::join(parts, ","));
}

template <std::size_t count>
std::array<std::string_view, count> parts_of(std::string_view item) {
    const std::vector<std::string_view> found = split(item, ',');
    std::array<std::string_view, count> parts{};
    or_damaged(found.size() == count ? std::optional(true) : std::nullopt, item,
               "an item of a market's list");
    std::ranges::copy(found, parts.begin());
    return parts;
}

template <std::size_t count>
std::array<std::int64_t, count> numbers_in(std::string_view item) {
    std::array<std::int64_t, count> numbers{};
    std::ranges::transform(parts_of<count>(item), numbers.begin(), [&](std::string_view part) {
        return or_damaged(parse_integer(part), item, "an item of a market's list");
    });
    return numbers;
}

void add_shock(std::string& text, const Shock& shock) {
    const Distortion& peak = shock.peak;
    add_item(text, {shock.begins.count(), shock.over.count(),
                    shock.recover.value_or(Milliseconds(-1)).count(), peak.offset, peak.widening,
                    peak.spread, peak.liquidity});
}

}  // namespace

std::string grid_text(const Instrument& instrument) {
    return instrument.tick.to_string() + ',' + instrument.lot.to_string();
}

std::string text_of(std::span<const HousePlace> places) {
    std::string text;
    for (const HousePlace& place : places) {
        add_item(text, {static_cast<std::int64_t>(place.order), place.priority, place.price.units,
                        place.size.value_or(Quantity{}).units});
    }
    return text;
}

void read_text(std::string_view text, std::vector<HousePlace>& places) {
    for (const std::string_view item : split(text, ' ')) {
        const auto [id, priority, price, size] = numbers_in<4>(item);
        places.push_back({OrderId{id},
                          priority,
                          {price},
                          size > 0 ? std::optional(Quantity{size}) : std::nullopt});
    }
}

std::string text_of(const Takings& taken) {
    std::string text;
    for (const auto& [id, size] : taken) {
        add_item(text, {static_cast<std::int64_t>(id), size.units});
    }
    return text;
}

void read_text(std::string_view text, Takings& taken) {
    for (const std::string_view item : split(text, ' ')) {
        const auto [id, size] = numbers_in<2>(item);
        taken.emplace(OrderId{id}, Quantity{size});
    }
}

std::string text_of(const UnseenLevels& unseen) {
    std::string text;
    for (const auto& [place, size] : unseen.sizes) {
        add_item(text,
                 {place.side == Side::sell ? 1 : 0, place.price.units, place.priority, size.units});
    }
    return text;
}

void read_text(std::string_view text, UnseenLevels& unseen) {
    for (const std::string_view item : split(text, ' ')) {
        const auto [is_ask, price, priority, size] = numbers_in<4>(item);
        unseen.sizes[{is_ask != 0 ? Side::sell : Side::buy, {price}, priority}] = {size};
    }
}

std::string text_of(const RecentPrices& prices) {
    std::string text;
    for (const std::int64_t is_high : {0, 1}) {
        for (const PastPrice& past : prices.lows_and_highs.at(index_of(is_high))) {
            add_item(text, {is_high, past.price.units, past.until.time_since_epoch().count()});
        }
    }
    return text;
}

void read_text(std::string_view text, RecentPrices& prices) {
    for (const std::string_view item : split(text, ' ')) {
        const auto [is_high, price, until] = numbers_in<3>(item);
        prices.lows_and_highs.at(is_high != 0 ? 1 : 0)
            .push_back({{price}, Expiration(Milliseconds(until))});
    }
}

// The first two items are what has settled, and what a held book has in it. Its sizes come last.
std::string text_of(const Shocks& shocks) {
    std::string text;
    if (shocks.settled != 0 || !shocks.recent.empty()) {
        add_shock(text, {.peak = {shocks.settled}});
        add_shock(text, {.peak = shocks.of_held_book});
        for (const Shock& shock : shocks.recent) {
            add_shock(text, shock);
        }
    }
    return shocks.held_sizes.empty() ? text : text + ' ' + text_of(shocks.held_sizes);
}

void read_text(std::string_view text, Shocks& shocks) {
    int place = 0;
    for (const std::string_view item : split(text, ' ')) {
        if (std::ranges::count(item, ',') == 1) {
            read_text(item, shocks.held_sizes);
            continue;
        }
        const auto [begins, over, recover, offset, widening, spread, liquidity] =
            numbers_in<7>(item);
        const Distortion peak{offset, widening, spread, liquidity};
        if (++place == 1) {
            shocks.settled = offset;
        } else if (place == 2) {
            shocks.of_held_book = peak;
        } else {
            shocks.recent.push_back(
                {Milliseconds(begins), Milliseconds(over),
                 recover >= 0 ? std::optional(Milliseconds(recover)) : std::nullopt, peak});
        }
    }
}

std::string text_of(const std::optional<Auction>& auction) {
    return auction ? fmt::format("{},{}", auction_kind_names.at(index_of(auction->kind)),
                                 auction->ends.time_since_epoch().count())
                   : "";
}

void read_text(std::string_view text, std::optional<Auction>& auction) {
    if (!text.empty()) {
        const auto [kind, ends] = parts_of<2>(text);
        auction = {
            or_damaged(enumerator_named<AuctionKind>(kind, auction_kind_names), text, "an auction"),
            Expiration(Milliseconds(numbers_in<1>(ends)[0]))};
    }
}

std::string text_of(const OpenCandles& candles) {
    std::string text;
    for (const Candle& candle : candles.by_length) {
        if (!candles.by_length.front().is_empty()) {
            add_item(text, {candle.start.time_since_epoch().count(), candle.trades});
            for (const Decimal& price : {candle.open, candle.high, candle.low, candle.close}) {
                price.append_to(text += ',');
            }
            candle.volume.append_to(text += ',');
        }
    }
    return text;
}

void read_text(std::string_view text, OpenCandles& candles) {
    const std::vector<std::string_view> items = split(text, ' ');
    for (std::size_t index = 0; index < std::min(items.size(), candles.by_length.size()); ++index) {
        const auto [start, trades, open, high, low, close, volume] = parts_of<7>(items[index]);
        candles.by_length.at(index) = {Expiration(Milliseconds(numbers_in<1>(start)[0])),
                                       decimal_from(open),
                                       decimal_from(high),
                                       decimal_from(low),
                                       decimal_from(close),
                                       money_from(volume),
                                       numbers_in<1>(trades)[0]};
    }
}

}  // namespace jxtp
