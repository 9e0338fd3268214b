// The truth about each instructed order. The client chooses its own ids, so the exchange's orders
// are known by their terms.
#pragma once

#include <deque>
#include <set>

#include "server/core/observer.hpp"
#include "tools/certify/trial/adapter.hpp"
#include "tools/certify/trial/story.hpp"

namespace jxtp::certify {

[[nodiscard]] inline Decimal sum(Decimal a, Decimal b) {
    return a.minus(-b).value_or(Decimal{});
}

[[nodiscard]] inline Decimal size_of(Decimal amount) {
    return {magnitude(amount.mantissa), amount.scale};
}

struct Terms {
    Decimal amount;
    std::optional<Decimal> price{};

    friend bool operator==(const Terms&, const Terms&) = default;
};

// One of the exchange's orders.
struct Placed {
    std::string id;
    Terms terms;
    Decimal filled{};
    OrderStatus status = OrderStatus::accepted;
    std::optional<CancelReason> reason{};
    bool is_pending = false;
    bool is_asleep = false;

    [[nodiscard]] bool is_open() const { return status == OrderStatus::accepted; }
};

// An order as it was instructed.
struct Ticket {
    std::string ref;
    std::string instrument;
    Mode mode = Mode::gtc;
    std::optional<Expiration> expiration{};
    std::vector<Terms> versions{};  // the first, and each amendment's
    bool is_to_be_cancelled = false;
    bool is_declined = false;  // the client has not sent it, and says so

    // More than one if the client amends by a cancel and a new order.
    std::vector<Placed> orders{};
    std::vector<std::string> executions{};
    Terms last_fill{};
    std::set<std::string, std::less<>> ids{};

    [[nodiscard]] Decimal filled() const;

    // Of its last order, counting the earlier ones' fills in the amount. There must be one.
    [[nodiscard]] Terms terms() const;

    // "sell 100 X at 10.01 GTC"
    [[nodiscard]] std::string words(const Terms& terms) const;
};

class Blotter final : public Observer {
public:
    Blotter(std::string account, Story& story) : account_(std::move(account)), story_(story) {}

    Ticket& add(Ticket ticket) { return tickets_.emplace_back(std::move(ticket)); }

    // Null if there is none.
    [[nodiscard]] const Ticket* find(std::string_view ref) const;
    [[nodiscard]] const std::deque<Ticket>& tickets() const { return tickets_; }

    void on_events(const Events& events, Origin origin) override;

    // The client has had something carried out that it was not told to.
    [[nodiscard]] const std::optional<Failure>& failure() const { return failure_; }

    // It rises whenever the truth changes.
    [[nodiscard]] std::int64_t version() const { return version_; }

    // The orders' differences come first.
    [[nodiscard]] Differences compare(const Belief& belief, const Venue& venue) const;

private:
    struct Place {
        Ticket* ticket;
        std::size_t index;

        [[nodiscard]] Placed& order() const { return ticket->orders.at(index); }
    };

    [[nodiscard]] const Place* place_of(const OrderState& order) const;
    void note_new(const OrderReport& order);
    Ticket* ticket_for(const OrderReport& order);
    void check_successor(const Ticket& ticket, const OrderReport& order);
    void note_fill(const Party& party, Fill fill);
    void note_revision(const Revised& revision);
    void note_replacement(const OrderState& order);
    void note_last_state(const OrderState& state);
    void fail(const char* code, const std::string& cause);

    std::string account_;
    Story& story_;
    std::deque<Ticket> tickets_;
    std::map<OrderId, Place> places_;
    std::optional<Failure> failure_;
    std::int64_t version_ = 0;
};

}  // namespace jxtp::certify
