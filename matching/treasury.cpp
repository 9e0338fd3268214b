// The treasury's bookkeeping and valuation.
#include "matching/treasury.hpp"

#include "matching/balances.hpp"

namespace jxtp {
namespace {

// Without a mark, a position is worth what it cost.
Valuation valuation_of(const Position& position, std::optional<Decimal> mark) {
    if (position.amount.is_zero()) {
        return {};
    }
    const Instrument& instrument = *position.instrument;
    const int places = instrument.profit_decimals();
    if (mark && instrument.margin) {
        const Decimal size{mark->mantissa * magnitude(position.amount.units),
                           mark->scale + instrument.lot.scale};
        return {.unrealized = position.unrealized(*mark).rounded(places),
                .margin = instrument.portion(size, instrument.margin->initial),
                .maintenance = instrument.portion(size, instrument.margin->maintenance)};
    }
    const Money value = mark ? position.value(*mark) : instrument.multiplied(position.cost);
    if (!instrument.margin) {
        return {.paid = value.rounded(places)};
    }
    const Money size = value.is_negative() ? -value : value;
    return {.margin = size.times(instrument.margin->initial, places),
            .maintenance = size.times(instrument.margin->maintenance, places)};
}

}  // namespace

Treasury::Treasury(Venue& venue, Chronicle& chronicle) : venue_(venue), chronicle_(chronicle) {
    for (std::size_t index = 0; index < venue.account_count(); ++index) {
        Funds& funds = venue.funds(static_cast<AccountId>(index));
        for (auto& [instrument, funding] : funds.fundings) {
            revalue(funding);
            update_reserved(funding);
        }
        for (auto& [currency, cash] : funds.cash) {
            cash.is_changed = false;
        }
    }
}

Treasury::Followers& Treasury::followers_of(InstrumentId instrument) {
    if (index_of(instrument) >= followers_.size()) {
        followers_.resize(venue_.markets().size());
    }
    return followers_[index_of(instrument)];
}

void Treasury::plan_review(AccountId account) {
    if (!std::exchange(venue_.funds(account).is_to_be_reviewed, true)) {
        to_review_.push_back(account);
    }
}

void Treasury::note_change(CashAccount& cash) {
    cash.is_changed = true;
    plan_review(cash.account->id);
}

void Treasury::give_id(CashAccount& cash) {
    cash.id = cash.id != 0 ? cash.id : ++venue_.counters().cash_account;
    note_change(cash);
}

void Treasury::book(CashAccount& cash, EntryKind kind, const Money& amount, const Money& fee,
                    TradeId trade, std::string_view instrument) {
    give_id(cash);
    if (amount.is_zero() && fee.is_zero()) {
        return;
    }
    cash.cash += amount - fee;
    cash.fees += fee;
    const std::int64_t id = venue_.counters().ledger_entry + 1;
    venue_.counters().ledger_entry += Movement::ids;
    chronicle_.add(CashMoved{{{id, cash.account->name, cash.currency, kind, amount, trade,
                               instrument, chronicle_.time()},
                              fee}});
}

void Treasury::book_trade(const Position& position, TradeId trade, const Money& gain,
                          const Money& fee) {
    const Instrument& instrument = *position.instrument;
    book(*position.funding->cash, instrument.margin ? EntryKind::profit : EntryKind::trade, gain,
         fee, trade, instrument.symbol);
}

void Treasury::forget_cash(AccountId account) {
    Funds& funds = venue_.funds(account);
    funds.is_liquidating = false;
    for (auto& [instrument, funding] : funds.fundings) {
        restored_.push_back(&funding);
    }
    for (auto& [currency, cash] : funds.cash) {
        if (!cash.is_blank()) {
            note_change(cash);
        }
        static_cast<SavedCash&>(cash) = {cash.account, currency};
    }
}

void Treasury::restore(const SavedCash& saved) {
    CashAccount& cash = venue_.cash(saved.account->id, saved.currency);
    if (saved.id == 0) {
        book(cash, EntryKind::opening, saved.cash);
        return;
    }
    static_cast<SavedCash&>(cash) = saved;
    note_change(cash);
}

void Treasury::revalue(Funding& funding) {
    const Position& position = *funding.position;
    const InstrumentId instrument = position.instrument->id;
    const AccountId account = position.account->id;
    const std::optional<Decimal> mark = venue_.market(instrument).mark_price();
    if (!std::exchange(funding.is_stale, false) && (mark == funding.mark || !funding.is_held)) {
        return;
    }
    const Valuation now = valuation_of(position, mark);
    for (const auto sum :
         {&Valuation::paid, &Valuation::unrealized, &Valuation::margin, &Valuation::maintenance}) {
        funding.cash->held.*sum += now.*sum - funding.held.*sum;
    }
    funding.held = now;
    funding.mark = mark;
    Funds& funds = venue_.funds(account);
    if (funding.is_held == position.amount.is_zero()) {
        funding.is_held = !funding.is_held;
        funds.holdings += funding.is_held ? 1 : -1;
        auto& holders = followers_of(instrument).holders;
        funding.is_held ? static_cast<void>(holders.emplace(account, &funding))
                        : static_cast<void>(holders.erase(account));
    }
    if (funds.is_liquidating) {
        plan_closing(position);
    }
    if (funds.uses_margin) {
        plan_review(account);
    }
}

Money Treasury::reserved_by(Funding& funding) {
    const Position& position = *funding.position;
    const Instrument& instrument = *position.instrument;
    Money reserved;
    for (const Side side : {Side::buy, Side::sell}) {
        Reservations& orders = funding.orders.at(index_of(side));
        const Quantity closed = instrument.margin ? reducible(position, side) : Quantity{};
        reserved += cost_to_open(instrument, side, orders.beyond(closed)) + orders.fees();
    }
    return reserved;
}

void Treasury::update_reserved(Funding& funding) {
    if (!std::exchange(funding.has_new_orders, false)) {
        return;
    }
    if (const Money reserved = reserved_by(funding); reserved != funding.reserved) {
        funding.cash->reserved += reserved - funding.reserved;
        funding.reserved = reserved;
        note_change(*funding.cash);
    }
}

void Treasury::follow_mark(InstrumentId instrument) {
    Followers& followers = followers_of(instrument);
    const std::optional<Decimal> mark = venue_.market(instrument).mark_price();
    if (std::exchange(followers.mark, mark) == mark) {
        return;
    }
    // A holder whose position has just closed leaves the list on the way.
    for (auto holder = followers.holders.begin(); holder != followers.holders.end();) {
        revalue(*(holder++)->second);
    }
    for (const AccountId account : followers.converters) {
        plan_review(account);
    }
}

void Treasury::conclude() {
    const Events& events = chronicle_.events();
    const auto update_for = [&](const OrderState& order) {
        if (order.account->is_funded) {
            update_reserved(venue_.funds(order.account->id).fundings.at(order.instrument->id));
        }
    };
    events.for_each([&](const Ended& event) { update_for(event.order); },
                    [&](const Restated& event) { update_for(event.order); },
                    [&](const LeftOpen& event) { update_for(event.order); },
                    [&](const PositionChanged& event) {
                        if (Funding* funding = event.position.funding) {
                            revalue(*funding);
                            update_reserved(*funding);
                            note_change(*funding->cash);
                        }
                        follow_mark(event.position.instrument->id);
                    },
                    [&](const Printed& event) { follow_mark(event.instrument->id); },
                    [&](const BookChanged& event) { follow_mark(event.instrument); },
                    [&](const MarketChanged& event) { retry_closing(event.instrument); });
    // An order that is restored as it was has no event.
    for (Funding* funding : restored_) {
        update_reserved(*funding);
    }
    restored_.clear();
    for (const AccountId account : to_review_) {
        if (calls_for_margin_) {
            review(account);
        }
        tell_balances(account);
    }
    for (const CashAccount* cash : called_) {
        chronicle_.add(MarginCalled{cash, balance_of(venue_, *cash)});
    }
    called_.clear();
    paid_in_.reset();
    if (calls_for_margin_) {
        for (const AccountId account : to_review_) {
            venue_.funds(account).is_to_be_reviewed = false;
        }
        to_review_.clear();
    }
}

// The account's own currency comes last, and whenever another has changed.
void Treasury::tell_balances(AccountId account) {
    CashAccount* own = nullptr;
    bool has_told = false;
    for (auto& [currency, cash] : venue_.funds(account).cash) {
        if (currency == cash.account->currency) {
            own = &cash;
        } else if (std::exchange(cash.is_changed, false)) {
            chronicle_.add(BalanceChanged{&cash, balance_of(venue_, cash)});
            has_told = true;
        }
    }
    if (own != nullptr && (std::exchange(own->is_changed, false) || has_told)) {
        chronicle_.add(BalanceChanged{own, balance_of(venue_, *own)});
    }
}

}  // namespace jxtp
