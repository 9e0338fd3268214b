// An order that the exchange has accepted.
#pragma once

#include <optional>
#include <string>

#include "matching/position.hpp"
#include "matching/types.hpp"

namespace jxtp {

// The owner's name for an order. The text alone identifies it; the flag says how to echo it.
struct ClientId {
    std::string_view text;
    bool is_number = false;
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

    OrderId id{};               // the house's orders have none
    std::int64_t priority = 0;  // lower is further ahead at the same price
    Timestamp created;
    Timestamp updated;
    Expiration expiration;  // for GTD alone
    std::string client_id;
    bool client_id_is_number = false;
    Side side = Side::buy;
    Mode mode = Mode::gtc;
    OrderStatus status = OrderStatus::accepted;
    std::optional<CancelReason> cancel_reason;

    [[nodiscard]] const Account& account() const { return *position->account; }
    [[nodiscard]] const Instrument& instrument() const { return *position->instrument; }
    [[nodiscard]] Quantity unfilled() const { return quantity - filled; }
    [[nodiscard]] bool is_open() const { return status == OrderStatus::accepted; }
};

}  // namespace jxtp
