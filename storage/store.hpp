// The database as the sequencer sees it: record events, commit them, and look up the past.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <string>

#include "matching/engine.hpp"
#include "matching/saved_state.hpp"
#include "storage/candle_scan.hpp"
#include "storage/catalogue.hpp"
#include "storage/history.hpp"
#include "storage/options.hpp"

namespace jxtp {

struct SentRange {
    std::uint32_t session;
    std::int64_t first_seq;
    std::int64_t last_seq;
    bool is_waiting = false;  // these two are as in HistoryScan
    std::optional<std::int64_t> needed_batch{};
};

// After its first failure a store commits nothing more: the venue is then ahead of the disk, and
// only a restart brings them together again.
class Store final : public Archive {
public:
    // Opens or creates the database, and refills the venue, which must have the settings'
    // instruments and accounts; `on_listing` adds the others. Throws StorageError with a line that
    // names the file and the cause.
    Store(
        const StoreOptions& options, Venue& venue, Timestamp now,
        const ListingReader& on_listing = [](const Listing&) {});

    ~Store() override;

    // Completes the tables and removes the journal, or else fails and leaves the journal for the
    // next start. What was not committed is dropped. Only failure() may be called afterwards.
    void close();

    [[nodiscard]] Timestamp opened() const;

    // Whether no server has committed anything to it before this one.
    [[nodiscard]] bool is_new() const;

    // As start-up found them: the time of the last change, and what record_clock() was given.
    [[nodiscard]] Timestamp last_change() const;
    [[nodiscard]] std::optional<Timestamp> last_clock() const;

    // What start-up had to pass over, or found amiss.
    [[nodiscard]] const std::vector<std::string>& warnings() const;

    // Without the thread, one step of its work: it syncs the tables and fills them, each if due.
    void step_writer(std::chrono::steady_clock::time_point now);

    void record(const Events& events);
    void record(const Listing& listing);

    // Those that start-up found still to come.
    std::vector<Plan> take_plans();
    void record(const Plan& plan, bool is_done);

    // The latest time that a client may be told; nothing while the clock shows the real time.
    void record_clock(std::optional<Timestamp> time);

    // The sessions are as start-up found them.
    [[nodiscard]] const std::vector<FixSessionRecord>& fix_sessions() const;
    void record(const FixSessionRecord& session);
    void record(const SentMessage& message);
    void forget_sent(std::uint32_t session, std::int64_t first_seq);

    // In these, an absent account stands for all.
    [[nodiscard]] const std::vector<Snapshot>& snapshots() const;
    const Snapshot& save_snapshot(std::string name, std::optional<AccountId> account,
                                  Timestamp now);
    void drop_snapshot(std::int64_t id);

    // It settles first.
    Result<SavedState> read_snapshot(std::int64_t id, std::optional<AccountId> account);

    // Replaces orders, trades, plans, cash and candles with those of a snapshot that has been read,
    // or with none. The Restore that does the same to the venue must follow, and after a
    // snapshot's, settle().
    void replace_history(std::optional<AccountId> account, std::optional<std::int64_t> snapshot);

    // Commits, and waits until the tables hold everything.
    void settle();

    // Once this returns true, all that was recorded may be told. It may also make the venue forget
    // finished orders, so no events may be in use.
    bool commit();

    [[nodiscard]] const std::optional<Refusal>& failure() const;

    // For orders that the venue does not hold. Not knowing is a failure of the store.
    bool has_order(const Account& account, std::string_view client_id) override;
    Result<std::optional<Order>> recall(const Account& account,
                                        std::string_view client_id) override;
    void expect(const Account& account, std::string_view client_id) override;

    // Calls `reader` if the account has an order with this id, in the venue or in the tables.
    [[nodiscard]] std::optional<Refusal> read_order(const Account& account,
                                                    std::string_view client_id,
                                                    const OrderReader& reader) const;

    // The first id of the order with this number. After a reset it may be another order's by now.
    [[nodiscard]] Result<std::optional<std::string>> client_id_of(OrderId order) const;

    // All that the order with this one has had; none if there is no such order, or no way to read
    // it.
    [[nodiscard]] std::vector<std::string> ids_of_order(AccountId account,
                                                        std::string_view client_id) const;

    // A scan or a range sees all that was recorded before its first call. Until the tables hold
    // that, a call reads nothing and sets `is_waiting`. Then each reads one slice, or the range.
    std::optional<Refusal> read_orders(HistoryScan& scan, const OrderReader& reader) const;
    std::optional<Refusal> read_trades(HistoryScan& scan, const TradeReader& reader) const;
    std::optional<Refusal> read_ledger(HistoryScan& scan, const LedgerReader& reader) const;
    std::optional<Refusal> read_candles(CandleScan& scan) const;
    std::optional<Refusal> read_sent(SentRange& range, const SentReader& reader) const;

private:
    struct Parts;

    std::unique_ptr<Parts> parts_;
};

}  // namespace jxtp
