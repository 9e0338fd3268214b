// What one command caused, as a list of values that every reader takes from the front.
//
// First comes what happened, in its order: from Pended to CashMoved below. Then each client's order
// that has changed has exactly one closing event, and last come positions, books, markets and
// balances.
#pragma once

#include <array>
#include <memory_resource>
#include <optional>
#include <variant>
#include <vector>

#include "matching/candles.hpp"
#include "matching/funds.hpp"
#include "matching/order_state.hpp"
#include "matching/values/overloaded.hpp"
#include "matching/values/refusal.hpp"

namespace jxtp {

// A request is acknowledged, and is now the order's `pending`.
struct Pended {
    OrderState order;
};

// It is pending no longer. Unless it is refused, the events of carrying it out follow.
struct Decided {
    OrderState order;
    const Pending* request = nullptr;
    const Refusal* refusal = nullptr;
};

struct Accepted {
    OrderState order;
    bool was_pending = false;
};

// A replacement or a cancel has given the order one more id, which is now its alias.
struct Renamed {
    OrderState order;
    std::string_view previous_id;
    std::int64_t aliases = 0;
};

struct Replaced {
    OrderState order;
};

// The exchange has changed an order unasked, and it is still open.
struct Adjusted {
    enum class Cause : std::uint8_t { repriced, reduced, restated, done_for_day, renewed };

    OrderState order;
    Cause cause = Cause::restated;
};

struct Triggered {
    OrderState order;
};

// One side of a match, as it stands after it. All the matches of an IOC or FOK order are legs of
// one trade; any other is a trade of its own.
struct Party {
    OrderState order;
    TradeId trade{};
    std::uint32_t leg = 0;
    Liquidity liquidity = Liquidity::taker;
    Money fee{};
};

struct Matched {
    Party taker;
    Party maker;
    Fill fill;
};

// One leg of a trade is taken back or made again in another way. It is no new match:
// the house takes the difference, and the market hears nothing of it.
struct Revised {
    Party party;
    Fill was;
    std::optional<Fill> now;
    const Account* house = nullptr;
    TradeId first_offset{};     // of the two or four trades that the history shows for it
    TradeId last_correction{};  // the remade() of this leg's revision before, if it has had one
    Money refund{};             // the fee of what was; the party has that of what is now

    [[nodiscard]] TradeId remade() const {
        return TradeId{static_cast<std::int64_t>(first_offset) + 2};
    }
};

// A recorded trade, less what it has filled of clients' orders.
struct Printed {
    const Instrument* instrument = nullptr;
    Side aggressor = Side::buy;
    Decimal price;
    Decimal size;
};

// A trade in a later period has made it final.
struct CandleClosed {
    const Instrument* instrument = nullptr;
    std::chrono::seconds length{};
    Candle candle;
};

struct CashMoved {
    Movement movement;
};

// These head the list of a mass cancel, and of a reset or a restore.
struct CancelledAll {
    std::size_t orders = 0;
};
struct Restored {
    bool is_for_all = false;
    std::string_view snapshot{};  // its name; empty for a reset
};

// The closing events. The owner is told of the first two, in the order in which they came about.
struct Ended {
    OrderState order;
};
struct Restated {
    OrderState order;
};
struct LeftOpen {
    OrderState order;
};

struct PositionChanged {
    Position position;
    CostBasis before;
};

// It may look different now.
struct BookChanged {
    InstrumentId instrument{};
};

// Its phase, or what steers its house, has been set.
struct MarketChanged {
    InstrumentId instrument{};
    Phase phase = Phase::open;
};

// Its cash, its reservations or its positions have changed, or its margin call has begun or ended.
struct BalanceChanged {
    const CashAccount* cash = nullptr;
    Balance balance;
};

// Its equity has fallen below its maintenance margin.
struct MarginCalled {
    const CashAccount* cash = nullptr;
    Balance balance;
};

// They hold until the next command.
class Events {
public:
    Timestamp time;
    std::optional<Refusal> refusal;  // if set, nothing happened but what was due

    // Gives each event to the reader that takes its kind, if one does.
    template <typename... Readers>
    void for_each(const Readers&... readers) const {
        const Overloaded<Readers...> reader{readers...};
        const auto read = [&]<typename... Kinds>(const std::variant<const Kinds*...>& entry) {
            static_cast<void>((offer<Kinds>(entry, reader) || ...));
        };
        for (const Entry& entry : list_) {
            read(entry);
        }
    }

    // The same for the closing events, with the order alone.
    void for_each_last_state(const auto& visit) const {
        for_each([&](const Ended& event) { visit(event.order); },
                 [&](const Restated& event) { visit(event.order); },
                 [&](const LeftOpen& event) { visit(event.order); });
    }

    // Null if there is none of that kind.
    template <typename Kind>
    [[nodiscard]] const Kind* first() const {
        const Entry& entry = firsts_[Entry(static_cast<const Kind*>(nullptr)).index()];
        const Kind* const* event = std::get_if<const Kind*>(&entry);
        return event != nullptr ? *event : nullptr;
    }

    // The order that this command has brought, if any.
    [[nodiscard]] const OrderState* new_order() const {
        if (const auto* pended = first<Pended>()) {
            return pended->order.pending->kind == RequestKind::order ? &pended->order : nullptr;
        }
        const auto* accepted = first<Accepted>();
        return accepted != nullptr && !accepted->was_pending ? &accepted->order : nullptr;
    }

    [[nodiscard]] std::size_t size() const { return list_.size(); }

    template <typename Kind>
    void add(const Kind& event) {
        static_assert(std::is_trivially_destructible_v<Kind>);
        const Entry& entry = list_.emplace_back(std::construct_at(
            static_cast<Kind*>(memory_.allocate(sizeof(Kind), alignof(Kind))), event));
        if (first<Kind>() == nullptr) {
            firsts_[entry.index()] = entry;
        }
    }

    void reset(Timestamp now) {
        time = now;
        refusal.reset();
        list_.clear();
        firsts_ = {};
        memory_.release();
    }

private:
    // Each event takes only the memory of its own kind, since a reset may end a million orders.
    using Entry =
        std::variant<const Pended*, const Decided*, const Accepted*, const Renamed*,
                     const Replaced*, const Adjusted*, const Triggered*, const Matched*,
                     const Revised*, const CancelledAll*, const Restored*, const Ended*,
                     const Restated*, const LeftOpen*, const PositionChanged*, const BookChanged*,
                     const MarketChanged*, const CashMoved*, const BalanceChanged*,
                     const MarginCalled*, const Printed*, const CandleClosed*>;

    // std::visit would make a call for each event, also of the kinds that the reader leaves.
    template <typename Kind>
    static bool offer(const Entry& entry, const auto& reader) {
        if constexpr (std::is_invocable_v<decltype(reader), const Kind&>) {
            if (const Kind* const* event = std::get_if<const Kind*>(&entry)) {
                reader(**event);
                return true;
            }
        }
        return false;
    }

    std::vector<Entry> list_;
    std::array<Entry, std::variant_size_v<Entry>> firsts_{};
    std::vector<std::byte> usual_memory_ = std::vector<std::byte>(std::size_t{64} * 1024);
    std::pmr::monotonic_buffer_resource memory_{usual_memory_.data(), usual_memory_.size()};
};

}  // namespace jxtp
