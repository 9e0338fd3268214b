#include "storage/candle_scan.hpp"

#include <fmt/core.h>

#include "storage/records.hpp"

namespace jxtp {

CandleScan::CandleScan(const Market& market, std::chrono::seconds interval,
                       std::optional<Expiration> after, std::int64_t limit)
    : symbol_(market.instrument.symbol),
      interval_(interval),
      limit_(static_cast<std::size_t>(limit)),
      goes_forward_(after.has_value()) {
    while (length_ + 1 < candle_lengths.size() && interval >= candle_lengths.at(length_ + 1)) {
        ++length_;
    }
    latest_ = market.candles.latest(length_);
    to_ = latest_.start;
    from_ = after ? start_of_period(std::min(*after, to_), interval) + interval : Expiration::min();
    is_done = latest_.is_empty() || from_ > to_;
    if (!is_done && !goes_forward_) {
        add(latest_);
    }
}

bool CandleScan::add(Candle candle) {
    candle.start = start_of_period(candle.start, interval_);
    if (candles.empty() ||
        (goes_forward_ ? candles.back() : candles.front()).start != candle.start) {
        if (candles.size() == limit_) {
            return false;
        }
        goes_forward_ ? candles.push_back(candle) : candles.push_front(candle);
    } else if (goes_forward_) {
        candles.back().add(candle);
    } else {
        candle.add(candles.front());
        candles.front() = candle;
    }
    return true;
}

void CandleScan::read_slice(Database& database) {
    constexpr int slice_rows = 2000;
    Statement rows(database,
                   fmt::format("{} WHERE instrument = ? AND seconds = {} AND start >= {} AND start "
                               "< {} ORDER BY start {} LIMIT {}",
                               select_from(Table::candles), candle_lengths.at(length_).count(),
                               from_.time_since_epoch().count(), to_.time_since_epoch().count(),
                               goes_forward_ ? "ASC" : "DESC", slice_rows));
    rows.bind(1, symbol_);
    int count = 0;
    for (; !is_done && rows.step(); ++count) {
        const Candle candle = read_candle(rows);
        is_done = !add(candle);
        (goes_forward_ ? from_ : to_) =
            candle.start + std::chrono::milliseconds(goes_forward_ ? 1 : 0);
    }
    if (!is_done && count < slice_rows) {
        is_done = true;
        if (goes_forward_) {
            add(latest_);
        }
    }
}

}  // namespace jxtp
