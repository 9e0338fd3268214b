// An order that the exchange has accepted.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "matching/instructions.hpp"
#include "matching/pending.hpp"
#include "matching/position.hpp"
#include "matching/values/prefetch.hpp"
#include "matching/values/short_text.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

constexpr std::size_t max_id_characters = 64;

// The owner's name for an order. The text alone identifies it; the flag says how to echo it.
struct ClientId {
    std::string_view text;
    bool is_number = false;
};

// One of the house's orders, or an entry of a recorded book. Its id need differ only from the
// house's others in that market.
struct HouseOrder {
    Side side;
    Price price;
    Quantity quantity;
    OrderId id{};

    friend bool operator==(const HouseOrder&, const HouseOrder&) = default;
};

// One match with one resting order.
struct Fill {
    Price price;
    Quantity quantity;
};

// Something that a script will do to an order: cancel it, or else fill it against the house.
struct Step {
    Expiration due{};
    std::optional<CancelReason> cancels{};
    std::optional<Quantity> quantity{};  // absent: all that is left
    std::optional<Price> price{};        // absent: the order's own
};

struct Lifetime {
    Mode mode = Mode::gtc;
    Expiration expiration{};
    bool is_day = false;

    friend bool operator==(const Lifetime&, const Lifetime&) = default;
};

// The connection whose end cancels an order.
using Tether = std::optional<std::int64_t>;

// Stands for any connection from before the start.
constexpr std::int64_t earlier_connection = 0;

// Where the present day began, for an order that has slept through the end of another.
struct Renewal {
    Quantity filled;
    TradeId last_trade{};
};

// An order whose day has come, but which would trade in a market that is not open, sleeps on.
constexpr Expiration when_trading_resumes = Expiration::max();

// Text that only the gateways read.
struct OrderNotes {
    std::string repeated{};       // the fields of its request that its dialect repeats
    std::string remark{};         // why it is, or will be, cancelled unasked
    std::string script_fields{};  // what a rule sets on the reports of its steps

    friend bool operator==(const OrderNotes&, const OrderNotes&) = default;
};

// Only for an order whose fees have a minimum, or that waits with no price of its own.
struct OrderCosts {
    Money fees{};         // of its matches, were there no minimum
    Money charged{};      // and what they have been charged
    Price reserved_at{};  // what funds are reserved at, instead of a price
};

// What few orders have, kept apart so that the others stay small.
struct OrderExtras {
    std::vector<Step> steps;           // still to come, in time order
    Refusal rejection{};               // if the desk has rejected it
    std::vector<std::string> aliases;  // the ids that replacements and a cancel gave it, in order
    std::string echo;                  // what its gateway repeats in every report
    Instructions instructions;
    Quantity hidden;  // the part of an iceberg's unfilled quantity that the book does not show
    Tether tether;
    std::shared_ptr<const Pending> pending;
    std::optional<Expiration> wakes;  // while it is done for the day
    std::optional<Renewal> renewal;
    std::shared_ptr<const OrderNotes> notes;
    std::shared_ptr<const OrderCosts> costs;
    std::uint32_t revivals = 0;  // the pool's
    bool follows_matrices = false;
    bool trades_singly = false;  // though it is IOC or FOK, since it did not arrive as that
};

// It copies what it points to, so that an order can be copied.
struct ExtrasPointer : std::unique_ptr<OrderExtras> {
    ExtrasPointer() = default;
    ExtrasPointer(ExtrasPointer&&) = default;
    ExtrasPointer(const ExtrasPointer& other)
        : unique_ptr(other ? std::make_unique<OrderExtras>(*other) : nullptr) {}
    ExtrasPointer& operator=(ExtrasPointer other) noexcept {
        swap(other);
        return *this;
    }
    ~ExtrasPointer() = default;
};

struct Level;

struct Order {
    // Kept by the book while the order rests.
    Level* level = nullptr;
    Order* ahead = nullptr;
    Order* behind = nullptr;

    Position* position = nullptr;
    Quantity quantity;
    Quantity filled;
    Int128 filled_value = 0;     // price times quantity of all fills, in units
    std::optional<Price> price;  // absent for a market order

    OrderId id{};
    // Lower is further ahead at the same price. The house takes the number of the client before it,
    // so that an idle exchange's counters stand still.
    std::int64_t priority = 0;
    Timestamp created;
    Timestamp updated;
    Expiration expiration;  // for GTD alone
    ExtrasPointer extras;
    std::uint32_t session = 0;  // the FIX session that placed it, if one did
    ShortText client_id;
    bool client_id_is_number : 1 = false;
    bool is_day : 1 = false;        // a GTD order that asked for the end of the day
    bool is_held : 1 = false;       // kept out of the book, for a script or the desk to decide
    bool is_suspended : 1 = false;  // kept out too, while it is pending as new or done for the day
    bool is_waiting : 1 = false;    // a stop that has not been triggered
    bool is_changed : 1 = false;    // these three are the matcher's notes for the current command
    bool is_announced : 1 = false;
    bool has_just_ended : 1 = false;
    Side side = Side::buy;
    Mode mode = Mode::gtc;
    OrderStatus status = OrderStatus::accepted;
    std::optional<CancelReason> cancel_reason;

    [[nodiscard]] const Account& account() const { return *position->account; }
    [[nodiscard]] const Instrument& instrument() const { return *position->instrument; }
    [[nodiscard]] Quantity unfilled() const { return quantity - filled; }
    [[nodiscard]] bool is_open() const { return status == OrderStatus::accepted; }

    [[nodiscard]] Quantity hidden() const { return extras ? extras->hidden : Quantity{}; }
    [[nodiscard]] Quantity visible() const { return unfilled() - hidden(); }

    [[nodiscard]] const Instructions& instructions() const {
        static constexpr Instructions none;
        return extras ? extras->instructions : none;
    }
    [[nodiscard]] Tether tether() const { return extras ? extras->tether : std::nullopt; }

    [[nodiscard]] const Pending* pending() const {
        return extras ? extras->pending.get() : nullptr;
    }
    [[nodiscard]] std::optional<Expiration> wakes() const {
        return extras ? extras->wakes : std::nullopt;
    }
    [[nodiscard]] OrderNotes notes() const {
        return extras && extras->notes ? *extras->notes : OrderNotes{};
    }
    [[nodiscard]] const OrderCosts& costs() const {
        static constexpr OrderCosts none;
        return extras && extras->costs ? *extras->costs : none;
    }
    [[nodiscard]] Lifetime lifetime() const { return {mode, expiration, is_day}; }
    void set_lifetime(Lifetime lifetime) {
        mode = lifetime.mode;
        expiration = lifetime.expiration;
        is_day = lifetime.is_day;
    }
    [[nodiscard]] bool is_aside() const { return is_held || is_suspended; }
    [[nodiscard]] OrderType type() const {
        return order_type(price.has_value(), instructions().stop_price.has_value());
    }

    // As FIX's order state matrices have it, an IOC or FOK order that cannot fill is accepted and
    // cancelled, and a filled order opens again when it has something left to fill.
    [[nodiscard]] bool follows_matrices() const { return extras && extras->follows_matrices; }

    // Whether its whole life is one command, of which its owner hears one trade.
    [[nodiscard]] bool is_immediate() const {
        return jxtp::is_immediate(mode) && !is_aside() &&
               !(extras && (extras->instructions.stop_price || extras->instructions.auction ||
                            extras->trades_singly));
    }

    [[nodiscard]] std::span<const std::string> aliases() const {
        return extras ? std::span<const std::string>(extras->aliases)
                      : std::span<const std::string>();
    }

    [[nodiscard]] std::string_view latest_id() const {
        return aliases().empty() ? client_id.view() : aliases().back();
    }

    OrderExtras& with_extras() {
        if (!extras) {
            static_cast<std::unique_ptr<OrderExtras>&>(extras) = std::make_unique<OrderExtras>();
        }
        return *extras;
    }
};

// For an order that will be needed soon, and has not been for long. It may be null.
inline void prefetch(const Order* order) {
    if (order != nullptr) {
        prefetch_line(static_cast<const void*>(&order->level));
        prefetch_line(&order->price);
        prefetch_line(&order->extras);
        prefetch_line(&order->status);
    }
}

static_assert(sizeof(Order) <= 160, "with its place in the index, an open order has 200 bytes");

}  // namespace jxtp
