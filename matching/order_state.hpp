// An order at one moment, as events carry it.
#pragma once

#include "matching/order.hpp"

namespace jxtp {

// Later changes to the order do not show in it. Its text holds until the next command.
struct OrderState {
    const Account* account = nullptr;
    const Instrument* instrument = nullptr;
    OrderId id{};
    ClientId client_id{};
    std::optional<Price> price{};
    Quantity quantity{};
    Quantity filled{};
    Int128 filled_value = 0;
    std::int64_t priority = 0;
    Timestamp created{};
    Timestamp updated{};
    Expiration expiration{};
    std::uint32_t session = 0;
    Side side = Side::buy;
    Mode mode = Mode::gtc;
    OrderStatus status = OrderStatus::accepted;
    std::optional<CancelReason> cancel_reason{};
    bool is_day = false;
    bool is_held = false;
    bool is_waiting = false;
    bool is_immediate = false;
    bool is_tethered = false;
    bool follows_matrices = false;

    Instructions instructions{};
    Quantity hidden{};
    std::string_view alias{};  // the latest
    std::string_view echo{};
    const Refusal* rejection = nullptr;
    const Pending* pending = nullptr;
    const OrderNotes* notes = nullptr;
    const OrderCosts* costs = nullptr;
    std::optional<Expiration> wakes{};
    std::optional<Renewal> renewal{};
    std::span<const Step> steps{};  // only in the order's last event of a command

    [[nodiscard]] bool is_open() const { return status == OrderStatus::accepted; }
};

[[nodiscard]] inline OrderState state_of(const Order& order) {
    OrderState state{.account = &order.account(),
                     .instrument = &order.instrument(),
                     .id = order.id,
                     .client_id = {order.client_id.view(), order.client_id_is_number},
                     .price = order.price,
                     .quantity = order.quantity,
                     .filled = order.filled,
                     .filled_value = order.filled_value,
                     .priority = order.priority,
                     .created = order.created,
                     .updated = order.updated,
                     .expiration = order.expiration,
                     .session = order.session,
                     .side = order.side,
                     .mode = order.mode,
                     .status = order.is_open() && order.unfilled().is_zero() ? OrderStatus::filled
                                                                             : order.status,
                     .cancel_reason = order.cancel_reason,
                     .is_day = order.is_day,
                     .is_held = order.is_held,
                     .is_waiting = order.is_waiting,
                     .is_immediate = order.is_immediate()};
    if (const OrderExtras* extras = order.extras.get()) {
        state.is_tethered = extras->tether.has_value();
        state.instructions = extras->instructions;
        state.hidden = extras->hidden;
        state.alias = extras->aliases.empty() ? std::string_view() : extras->aliases.back();
        state.echo = extras->echo;
        state.follows_matrices = extras->follows_matrices;
        state.pending = extras->pending.get();
        state.notes = extras->notes.get();
        state.costs = extras->costs.get();
        state.wakes = state.is_open() ? extras->wakes : std::nullopt;
        state.renewal = extras->renewal;
        state.rejection = order.status == OrderStatus::rejected ? &extras->rejection : nullptr;
    }
    return state;
}

}  // namespace jxtp
