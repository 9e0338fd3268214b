#include "matching/restore.hpp"

#include <map>
#include <set>

#include "matching/saved_state.hpp"

namespace jxtp {
namespace {

std::optional<std::pair<RequestKind, std::string_view>> request_of(const Order& order) {
    const Pending* request = order.pending();
    return request != nullptr
               ? std::optional(std::pair(request->kind, std::string_view(request->new_id)))
               : std::nullopt;
}

class Restoration {
public:
    Restoration(Matcher& matcher, const Restore& command)
        : matcher_(matcher),
          venue_(matcher.venue()),
          only_(command.account),
          saved_(command.state),
          snapshot_(command.snapshot) {
        for (const Order& order : saved_.orders) {
            saved_orders_.emplace(order.id, &order);
        }
        for (const Position& position : saved_.positions) {
            saved_positions_.emplace(std::pair(position.account->id, position.instrument->id),
                                     &position);
        }
    }

    void run() {
        matcher_.chronicle().add(Restored{!only_, snapshot_});
        for (std::size_t index = 0; index < venue_.account_count(); ++index) {
            const auto account = static_cast<AccountId>(index);
            if (only_.value_or(account) == account) {
                remove_orders(account);
                set_positions(account);
                matcher_.treasury().forget_cash(account);
            }
        }
        for (const SavedCash& cash : saved_.cash) {
            matcher_.treasury().restore(cash);
        }
        for (const SavedMarket& saved : saved_.markets) {
            matcher_.quote_house(venue_.market(saved.instrument), {});
        }
        for (const Order& saved : saved_.orders) {
            put_back(saved);
        }
        for (const SavedMarket& saved : saved_.markets) {
            Market& market = venue_.market(saved.instrument);
            saved.put_into(market);
            const bool is_recorded = market.has_depth() && !market.state.is_frozen();
            matcher_.quote_house(
                market, saved.house_orders, saved.house_places,
                is_recorded ? Matcher::Crossing::waits : Matcher::Crossing::is_left_out);
            if (!is_recorded) {
                market.waiting_house_orders = saved.waiting_house_orders;
            }
            matcher_.chronicle().note_state(market);
        }
    }

private:
    // An order that comes back is not cancelled, and one that comes back as it is needs no word.
    void remove_orders(AccountId account) {
        for (Order* order : venue_.orders().open_orders(account)) {
            const auto found = saved_orders_.find(order->id);
            if (found == saved_orders_.end()) {
                matcher_.cancel(*order, CancelReason::reset);
                continue;
            }
            const Order& saved = *found->second;
            tethers_.emplace(order->id, order->tether());
            const auto terms = [](const Order& each) {
                return std::tuple(each.price, each.quantity, each.filled, each.is_held,
                                  each.is_waiting, each.instructions().stop_price,
                                  each.instructions().display, each.lifetime(), each.wakes(),
                                  request_of(each));
            };
            if (order->pending() != nullptr && request_of(saved) != request_of(*order)) {
                overtaken_.emplace(order->id, order->extras->pending);
            }
            if (terms(saved) == terms(*order)) {
                unchanged_.insert(order->id);
            }
            venue_.lift(*order);
            venue_.orders().note_finished(*order);
        }
        venue_.orders().free_ids(account);
    }

    void set_positions(AccountId account) {
        for (const auto& [instrument, position] : venue_.positions(account)) {
            const auto saved = saved_positions_.find({account, instrument});
            matcher_.set_position(saved != saved_positions_.end()
                                      ? *saved->second
                                      : Position{position.account, position.instrument});
        }
    }

    // Its client waits for an answer, which the order as it was saved knows nothing of.
    void refuse_overtaken_request(const Order& order) {
        if (const auto request = overtaken_.find(order.id); request != overtaken_.end()) {
            Chronicle& chronicle = matcher_.chronicle();
            const auto refusal =
                std::make_shared<const Refusal>(Refusal{Code::by_rule, "a snapshot was restored"});
            chronicle.add(
                Decided{state_of(order), chronicle.keep(request->second), chronicle.keep(refusal)});
        }
    }

    void put_back(const Order& saved) {
        Order& order = venue_.orders().allocate();
        order = saved;
        // The database does not say to which connection.
        if (const auto live = tethers_.find(order.id); live != tethers_.end() && order.extras) {
            order.extras->tether = live->second;
        }
        if (order.is_immediate()) {  // a market order that waited for an auction
            order.with_extras().trades_singly = true;
        }
        venue_.orders().index(order);
        matcher_.touch(order.instrument().id);
        refuse_overtaken_request(order);
        if (!only_) {
            venue_.rest(order);
            if (!unchanged_.contains(order.id)) {
                matcher_.chronicle().announce(order);
            }
            return;
        }
        // The others have traded on, so the order queues behind theirs, or trades with them. It is
        // held instead if it must not trade, because its time has passed or the market is not open.
        const bool has_expired =
            order.mode == Mode::gtd && order.expiration <= whole_milliseconds(matcher_.now());
        const Market& market = venue_.market(order.instrument().id);
        const bool would_trade = !order.is_waiting && !order.is_suspended &&
                                 !order.instructions().auction &&
                                 market.book.is_reached_by(order.side, order.price);
        order.is_held =
            order.is_held || has_expired || (!market.state.takes_orders() && would_trade);
        matcher_.enter(order);
        if (order.is_open()) {
            matcher_.chronicle().announce(order);
        }
    }

    Matcher& matcher_;
    Venue& venue_;
    std::optional<AccountId> only_;
    const SavedState& saved_;
    std::string_view snapshot_;
    std::map<OrderId, const Order*> saved_orders_;
    std::map<OrderId, Tether> tethers_;
    std::map<std::pair<AccountId, InstrumentId>, const Position*> saved_positions_;
    std::map<OrderId, std::shared_ptr<const Pending>> overtaken_;
    std::set<OrderId> unchanged_;
};

}  // namespace

void restore(Matcher& matcher, const Restore& command) {
    Restoration(matcher, command).run();
}

}  // namespace jxtp
