// The database as the sequencer sees it: record events, commit them, and look up the past.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "matching/engine.hpp"
#include "storage/history.hpp"
#include "storage/options.hpp"

namespace jxtp {

// After its first failure a store commits nothing more: the venue is then ahead of the disk, and
// only a restart brings them together again.
class Store final : public Archive {
public:
    // Opens or creates the database, and refills the venue, which must have its instruments and
    // accounts. Throws StorageError with a line that names the file and the cause.
    Store(const StoreOptions& options, Venue& venue, Timestamp now);

    ~Store() override;

    // Completes the tables and removes the journal, or else fails and leaves the journal for the
    // next start. What was not committed is dropped. Only failure() may be called afterwards.
    void close();

    [[nodiscard]] Timestamp opened() const;
    [[nodiscard]] Timestamp last_change() const;

    // What start-up had to pass over, if anything.
    [[nodiscard]] const std::optional<std::string>& warning() const;

    void record(const Events& events);

    // Once this returns true, all that was recorded may be told. It may also make the venue forget
    // finished orders, so no events may be in use.
    bool commit();

    [[nodiscard]] const std::optional<Refusal>& failure() const { return failure_; }

    // These two are for orders that the venue does not hold.
    bool has_order(const Account& account, std::string_view client_id) override;
    std::optional<Refusal> read_order(const Account& account, std::string_view client_id,
                                      const OrderReader& reader);

    // Commits first, so that it sees everything recorded.
    std::optional<Refusal> read_trades(const Account& account, TradePage page,
                                       const TradeReader& reader);

private:
    struct Parts;

    template <typename Work>
    std::optional<Refusal> attempt(const Work& work);

    std::unique_ptr<Parts> parts_;
    std::optional<Refusal> failure_;
};

}  // namespace jxtp
