// Reads an instrument's candles of any interval, a slice at a time.
#pragma once

#include <deque>

#include "matching/market.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

// It sees the trades up to when it was made.
class CandleScan {
public:
    // The first `limit` that start after `after`, or without that the latest.
    CandleScan(const Market& market, std::chrono::seconds interval, std::optional<Expiration> after,
               std::int64_t limit);

    void read_slice(Database& database);

    // Oldest first.
    std::deque<Candle> candles;

    bool is_done = false;
    bool is_waiting = false;  // these two are as in HistoryScan
    std::optional<std::int64_t> needed_batch{};

private:
    // Returns false if it would begin one too many.
    bool add(Candle candle);

    std::string symbol_;
    std::chrono::seconds interval_;
    std::size_t length_ = 0;  // of the stored ones that it sums
    std::size_t limit_;
    bool goes_forward_;
    Candle latest_;    // which is not in the table yet
    Expiration from_;  // the starts that are still to be read, without `to_`
    Expiration to_;
};

}  // namespace jxtp
