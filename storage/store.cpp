#include "storage/store.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "storage/operations.hpp"
#include "storage/records.hpp"
#include "storage/store_parts.hpp"

namespace jxtp {

Store::Store(const StoreOptions& options, Venue& venue, Timestamp now,
             const ListingReader& on_listing) {
    try {
        parts_ = std::make_unique<Parts>(options, venue, now, on_listing);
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

bool Store::is_new() const {
    return parts_->is_new;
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

const std::optional<Refusal>& Store::failure() const {
    return parts_->failure;
}

void Store::close() {
    parts_->write_behind.stop();
    parts_->attempt([&] { parts_->write_behind.check(); });
    if (parts_->journal && parts_->write_behind.synced() == parts_->last_batch) {
        parts_->journal.reset();
        parts_->attempt([&] { parts_->files.remove_journal(); });
    }
}

void Store::record(const Events& events) {
    parts_->batch.add(events);
    if (const OrderState* order = events.new_order()) {
        parts_->unwritten.emplace_back(
            order->id, parts_->venue.orders().find(order->account->id, order->client_id.text));
    }
}

std::vector<Plan> Store::take_plans() {
    return std::move(parts_->recovered.plans);
}

void Store::record(const Plan& plan, bool is_done) {
    pack(parts_->batch.loose_rows(),
         PlanRecord{plan, parts_->venue.account(plan.action.account).name, is_done});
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
    parts_->has_waited_since_commit = false;
    parts_->attempt([&] {
        parts_->write_behind.check();
        parts_->batch.review_recorded_books();
        if (!parts_->batch.is_empty()) {
            parts_->commit();
        }
        parts_->release_written();
    });
    return !parts_->failure;
}

void Store::settle() {
    if (commit()) {
        parts_->attempt([&] { parts_->write_behind.catch_up(); });
    }
}

bool Store::has_order(const Account& account, std::string_view client_id) {
    bool found = false;
    parts_->attempt([&] {
        found = parts_->find_stored(parts_->used_ids.seed_of(account), client_id).has_value();
    });
    return found;
}

Result<std::optional<Order>> Store::recall(const Account& account, std::string_view client_id) {
    std::optional<Order> order;
    const std::optional<Refusal> problem = parts_->read([&] {
        if (const auto id = parts_->find_stored(parts_->used_ids.seed_of(account), client_id)) {
            const std::lock_guard lock(parts_->reader->mutex);
            order = read_finished_order(parts_->reader->database, parts_->venue, *id);
        }
    });
    return problem ? Result<std::optional<Order>>(*problem) : std::move(order);
}

void Store::expect(const Account& account, std::string_view client_id) {
    parts_->used_ids.prefetch(parts_->used_ids.seed_of(account), client_id);
}

std::optional<Refusal> Store::read_order(const Account& account, std::string_view client_id,
                                         const OrderReader& reader) const {
    if (const Order* order = parts_->venue.orders().find(account.id, client_id)) {
        reader(report(*order));
        return std::nullopt;
    }
    return parts_->read([&] {
        if (const auto order = parts_->find_stored(parts_->used_ids.seed_of(account), client_id)) {
            const std::lock_guard lock(parts_->reader->mutex);
            parts_->history.read_order(*order, reader);
        }
    });
}

Result<std::optional<std::string>> Store::client_id_of(OrderId order) const {
    const auto recent =
        std::ranges::lower_bound(parts_->unwritten, order, {}, &Parts::NumberedOrder::first);
    if (recent != parts_->unwritten.end() && recent->first == order) {
        return std::optional<std::string>(recent->second->client_id.view());
    }
    std::optional<std::string> id;
    const std::optional<Refusal> problem = parts_->read([&] {
        const std::lock_guard lock(parts_->reader->mutex);
        parts_->history.read_order(order,
                                   [&](const OrderReport& stored) { id = stored.client_id.text; });
    });
    return problem ? Result<std::optional<std::string>>(*problem) : std::move(id);
}

std::vector<std::string> Store::ids_of_order(AccountId account, std::string_view client_id) const {
    std::vector<std::string> ids;
    if (const Order* order = parts_->venue.orders().find(account, client_id)) {
        ids.assign(order->aliases().begin(), order->aliases().end());
        ids.emplace_back(order->client_id.view());
        return ids;
    }
    const auto note_ids = [&](const OrderReport& stored) {
        ids = parts_->history.aliases_of(stored.id);
        ids.emplace_back(stored.client_id.text);
    };
    const bool has_failed =
        read_order(parts_->venue.account(account), client_id, note_ids).has_value();
    return has_failed ? std::vector<std::string>() : ids;
}

std::optional<Refusal> Store::read_orders(HistoryScan& scan, const OrderReader& reader) const {
    parts_->put_behind_resets(scan);
    return parts_->read_when_written(scan, [&] {
        std::optional<OrderId> only;
        // Within an account an id names one order. None has the number 0.
        if (const HistoryFilter& filter = scan.filter; filter.account && filter.order) {
            const UsedIds::Seed* seed = parts_->used_ids.find_seed(*filter.account);
            only = seed != nullptr ? parts_->find_stored(*seed, *filter.order).value_or(OrderId{})
                                   : OrderId{};
        }
        const std::lock_guard lock(parts_->reader->mutex);
        parts_->history.read_orders(scan, reader, only);
    });
}

std::optional<Refusal> Store::read_trades(HistoryScan& scan, const TradeReader& reader) const {
    parts_->put_behind_resets(scan);
    return parts_->read_when_written(scan, [&] {
        const std::lock_guard lock(parts_->reader->mutex);
        parts_->history.read_trades(scan, reader);
    });
}

std::optional<Refusal> Store::read_ledger(HistoryScan& scan, const LedgerReader& reader) const {
    parts_->put_behind_resets(scan);
    return parts_->read_when_written(scan, [&] {
        const std::lock_guard lock(parts_->reader->mutex);
        parts_->history.read_ledger(scan, reader);
    });
}

std::optional<Refusal> Store::read_candles(CandleScan& scan) const {
    return parts_->read_when_written(scan, [&] {
        const std::lock_guard lock(parts_->reader->mutex);
        scan.read_slice(parts_->reader->database);
    });
}

std::optional<Refusal> Store::read_sent(SentRange& range, const SentReader& reader) const {
    return parts_->read_when_written(range, [&] {
        const std::lock_guard lock(parts_->reader->mutex);
        jxtp::read_sent(parts_->reader->database, range.session, range.first_seq, range.last_seq,
                        reader);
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
    snapshots.push_back({id, std::move(name), std::optional<std::string>(owner), now,
                         parts_->venue.counters().markets_began});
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
    commit();
    const std::optional<Refusal> problem = parts_->read([&] {
        parts_->write_behind.catch_up();
        const std::lock_guard lock(parts_->reader->mutex);
        state =
            read_saved_state(parts_->reader->database, parts_->venue, id, parts_->name_of(account));
    });
    return problem ? Result<SavedState>(*problem) : std::move(state);
}

void Store::replace_history(std::optional<AccountId> account,
                            std::optional<std::int64_t> snapshot) {
    const std::optional<std::string_view> owner = parts_->name_of(account);
    RowPacker& rows = parts_->batch.rows();
    UsedIds& used_ids = parts_->used_ids;
    pack(rows, Operation{Operation::Kind::forget, 0, owner});
    parts_->last_resets[std::optional<std::string>(owner)] = parts_->last_batch + 1;
    if (owner) {
        used_ids.forget(rows, used_ids.seed_of(*owner));
    } else {
        used_ids.clear();
    }
    if (!snapshot) {
        return;
    }
    pack(rows, Operation{Operation::Kind::load, *snapshot, owner});
    parts_->attempt([&] {
        const std::lock_guard lock(parts_->reader->mutex);
        for_each_stored_id(parts_->reader->database, snapshot, owner,
                           [&](std::string_view name, std::string_view id, OrderId order) {
                               used_ids.add(rows, used_ids.seed_of(name), id, order);
                           });
    });
}

}  // namespace jxtp
