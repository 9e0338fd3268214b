// An order that the exchange has accepted.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "matching/instructions.hpp"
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

// One of the house's orders. Its id need differ only from the house's others in that market.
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

// The connection whose end cancels an order.
using Tether = std::optional<std::int64_t>;

// Stands for any connection from before the start.
constexpr std::int64_t earlier_connection = 0;

// What few orders have, kept apart so that the others stay small.
struct OrderExtras {
    std::vector<Step> steps;           // still to come, in time order
    Refusal rejection{};               // if the desk has rejected it
    std::vector<std::string> aliases;  // the ids that replacements and a cancel gave it, in order
    std::string echo;                  // what its gateway repeats in every report
    Instructions instructions;
    Quantity hidden;  // the part of an iceberg's unfilled quantity that the book does not show
    Tether tether;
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
    bool is_day : 1 = false;      // a GTD order that asked for the end of the day
    bool is_held : 1 = false;     // kept out of the book, for a script or the desk to decide
    bool is_waiting : 1 = false;  // a stop that has not been triggered
    bool is_changed : 1 = false;  // these three are the matcher's notes for the current command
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

    // Whether its whole life is one command, of which its owner hears one trade.
    [[nodiscard]] bool is_immediate() const {
        return jxtp::is_immediate(mode) && !is_held && !instructions().stop_price;
    }

    [[nodiscard]] std::span<const std::string> aliases() const {
        return extras ? std::span<const std::string>(extras->aliases)
                      : std::span<const std::string>();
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
