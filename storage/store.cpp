#include "storage/store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <mutex>

#include "storage/batch.hpp"
#include "storage/opening.hpp"
#include "storage/operations.hpp"
#include "storage/records.hpp"
#include "storage/recovery.hpp"
#include "storage/table_filler.hpp"
#include "storage/used_ids.hpp"
#include "storage/write_behind.hpp"

namespace jxtp {
namespace {

struct Connection {
    explicit Connection(const DatabaseFiles& files) : database(files.open_tables()) {}

    Database database;
    std::mutex mutex;
};

// A committed batch that the tables may not hold yet.
struct InFlight {
    std::int64_t batch;
    std::uint64_t finished_orders;
    OrderId last_order;
};

using NumberedOrder = std::pair<OrderId, const Order*>;

std::shared_ptr<Connection> open_tables(const DatabaseFiles& files, Sync sync, Timestamp now) {
    auto connection = std::make_shared<Connection>(files);
    // A database that is refused must stay as it is, with any log that a crash has left.
    connection->database.keep_log_at_close(files.has_log());
    prepare_database(connection->database, files, sync, now);
    return connection;
}

Refusal unavailable(const StorageError& error) {
    return {Code::storage_unavailable,
            fmt::format("the database is unavailable: {}", error.what())};
}

}  // namespace

struct Store::Parts {
    Parts(const StoreOptions& options, Venue& stored, Timestamp now,
          const ListingReader& on_listing)
        : venue(stored),
          files(options.path, options.vfs),
          writer(open_tables(files, options.sync, now)),
          last_batch(bring_up_to_date(options)),
          // A database in memory has only the one connection, which the two threads then share.
          reader(files.is_in_memory() ? writer : std::make_shared<Connection>(files)),
          filler(writer->database),
          history(reader->database),
          opened(std::chrono::nanoseconds(exchange("opened_ns"))),
          recovered(recover(writer->database, venue, on_listing)),
          batch(venue, recovered.last_change, recovered.clock),
          write_behind(tables(options.sync), last_batch, options.has_thread) {
        if (!files.is_in_memory()) {
            journal = start_journal(writer->database, files, options);
        }
        writer->database.keep_log_at_close(false);
        files.show_behind(false);
    }

    WriteBehind::Tables tables(Sync sync) {
        WriteBehind::Tables steps{
            .fill =
                [this](std::string_view rows, std::int64_t number) {
                    const std::lock_guard lock(writer->mutex);
                    filler.fill(rows, number);
                },
            .on_lag = [this](bool is_behind) { files.show_behind(is_behind); }};
        if (sync == Sync::normal && !files.is_in_memory()) {
            steps.sync = [this] { writer->database.sync_log(); };
        }
        return steps;
    }

    void warn(std::optional<std::string> warning) {
        if (warning) {
            warnings.push_back(std::move(*warning));
        }
    }

    [[nodiscard]] std::int64_t exchange(const std::string& column) const {
        return writer->database.integer("SELECT " + column + " FROM exchange");
    }

    // Returns the tables' last batch.
    std::int64_t bring_up_to_date(const StoreOptions& options) {
        warn(replay(writer->database, files));
        migrate(writer->database);
        warn(note_seed(writer->database, options.seed));
        return exchange("batch");
    }

    void commit() {
        write_behind.wait_for_room();
        const std::string_view rows = batch.seal();
        if (journal) {
            journal->trim(write_behind.synced());
            journal->commit(last_batch + 1, rows);
        }
        write_behind.submit(++last_batch, rows);
        in_flight.push_back(
            {last_batch, venue.orders().finished_count(), OrderId{venue.counters().order}});
        batch.clear();
    }

    // A finished order leaves memory only when the tables can answer for it.
    void release_written() {
        while (!in_flight.empty() && in_flight.front().batch <= write_behind.written()) {
            while (!unwritten.empty() && unwritten.front().first <= in_flight.front().last_order) {
                unwritten.pop_front();
            }
            venue.orders().forget_finished(
                in_flight.front().finished_orders,
                [this](AccountId account, std::string_view id) { used_ids.add(account, id); });
            in_flight.pop_front();
        }
    }

    // It also keeps a reader from rows that a reset has yet to delete.
    bool may_have_order(const Account& account, std::string_view client_id) {
        std::optional<IdSpan>& earlier = used_ids.earlier(account.id);
        if (!earlier) {
            const std::lock_guard lock(reader->mutex);
            earlier = history.client_ids(account.name);
        }
        return earlier->covers(client_id) || used_ids.may_be_recent(account.id, client_id);
    }

    [[nodiscard]] std::optional<std::string_view> name_of(std::optional<AccountId> account) const {
        return account ? std::optional<std::string_view>(venue.account(*account).name)
                       : std::nullopt;
    }

    Venue& venue;
    DatabaseFiles files;
    std::shared_ptr<Connection> writer;
    std::unique_ptr<Journal> journal;
    std::vector<std::string> warnings;
    std::int64_t last_batch;
    std::shared_ptr<Connection> reader;
    TableFiller filler;
    History history;
    Timestamp opened;
    Recovered recovered;
    Batch batch;
    UsedIds used_ids;
    std::deque<InFlight> in_flight;
    std::deque<NumberedOrder> unwritten;  // that the tables may not hold yet
    WriteBehind write_behind;
};

Store::Store(const StoreOptions& options, Venue& venue, Timestamp now,
             const ListingReader& on_listing) {
    try {
        parts_ = std::make_unique<Parts>(options, venue, now, on_listing);
        // A request for history waits this long to learn that the tables are locked.
        parts_->writer->database.execute("PRAGMA busy_timeout = 50");
    } catch (const StorageError& error) {
        throw StorageError(fmt::format("cannot open database {}: {}", options.path, error.what()));
    }
}

Store::~Store() {
    close();
}

Timestamp Store::opened() const {
    return parts_->opened;
}

Timestamp Store::last_change() const {
    return parts_->recovered.last_change;
}

std::optional<Timestamp> Store::last_clock() const {
    return parts_->recovered.clock;
}

const std::vector<std::string>& Store::warnings() const {
    return parts_->warnings;
}

void Store::step_writer(std::chrono::steady_clock::time_point now) {
    parts_->write_behind.step(now);
}

// For work on which the venue's state depends, so that its failure is the store's.
template <typename Work>
std::optional<Refusal> Store::attempt(const Work& work) {
    try {
        if (!failure_) {
            work();
        }
    } catch (const StorageError& error) {
        failure_ = unavailable(error);
    }
    return failure_;
}

void Store::close() {
    parts_->write_behind.stop();
    attempt([&] { parts_->write_behind.check(); });
    if (parts_->journal && parts_->write_behind.synced() == parts_->last_batch) {
        parts_->journal.reset();
        attempt([&] { parts_->files.remove_journal(); });
    }
}

void Store::record(const Events& events) {
    parts_->batch.add(events);
    if (const auto* accepted = events.first<Accepted>()) {
        const OrderState& order = accepted->order;
        parts_->unwritten.emplace_back(
            order.id, parts_->venue.orders().find(order.account->id, order.client_id.text));
    }
}

void Store::record(const Listing& listing) {
    pack(parts_->batch.rows(), listing);
}

void Store::record_clock(std::optional<Timestamp> time) {
    parts_->batch.set_clock(time);
}

const std::vector<FixSessionRecord>& Store::fix_sessions() const {
    return parts_->recovered.fix_sessions;
}

void Store::record(const FixSessionRecord& session) {
    pack(parts_->batch.loose_rows(), session);
}

void Store::record(const SentMessage& message) {
    pack(parts_->batch.loose_rows(), message);
}

void Store::forget_sent(std::uint32_t session, std::int64_t first_seq) {
    pack(parts_->batch.loose_rows(),
         Operation{Operation::Kind::forget_sent, key_of(session, first_seq)});
}

bool Store::commit() {
    if (before_commit_) {
        before_commit_();
    }
    return !attempt([&] {
        parts_->write_behind.check();
        if (!parts_->batch.is_empty()) {
            parts_->commit();
        }
        parts_->release_written();
    });
}

void Store::settle() {
    if (commit()) {
        attempt([&] { parts_->write_behind.catch_up(); });
    }
}

bool Store::has_order(const Account& account, std::string_view client_id) {
    bool found = false;
    attempt([&] {
        if (parts_->may_have_order(account, client_id)) {
            const std::lock_guard lock(parts_->reader->mutex);
            found = parts_->history.has_order(account.name, client_id);
        }
    });
    return found;
}

std::optional<Refusal> Store::read_order(const Account& account, std::string_view client_id,
                                         const OrderReader& reader) const {
    try {
        if (parts_->may_have_order(account, client_id)) {
            const std::lock_guard lock(parts_->reader->mutex);
            parts_->history.read_order(account.name, client_id, reader);
        }
        return std::nullopt;
    } catch (const StorageError& error) {
        return unavailable(error);
    }
}

// For reading on which nothing depends, so that its failure is only the reader's.
template <typename Work>
std::optional<Refusal> Store::read_tables(bool must_settle, const Work& work) const {
    if (must_settle ? !const_cast<Store*>(this)->commit() : failure_.has_value()) {
        return failure_;
    }
    try {
        if (must_settle) {
            parts_->write_behind.catch_up();
        }
        const std::lock_guard lock(parts_->reader->mutex);
        work();
        return std::nullopt;
    } catch (const StorageError& error) {
        return unavailable(error);
    }
}

Result<std::optional<std::string>> Store::client_id_of(OrderId order) const {
    const auto recent =
        std::ranges::lower_bound(parts_->unwritten, order, {}, &NumberedOrder::first);
    std::optional<std::string> id;
    if (recent != parts_->unwritten.end() && recent->first == order) {
        id = recent->second->client_id.view();
    } else if (auto problem =
                   read_tables(false, [&] { id = parts_->history.client_id_of(order); })) {
        return *problem;
    }
    return id;
}

std::vector<std::string> Store::ids_of_order(AccountId account, std::string_view client_id) const {
    std::vector<std::string> ids;
    if (const Order* order = parts_->venue.orders().find(account, client_id)) {
        ids.assign(order->aliases().begin(), order->aliases().end());
        ids.emplace_back(order->client_id.view());
    } else if (const Account& owner = parts_->venue.account(account);
               const_cast<Store*>(this)->has_order(owner, client_id)) {
        read_tables(false, [&] { ids = parts_->history.ids_of_order(owner.name, client_id); });
    }
    return ids;
}

std::optional<Refusal> Store::read_orders(HistoryScan& scan, const OrderReader& reader) const {
    return read_tables(!scan.has_begun, [&] { parts_->history.read_orders(scan, reader); });
}

std::optional<Refusal> Store::read_trades(HistoryScan& scan, const TradeReader& reader) const {
    return read_tables(!scan.has_begun, [&] { parts_->history.read_trades(scan, reader); });
}

std::optional<Refusal> Store::read_sent(SentRange& range, const SentReader& reader) const {
    return read_tables(!std::exchange(range.is_continuation, true), [&] {
        parts_->history.read_sent(key_of(range.session, range.first_seq),
                                  key_of(range.session, range.last_seq), reader);
    });
}

const std::vector<Snapshot>& Store::snapshots() const {
    return parts_->recovered.snapshots;
}

const Snapshot& Store::save_snapshot(std::string name, std::optional<AccountId> account,
                                     Timestamp now) {
    std::vector<Snapshot>& snapshots = parts_->recovered.snapshots;
    const std::int64_t id = snapshots.empty() ? 1 : snapshots.back().id + 1;
    const std::optional<std::string_view> owner = parts_->name_of(account);
    snapshots.push_back({id, std::move(name), std::optional<std::string>(owner), now});
    pack(parts_->batch.rows(), snapshots.back());
    pack(parts_->batch.rows(), Operation{Operation::Kind::save, id, owner});
    return snapshots.back();
}

void Store::drop_snapshot(std::int64_t id) {
    std::erase_if(parts_->recovered.snapshots, [&](const Snapshot& kept) { return kept.id == id; });
    pack(parts_->batch.rows(), Operation{Operation::Kind::drop, id});
}

Result<SavedState> Store::read_snapshot(std::int64_t id, std::optional<AccountId> account) {
    // No snapshot has this id. The write finds another program's lock before anything has changed.
    pack(parts_->batch.loose_rows(), Operation{Operation::Kind::drop, 0});
    SavedState state;
    const std::optional<Refusal> problem = read_tables(true, [&] {
        state =
            read_saved_state(parts_->reader->database, parts_->venue, id, parts_->name_of(account));
    });
    return problem ? Result<SavedState>(*problem) : std::move(state);
}

void Store::replace_history(std::optional<AccountId> account,
                            std::optional<std::int64_t> snapshot) {
    const std::optional<std::string_view> owner = parts_->name_of(account);
    pack(parts_->batch.rows(), Operation{Operation::Kind::forget, 0, owner});
    if (snapshot) {
        pack(parts_->batch.rows(), Operation{Operation::Kind::load, *snapshot, owner});
    }
    if (!account) {
        parts_->used_ids.clear();
    }
    for (std::size_t index = 0; index < parts_->venue.account_count(); ++index) {
        const auto each = static_cast<AccountId>(index);
        if (account.value_or(each) == each) {
            parts_->used_ids.forget(each);
            if (snapshot) {
                parts_->used_ids.earlier(each).reset();  // to be read from the tables again
            }
        }
    }
}

}  // namespace jxtp
