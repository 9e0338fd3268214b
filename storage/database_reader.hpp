// Reads a database from outside its server, which may be running, stopped or dead.
#pragma once

#include <map>
#include <memory>

#include "storage/history.hpp"
#include "storage/holdings.hpp"

namespace jxtp {

// It sees one moment throughout, with all that had been acknowledged when it was made. Everything
// throws StorageError with the cause.
class DatabaseReader {
public:
    // After a crash it first completes the tables, as the next start would.
    explicit DatabaseReader(const std::string& path);
    ~DatabaseReader();

    // What completing them had to pass over, if anything.
    [[nodiscard]] const std::optional<std::string>& warning() const;

    // Oldest first. The filter's limit is ignored.
    void read_orders(HistoryFilter filter, const OrderReader& reader);
    void read_trades(HistoryFilter filter, const TradeReader& reader);
    void read_ledger(HistoryFilter filter, const LedgerReader& reader);
    void read_balances(const HistoryFilter& filter,
                       const std::function<void(const BalanceRecord&)>& reader);

    // A reset leaves rows with no amount and no profit, and so may a round trip.
    void read_positions(const HistoryFilter& filter,
                        const std::function<void(const PositionRecord&)>& reader);

    // Whether it has a funded account, or a trade with a fee.
    [[nodiscard]] bool has_money();
    [[nodiscard]] bool has_auction_orders();

    // Of the last trade in each instrument that has had one.
    [[nodiscard]] std::map<std::string, Decimal, std::less<>> last_prices();

    // Makes a new file, which appears whole and checked or not at all.
    void back_up(const std::string& path);

private:
    struct Parts;

    std::unique_ptr<Parts> parts_;
};

}  // namespace jxtp
