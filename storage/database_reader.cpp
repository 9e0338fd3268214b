#include "storage/database_reader.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <thread>

#include "storage/backup.hpp"
#include "storage/opening.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto patience = 10s;

std::optional<std::string> complete_tables(const std::string& path) {
    const DatabaseFiles files(path);
    Database database = files.open_tables();
    check_database(database);
    std::optional<std::string> warning = replay(database, files);
    files.remove_journal();
    return warning;
}

// A busy server is always a little behind, but the second pass that it ends began after we did.
void await_tables(Database& database, const ServerWatch& server) {
    const auto deadline = std::chrono::steady_clock::now() + patience;
    const std::string query = "SELECT batch FROM exchange";
    std::int64_t batch = database.integer(query);
    for (int passes = 0; passes < 2 && server.is_behind();) {
        if (std::chrono::steady_clock::now() > deadline) {
            throw StorageError(
                "its server cannot write the latest commits into it; another program may hold the "
                "write lock, or the server's log names a fault");
        }
        std::this_thread::sleep_for(2ms);
        const std::int64_t latest = database.integer(query);
        passes += std::exchange(batch, latest) != latest ? 1 : 0;
    }
}

}  // namespace

struct DatabaseReader::Parts {
    explicit Parts(const std::string& path)
        : server(path),
          warning(!server.is_running() &&
                          fs::exists(DatabaseFiles::journal_beside(fs::canonical(path)))
                      ? complete_tables(path)
                      : std::nullopt),
          database(fs::canonical(path)) {
        database.execute("PRAGMA query_only = ON");
        check_database(database);
        await_tables(database, server);
        database.execute("BEGIN; SELECT batch FROM exchange");
    }

    ServerWatch server;
    std::optional<std::string> warning;
    Database database;
};

DatabaseReader::DatabaseReader(const std::string& path) {
    try {
        parts_ = std::make_unique<Parts>(path);
    } catch (const StorageError& error) {
        throw StorageError(fmt::format("cannot read database {}: {}", path, error.what()));
    }
}

DatabaseReader::~DatabaseReader() = default;

const std::optional<std::string>& DatabaseReader::warning() const {
    return parts_->warning;
}

void DatabaseReader::read_orders(HistoryFilter filter, const OrderReader& reader) {
    History history(parts_->database);
    filter.limit = INT64_MAX;
    for (HistoryScan scan{std::move(filter)}; !scan.is_done;) {
        history.read_orders(scan, reader);
    }
}

void DatabaseReader::read_trades(HistoryFilter filter, const TradeReader& reader) {
    History history(parts_->database);
    filter.limit = INT64_MAX;
    for (HistoryScan scan{std::move(filter)}; !scan.is_done;) {
        history.read_trades(scan, reader);
    }
}

void DatabaseReader::read_ledger(HistoryFilter filter, const LedgerReader& reader) {
    History history(parts_->database);
    filter.limit = INT64_MAX;
    for (HistoryScan scan{std::move(filter)}; !scan.is_done;) {
        history.read_ledger(scan, reader);
    }
}

void DatabaseReader::read_balances(const HistoryFilter& filter,
                                   const std::function<void(const BalanceRecord&)>& reader) {
    if (!balances_layout.versions.include(version_of(parts_->database))) {
        return;
    }
    for (Statement rows(parts_->database, select_from(Table::balances) + "ORDER BY id");
         rows.step();) {
        const BalanceRecord balance = read_balance(rows);
        if (!filter.account || balance.account == *filter.account) {
            reader(balance);
        }
    }
}

void DatabaseReader::read_positions(const HistoryFilter& filter,
                                    const std::function<void(const PositionRecord&)>& reader) {
    Statement rows(parts_->database,
                   select_from(Table::positions, version_of(parts_->database)) + "ORDER BY id");
    while (rows.step()) {
        const PositionRecord held = read_position(rows);
        if ((filter.account ? held.account == *filter.account : held.account != house_name) &&
            (!filter.instrument || held.instrument == *filter.instrument)) {
            reader(held);
        }
    }
}

bool DatabaseReader::has_money() {
    return balances_layout.versions.include(version_of(parts_->database)) &&
           parts_->database.integer(
               "SELECT EXISTS (SELECT 1 FROM balances) OR "
               "EXISTS (SELECT 1 FROM trades WHERE fee IS NOT NULL)") != 0;
}

bool DatabaseReader::has_auction_orders() {
    return Statement(parts_->database,
                     fmt::format("SELECT 1 FROM ({}) WHERE auction IS NOT NULL",
                                 select_from(Table::orders, version_of(parts_->database))))
        .step();
}

std::map<std::string, Decimal, std::less<>> DatabaseReader::last_prices() {
    std::map<std::string, Decimal, std::less<>> prices;
    for (Statement rows(parts_->database,
                        select_from(Table::markets, version_of(parts_->database)));
         rows.step();) {
        if (const MarketRecord market = read_market(rows); market.last_price) {
            prices.emplace(market.instrument, *market.last_price);
        }
    }
    return prices;
}

void DatabaseReader::back_up(const std::string& path) {
    write_backup(parts_->database, path);
}

}  // namespace jxtp
