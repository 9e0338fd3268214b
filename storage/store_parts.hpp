// What a Store is made of, and how the parts work together.
#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "storage/batch.hpp"
#include "storage/journal.hpp"
#include "storage/recovery.hpp"
#include "storage/store.hpp"
#include "storage/table_filler.hpp"
#include "storage/write_behind.hpp"

namespace jxtp {

// The members are in the order in which start-up needs them. All but attempt() and read() throw
// StorageError.
struct Store::Parts {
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

    Parts(const StoreOptions& options, Venue& stored, Timestamp now,
          const ListingReader& on_listing);

    std::shared_ptr<Connection> open_tables(const StoreOptions& options, Timestamp now);
    WriteBehind::Tables writer_steps(Sync sync);

    void commit();
    void release_written();

    // The account's order with this id, if the tables hold it.
    std::optional<OrderId> find_stored(const UsedIds::Seed& account, std::string_view client_id);

    // Notes the batch that a read must see, and returns whether the tables hold it.
    bool has_written(std::optional<std::int64_t>& needed_batch);

    // A scan that has not begun when its history is replaced must see the new one, and not a mix.
    void put_behind_resets(HistoryScan& scan) const;

    [[nodiscard]] std::optional<std::string_view> name_of(std::optional<AccountId> account) const;
    [[nodiscard]] static Refusal unavailable(const StorageError& error);

    // For work on which the venue's state depends, so that its failure is the store's.
    void attempt(const auto& work) {
        try {
            if (!failure) {
                work();
            }
        } catch (const StorageError& error) {
            failure = unavailable(error);
        }
    }

    // For reading on which nothing depends, so that its failure is only the reader's.
    std::optional<Refusal> read(const auto& work) {
        try {
            if (!failure) {
                work();
            }
            return failure;
        } catch (const StorageError& error) {
            return unavailable(error);
        }
    }

    // The same for a HistoryScan or a SentRange.
    std::optional<Refusal> read_when_written(auto& request, const auto& work) {
        request.is_waiting = false;
        return read([&] {
            request.is_waiting = !has_written(request.needed_batch);
            if (!request.is_waiting) {
                work();
            }
        });
    }

    Venue& venue;
    DatabaseFiles files;
    std::vector<std::string> warnings;
    std::shared_ptr<Connection> writer;
    std::shared_ptr<Connection> reader;  // in memory it is the writer's, shared by both threads
    std::int64_t last_batch;
    bool is_new = last_batch == 0;
    Timestamp opened;
    TableFiller filler;
    History history;
    Recovered recovered;
    UsedIds used_ids;
    Batch batch;
    std::unique_ptr<Journal> journal;  // none in memory
    std::deque<InFlight> in_flight;
    std::deque<NumberedOrder> unwritten;  // that the tables may not hold yet
    std::map<std::optional<std::string>, std::int64_t> last_resets;  // their batches, by account
    bool has_waited_since_commit = false;
    std::optional<Refusal> failure;
    WriteBehind write_behind;
};

}  // namespace jxtp
