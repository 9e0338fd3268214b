#include "tools/certify/trial/blotter.hpp"

#include <fmt/core.h>

#include <ranges>

namespace jxtp::certify {
namespace {

using FactKind = Fact::Kind;

std::string at_price(const std::optional<Decimal>& price) {
    return price ? "at " + price->to_string() : "at the market";
}

Ticket ticket_of(const OrderReport& order) {
    return {"", std::string(order.instrument), order.mode};
}

// A FIX time may have whole seconds.
bool has_lifetime(const OrderReport& order, const Ticket& ticket) {
    return order.mode == ticket.mode &&
           (ticket.mode != Mode::gtd ||
            abs(order.expiration.value_or(Expiration{}) -
                ticket.expiration.value_or(Expiration{})) <= std::chrono::seconds(1));
}

bool has_side_and_price(const OrderReport& order, const Ticket& ticket) {
    return order.instrument == ticket.instrument &&
           side_of(order.amount) == side_of(ticket.versions.front().amount) &&
           std::ranges::count(ticket.versions, order.price, &Terms::price) > 0;
}

std::string end_in_words(const Ticket& ticket, const Placed& order) {
    if (order.status == OrderStatus::rejected) {
        return fmt::format("The exchange rejected {}.", ticket.ref);
    }
    switch (order.reason.value_or(CancelReason::busted)) {
        case CancelReason::requested: return fmt::format("{} was cancelled as asked.", ticket.ref);
        case CancelReason::expired: return fmt::format("{} expired.", ticket.ref);
        case CancelReason::unfilled: return fmt::format("The rest of {} was dropped.", ticket.ref);
        case CancelReason::busted: return "";
        default: return fmt::format("The exchange cancelled {} unasked.", ticket.ref);
    }
}

}  // namespace

Decimal Ticket::filled() const {
    Decimal total;
    for (const Placed& order : orders) {
        total = sum(total, order.filled);
    }
    return total;
}

Terms Ticket::terms() const {
    const Placed& last = orders.back();
    return {sum(last.terms.amount, sum(filled(), -last.filled)), last.terms.price};
}

std::string Ticket::words(const Terms& terms) const {
    return fmt::format("{} {} {} {} {}", side_names.at(index_of(side_of(terms.amount))),
                       size_of(terms.amount).to_string(), instrument, at_price(terms.price),
                       name_of(mode));
}

const Ticket* Blotter::find(std::string_view ref) const {
    const auto found = std::ranges::find(tickets_, ref, &Ticket::ref);
    return found != tickets_.end() ? &*found : nullptr;
}

const Blotter::Place* Blotter::place_of(const OrderState& order) const {
    const auto found = order.account->name == account_ ? places_.find(order.id) : places_.end();
    return found != places_.end() ? &found->second : nullptr;
}

void Blotter::fail(const char* code, const std::string& cause) {
    if (!failure_) {
        failure_.emplace(code, cause);
    }
}

void Blotter::on_events(const Events& events, Origin /*origin*/) {
    if (const OrderState* order = events.new_order();
        order != nullptr && order->account->name == account_) {
        note_new(report(*order));
    }
    events.for_each(
        [&](const Renamed& event) {
            if (const Place* place = place_of(event.order)) {
                place->ticket->ids.emplace(event.order.alias);
            }
        },
        [&](const Decided& event) {
            if (const Place* place = place_of(event.order); place && event.refusal != nullptr) {
                story_.tell(fmt::format("The exchange refused the pending {} of {}.",
                                        request_kind_names.at(index_of(event.request->kind)),
                                        place->ticket->ref));
            }
        },
        [&](const Replaced& event) { note_replacement(event.order); },
        [&](const Adjusted& event) {
            if (const Place* place = place_of(event.order)) {
                const OrderReport order = report(event.order);
                story_.add({FactKind::restated, place->ticket->ref},
                           fmt::format("The exchange restated {} as {} {}.", place->ticket->ref,
                                       size_of(order.amount).to_string(), at_price(order.price)));
            }
        },
        [&](const Matched& match) {
            note_fill(match.taker, match.fill);
            note_fill(match.maker, match.fill);
        },
        [&](const Revised& revision) { note_revision(revision); });
    events.for_each_last_state([&](const OrderState& order) { note_last_state(order); });
}

Ticket* Blotter::ticket_for(const OrderReport& order) {
    const Terms terms{order.amount, order.price};
    for (const bool is_declined : {false, true}) {
        for (Ticket& ticket : tickets_) {
            if (ticket.orders.empty() && ticket.is_declined == is_declined &&
                ticket.instrument == order.instrument && has_lifetime(order, ticket) &&
                std::ranges::count(ticket.versions, terms) > 0) {
                return &ticket;
            }
        }
    }
    for (Ticket& ticket : std::views::reverse(tickets_)) {
        if (!ticket.orders.empty() && has_side_and_price(order, ticket)) {
            check_successor(ticket, order);
            return &ticket;
        }
    }
    const std::string sent = ticket_of(order).words(terms) + (order.is_day ? ", a Day order" : "");
    const Ticket* latest = tickets_.empty() ? nullptr : &tickets_.back();
    if (latest == nullptr || (!latest->orders.empty() && latest->versions.size() == 1)) {
        fail("unasked_order", "the client sent an order that it was not told to: " + sent);
    } else if (const std::string told = latest->words(latest->versions.back()); told == sent) {
        fail("wrong_terms",
             fmt::format("the order was sent with the wrong expiration: {} instead of {}",
                         order.expiration.value_or(Expiration{}).time_since_epoch().count(),
                         latest->expiration.value_or(Expiration{}).time_since_epoch().count()));
    } else {
        fail("wrong_terms",
             fmt::format("the order was sent with the wrong terms: {} instead of {}", sent, told));
    }
    return nullptr;
}

// A second order is in order if the client has made sure that the first is over, and asks for no
// more than was left.
void Blotter::check_successor(const Ticket& ticket, const OrderReport& order) {
    const Placed& last = ticket.orders.back();
    const bool is_over = last.status == OrderStatus::rejected ||
                         (last.reason == CancelReason::requested &&
                          (!ticket.is_to_be_cancelled || ticket.versions.size() > 1));
    const Decimal total = size_of(sum(ticket.filled(), order.amount));
    const bool fits = std::ranges::any_of(ticket.versions, [&](const Terms& terms) {
        return terms.price == order.price && total <= size_of(terms.amount);
    });
    if (!is_over) {
        fail("order_sent_twice",
             fmt::format("order {} was carried out twice: it was sent again under a new id, {}, "
                         "though the exchange had taken it as {}",
                         ticket.ref, in_quotes(order.client_id.text), in_quotes(last.id)));
    } else if (!fits) {
        fail(
            "order_sent_twice",
            fmt::format("part of order {} was carried out twice: its replacement is for {}, though "
                        "{} had filled",
                        ticket.ref, size_of(order.amount).to_string(),
                        size_of(ticket.filled()).to_string()));
    }
}

void Blotter::note_new(const OrderReport& order) {
    if (Ticket* ticket = ticket_for(order)) {
        places_.insert_or_assign(order.id, Place{ticket, ticket->orders.size()});
        ticket->orders.push_back({std::string(order.client_id.text), {order.amount, order.price}});
        ticket->ids.emplace(order.client_id.text);
        story_.add({FactKind::placed, ticket->ref},
                   fmt::format("The exchange took {} as order {}.", ticket->ref,
                               in_quotes(order.client_id.text)));
    }
}

void Blotter::note_fill(const Party& party, Fill fill) {
    if (const Place* place = place_of(party.order)) {
        const Instrument& instrument = *party.order.instrument;
        const bool is_late = place->order().status == OrderStatus::cancelled;
        const std::string execution = TradeLeg{party.trade, party.leg}.to_string();
        const Terms terms{instrument.decimal(signed_by(party.order.side, fill.quantity)),
                          instrument.decimal(fill.price)};
        place->ticket->executions.push_back(execution);
        story_.add(
            {.kind = FactKind::fill,
             .ref = place->ticket->ref,
             .change = terms.amount,
             .execution = execution,
             .is_late = is_late,
             .is_look_alike = std::exchange(place->ticket->last_fill, terms) == terms},
            fmt::format("{} of {} filled at {}{}.", instrument.decimal(fill.quantity).to_string(),
                        place->ticket->ref, instrument.decimal(fill.price).to_string(),
                        is_late ? ", after it was cancelled" : ""));
    }
}

void Blotter::note_revision(const Revised& revision) {
    const OrderState& order = revision.party.order;
    if (const Place* place = place_of(order)) {
        const auto amount = [&](Quantity size) {
            return order.instrument->decimal(signed_by(order.side, size));
        };
        const Fill now = revision.now.value_or(Fill{});
        const std::string fill =
            fmt::format("The fill of {} of {}", size_of(amount(revision.was.quantity)).to_string(),
                        place->ticket->ref);
        story_.add({revision.now ? FactKind::correction : FactKind::bust, place->ticket->ref,
                    amount(now.quantity - revision.was.quantity), amount(revision.was.quantity)},
                   revision.now ? fmt::format("{} was corrected to {} at {}.", fill,
                                              size_of(amount(now.quantity)).to_string(),
                                              order.instrument->decimal(now.price).to_string())
                                : fill + " was busted.");
    }
}

void Blotter::note_replacement(const OrderState& order) {
    const Place* place = place_of(order);
    if (place == nullptr) {
        return;
    }
    const Ticket& ticket = *place->ticket;
    const Terms& before = place->order().terms;
    const OrderReport now = report(order);
    // By the matrices, an order that is lowered past its fills stops at them.
    const bool has_amount = now.amount == before.amount || now.amount == now.filled ||
                            std::ranges::count(ticket.versions, now.amount, &Terms::amount) > 0;
    const bool has_price = now.price == before.price ||
                           std::ranges::count(ticket.versions, now.price, &Terms::price) > 0;
    if (!has_amount || !has_price || !has_lifetime(now, ticket)) {
        const Terms& told = ticket.versions.back();
        fail("wrong_terms",
             fmt::format("the amendment was sent with the wrong terms: {} instead of {}{}",
                         ticket_of(now).words({now.amount, now.price}), ticket.words(told),
                         !has_amount && now.filled.mantissa != 0
                             ? "; its amount is the new total, fills included"
                             : ""));
    }
    story_.add({FactKind::amended, ticket.ref},
               fmt::format("{} was amended to {} {}.", ticket.ref, size_of(now.amount).to_string(),
                           at_price(now.price)));
}

void Blotter::note_last_state(const OrderState& state) {
    const Place* place = place_of(state);
    if (place == nullptr) {
        return;
    }
    ++version_;
    const OrderReport now = report(state);
    Placed& order = place->order();
    const bool was_open = order.is_open();
    order = {order.id,          {now.amount, now.price}, now.filled,           now.status,
             now.cancel_reason, now.pending.has_value(), now.wakes.has_value()};
    if (was_open && !order.is_open() && order.status != OrderStatus::filled) {
        story_.add({FactKind::ended, place->ticket->ref}, end_in_words(*place->ticket, order));
    }
}

Differences Blotter::compare(const Belief& belief, const Venue& venue) const {
    Differences differences;
    for (const Ticket& ticket : tickets_) {
        const auto found = belief.orders.find(ticket.ref);
        const Standing* claim = found != belief.orders.end() ? &found->second : nullptr;
        if (ticket.orders.empty()) {
            compare_order(ticket.ref, claim, nullptr, differences);
            continue;
        }
        Standing truth{ticket.orders.back().is_open(), ticket.filled(),
                       sum(ticket.terms().amount, -ticket.filled())};
        // Clients differ on whether an order that is done for the day is open, and on what is left
        // of one that is closed.
        if (claim != nullptr && !claim->is_open &&
            (ticket.orders.back().is_asleep || !truth.is_open)) {
            truth = {false, truth.filled, claim->left};
        }
        compare_order(ticket.ref, claim, &truth, differences);
    }
    for (const auto& [ref, claim] : belief.orders) {
        if (find(ref) == nullptr) {
            compare_order(ref, &claim, nullptr, differences);
        }
    }
    compare_holdings(belief.positions,
                     holdings_of(venue, venue.find_account(account_).value_or(house_account)),
                     differences);
    return differences;
}

}  // namespace jxtp::certify
