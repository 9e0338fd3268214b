#include "matching/venue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/auction.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// Waking counts as one.
inline bool has_steps(const Order& order) {
    return order.extras && (!order.extras->steps.empty() || order.extras->wakes);
}

inline std::optional<Expiration> due_time(const Order& order) {
    std::optional<Expiration> due;
    if (has_steps(order) && order.extras->wakes != when_trading_resumes) {
        due = order.extras->wakes ? order.extras->wakes : order.extras->steps.front().due;
    }
    if (order.mode == Mode::gtd) {
        due = std::min(order.expiration, due.value_or(order.expiration));
    }
    return due;
}

inline void release(const Order& resting, Quantity size) {
    resting.position->open[index_of(resting.side)] -= size;
    if (Funding* funding = resting.position->funding) {
        funding->change(resting.side).reduce(resting, size);
    }
}

}  // namespace

Venue::Venue() {
    add_account({.name = std::string(house_name)});
}

InstrumentId Venue::add_instrument(Instrument instrument) {
    const auto id = static_cast<InstrumentId>(markets_.size());
    instrument.id = id;
    instrument_ids_.emplace(instrument.symbol, id);
    for (const auto& [source, name] : instrument.ids) {
        identifiers_.emplace(std::pair(source, name), id);
    }
    if (const std::string priced(instrument.priced_currency()); !priced.empty()) {
        pairs_[priced].emplace(instrument.currency, id);
        pairs_[instrument.currency].emplace(priced, id);
    }
    markets_.emplace_back(std::move(instrument), &nodes_);
    return id;
}

AccountId Venue::add_account(Account account) {
    const auto id = static_cast<AccountId>(members_.size());
    account.id = id;
    account_ids_.emplace(account.name, id);
    has_funded_accounts_ = has_funded_accounts_ || account.is_funded;
    members_.push_back({std::move(account)});
    if (const std::string& currency = members_.back().account.currency; !currency.empty()) {
        cash(id, currency);
    }
    return id;
}

const Market* Venue::pair_of(std::string_view one, std::string_view other) const {
    const auto pairs = pairs_.find(one);
    if (pairs == pairs_.end()) {
        return nullptr;
    }
    const auto found = pairs->second.find(other);
    return found != pairs->second.end() ? &market(found->second) : nullptr;
}

const Instrument* Venue::listed(std::string_view symbol) const {
    const auto found = instrument_ids_.find(symbol);
    return found != instrument_ids_.end() ? &market(found->second).instrument : nullptr;
}

const Instrument* Venue::identified(IdSource source, std::string_view id) const {
    const auto found = identifiers_.find({source, std::string(id)});
    return found != identifiers_.end() ? &market(found->second).instrument : nullptr;
}

Result<InstrumentId> Venue::find_instrument(std::string_view symbol) const {
    if (const auto found = instrument_ids_.find(symbol); found != instrument_ids_.end()) {
        return found->second;
    }
    std::vector<std::string_view> symbols;
    symbols.reserve(markets_.size());
    for (const Market& market : markets_) {
        symbols.emplace_back(market.instrument.symbol);
    }
    const std::string hint =
        symbols.empty() ? "none is" : "the nearest is " + in_quotes(nearest(symbol, symbols));
    return Refusal{Code::unknown_instrument,
                   fmt::format("instrument {} is not listed; {}", in_quotes(symbol), hint)};
}

std::optional<AccountId> Venue::find_account(std::string_view name) const {
    const auto found = account_ids_.find(name);
    return found == account_ids_.end() ? std::nullopt : std::optional(found->second);
}

Position& Venue::position(AccountId account, InstrumentId instrument) {
    Member& member = members_[index_of(account)];
    const auto [found, is_new] = member.positions.try_emplace(instrument);
    Position& position = found->second;
    if (is_new) {
        position.account = &member.account;
        position.instrument = &market(instrument).instrument;
    }
    if (is_new && member.account.is_funded) {
        position.funding = &member.funds.fundings[instrument];
        position.funding->position = &position;
        position.funding->cash = &cash(account, position.instrument->currency);
        member.funds.uses_margin = member.funds.uses_margin || position.instrument->margin;
    }
    return position;
}

CashAccount& Venue::cash(AccountId account, std::string_view currency) {
    Member& member = members_[index_of(account)];
    const std::string name(currency);
    return member.funds.cash.try_emplace(name, CashAccount{{&member.account, name}}).first->second;
}

Order& Venue::new_house_order(const Market& market, const HouseOrder& terms) {
    Order& order = orders_.allocate();
    order.position = &position(house_account, market.instrument.id);
    order.id = terms.id;
    order.priority = counters_.priority;
    order.side = terms.side;
    order.price = terms.price;
    order.quantity = terms.quantity;
    return order;
}

void Venue::rest_house(Market& market, HouseOrder terms, std::span<const HousePlace> places) {
    const auto rest_part = [&](Quantity size) -> Order& {
        Order& part = new_house_order(market, {terms.side, terms.price, size, terms.id});
        rest(part);
        terms.quantity -= size;
        return part;
    };
    if (!position(house_account, market.instrument.id).has_room(terms.side, terms.quantity)) {
        return;
    }
    for (const HousePlace& place :
         std::ranges::equal_range(places, terms.id, {}, &HousePlace::order)) {
        if (place.price == terms.price && !terms.quantity.is_zero()) {
            Order& part = rest_part(std::min(place.size.value_or(terms.quantity), terms.quantity));
            Book::advance(part, place.priority);
            market.house.note_passed(part);
        }
    }
    if (!terms.quantity.is_zero()) {
        rest_part(terms.quantity);
    }
}

void Venue::gather(Market& market, Order& order) {
    std::unique_ptr<Book>& book = market.gathered.at(gathering_of(order));
    if (!book) {
        book = std::make_unique<Book>(&nodes_);
    }
    book->add(order, order.price.value_or(beyond_limits(order.side)));
    order.with_extras().trades_singly = true;
}

void Venue::rest(Order& order) {
    Market& market = this->market(order.instrument().id);
    if (order.is_aside()) {
        if (order.wakes() == when_trading_resumes) {
            market.sleepers.emplace(order.id, &order);
        }
    } else if (order.is_waiting) {
        market.stops.add(order);
    } else if (is_gathered(order)) {
        gather(market, order);
    } else {
        Level& level = market.book.level_for(order.side, order.price.value_or(Price{}));
        order.account().is_house() ? market.house.add(order) : market.house.note_passed(level);
        Book::add(order, level);
    }
    order.position->open[index_of(order.side)] += order.unfilled();
    ++order.position->account->open_orders;
    if (Funding* funding = order.position->funding) {
        funding->change(order.side).add(order);
    }
    schedule(order);
}

void Venue::lift(Order& order) {
    Market& market = this->market(order.instrument().id);
    if (order.account().is_house()) {
        market.house.remove(order);
    }
    if (order.level != nullptr) {
        (is_gathered(order) ? *market.gathered.at(gathering_of(order)) : market.book).remove(order);
    } else if (order.is_waiting && !order.is_aside()) {
        market.stops.remove(order);
    } else if (order.wakes() == when_trading_resumes) {
        market.sleepers.erase(order.id);
    }
    order.position->open[index_of(order.side)] -= order.unfilled();
    --order.position->account->open_orders;
    if (Funding* funding = order.position->funding) {
        funding->change(order.side).remove(order);
    }
    unschedule(order);
}

void Venue::consume(Order& resting, Quantity shown) {
    if (resting.level != nullptr) {
        resting.level->volume -= shown.units;
    }
    release(resting, shown);
}

void Venue::shrink(Order& resting, Quantity by) {
    if (resting.instructions().display) {
        const Quantity hidden = std::min(by, resting.hidden());
        resting.extras->hidden -= hidden;
        release(resting, hidden);
        if (resting.level != nullptr) {
            resting.level->hidden -= hidden.units;
        }
        by -= hidden;
    }
    consume(resting, by);
}

void Venue::hide(Order& resting, Quantity shown) {
    resting.extras->hidden += shown;
    if (resting.level != nullptr) {
        resting.level->volume -= shown.units;
        resting.level->hidden += shown.units;
    }
}

void Venue::set_lifetime(Order& resting, Lifetime lifetime) {
    if (resting.lifetime() != lifetime) {
        unschedule(resting);
        resting.set_lifetime(lifetime);
        schedule(resting);
    }
}

Step Venue::take_step(Order& resting) {
    unschedule(resting);
    std::vector<Step>& steps = resting.extras->steps;
    const Step step = steps.front();
    steps.erase(steps.begin());
    schedule(resting);
    return step;
}

std::optional<DueOrder> Venue::next_due() const {
    std::optional<DueOrder> due;
    if (!agenda_.empty()) {
        due = {agenda_.begin()->first.first, agenda_.begin()->second};
    }
    if (!day_orders_.empty() && (!due || day_orders_.begin()->first <= due->time)) {
        due = {day_orders_.begin()->first, nullptr};
    }
    return due;
}

void Venue::end_day(Expiration time) {
    day_orders_.erase(time);
    for (const Member& member : members_) {
        for (Order* order : orders_.open_orders(member.account.id)) {
            if (order->is_day && due_time(*order) == time) {
                agenda_.emplace(std::pair(time, order->id), order);
            }
        }
    }
}

void Venue::schedule(Order& order) {
    const std::optional<Expiration> due = due_time(order);
    scripted_orders_ += has_steps(order) ? 1 : 0;
    if (order.is_day && due == order.expiration) {
        ++day_orders_[order.expiration];
    } else if (due) {
        agenda_.emplace(std::pair(*due, order.id), &order);
    }
}

void Venue::unschedule(const Order& order) {
    const std::optional<Expiration> due = due_time(order);
    scripted_orders_ -= has_steps(order) ? 1 : 0;
    if (due && agenda_.erase({*due, order.id}) == 0 && --day_orders_.at(*due) == 0) {
        day_orders_.erase(*due);
    }
}

}  // namespace jxtp
