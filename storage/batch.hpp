// Gathers the rows that the commands since the last commit have changed.
#pragma once

#include <set>
#include <string_view>
#include <vector>

#include "matching/reports.hpp"
#include "matching/venue.hpp"
#include "storage/rows.hpp"
#include "storage/used_ids.hpp"

namespace jxtp {

class Batch {
public:
    Batch(const Venue& venue, UsedIds& used_ids, Timestamp last_change,
          std::optional<Timestamp> clock);

    void add(const Events& events);
    void set_clock(std::optional<Timestamp> time);

    // For a row that must follow all that has changed so far.
    RowPacker& rows();

    // For a row that nothing else depends on.
    RowPacker& loose_rows() { return rows_; }

    // A move in a recorded book's queues is a reason to write, since no later row brings it back.
    void review_recorded_books();

    // The house requoting is no reason to write: the places that it gives up go with the next
    // batch.
    [[nodiscard]] bool is_empty() const {
        return rows_.bytes().empty() && positions_.empty() && cash_.empty() && markets_.empty() &&
               !has_new_clock_;
    }

    // Adds what is written once a batch: positions, balances, markets and counters.
    std::string_view seal();

    void clear();

private:
    // What a market's row says of things that change without a trade.
    struct StoredQueues {
        std::vector<HousePlace> places{};
        std::vector<HouseOrder> waiting{};
        std::vector<HouseOrder> frozen{};
        Takings taken{};
        UnseenLevels unseen{};
        RecentPrices prices{};
        bool is_in_doubt = false;
    };

    void add_id(const OrderState& order, std::string_view id);
    void add_orders(const Events& events);
    StoredQueues& stored_queues(InstrumentId instrument);
    bool update_queues(const Market& market);

    const Venue& venue_;
    UsedIds& used_ids_;
    std::vector<StoredQueues> queues_;
    std::vector<InstrumentId> books_;  // those whose queues are in doubt
    RowPacker rows_;
    std::vector<const Position*> positions_;
    std::vector<const CashAccount*> cash_;
    std::vector<InstrumentId> markets_;
    std::vector<FillReport> fills_;
    std::set<OrderId> reworded_;  // by the command in hand
    Timestamp last_change_;
    std::optional<Timestamp> clock_;
    bool has_new_clock_ = false;
};

}  // namespace jxtp
