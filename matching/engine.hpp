// The matching engine: a command and its time go in, events come out.
#pragma once

#include <vector>

#include "matching/commands.hpp"
#include "matching/events.hpp"
#include "matching/venue.hpp"

namespace jxtp {

// Remembers the finished orders that the venue no longer holds.
class Archive {
public:
    virtual ~Archive() = default;
    [[nodiscard]] virtual bool has_order(const Account& account, std::string_view client_id) = 0;
};

class Engine {
public:
    // Without an archive, the venue must never forget a finished order.
    explicit Engine(Venue& venue, Archive* archive = nullptr) : venue_(venue), archive_(archive) {}

    // Orders that are due by `now` expire first. The events hold until the next call.
    const Events& apply(const Command& command, Timestamp now);

private:
    using Problem = std::optional<Refusal>;

    Problem execute(const NewOrder& command);
    Problem execute(const CancelOrder& command);
    Problem execute(const AmendOrder& command);
    Problem execute(const QuoteHouse& command);
    static Problem execute(PassTime /*command*/) { return std::nullopt; }

    [[nodiscard]] bool is_archived(AccountId account, std::string_view client_id) const;
    [[nodiscard]] bool is_used(AccountId account, std::string_view client_id) const;
    [[nodiscard]] Result<Order*> find_open(AccountId account, std::string_view client_id) const;
    void name_order(Order& order, std::optional<ClientId> wanted);

    void enter(Order& order);
    void execute_immediately(Order& order);
    void match(Order& taker);
    void fill(Order& order, Fill fill);
    void cancel(Order& order, CancelReason reason);
    void finish(Order& order, OrderStatus status);
    void announce(const Order& order);
    void touch(InstrumentId book);
    TradeId next_trade_id() { return TradeId{++venue_.counters().trade}; }

    Venue& venue_;
    Archive* archive_;
    Events events_;
};

}  // namespace jxtp
