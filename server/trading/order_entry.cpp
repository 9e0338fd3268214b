#include "server/trading/order_entry.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

Subject subject_of_order(MessageType type, const Order* order) {
    if (order == nullptr || !order->is_open()) {
        return {type};
    }
    const OrderReport terms = report(*order);
    return {type, terms.instrument, terms.mode, terms.amount, terms.price};
}

// Nobody sends an order again after longer than this.
constexpr std::chrono::milliseconds longest_patience = std::chrono::minutes(1);

std::uint64_t hash_of_terms(const NewOrder& order) {
    const auto text = [](const std::optional<Decimal>& value) {
        return value ? value->to_string() : "";
    };
    return hash_bytes(index_of(order.mode),
                      fmt::format("{} {} {} {}", order.amount.to_string(), text(order.price),
                                  text(order.instructions.stop_price), order.instrument));
}

}  // namespace

Subject subject_of(const NewOrder& order, const Venue& /*venue*/) {
    return {MessageType::order, order.instrument, order.mode, order.amount, order.price};
}

Subject subject_of(const CancelOrder& cancel, const Venue& venue) {
    return subject_of_order(MessageType::cancel, venue.orders().find(cancel.account, cancel.order));
}

Subject subject_of(const AmendOrder& amendment, const Venue& venue) {
    Subject subject = subject_of_order(MessageType::amend,
                                       venue.orders().find(amendment.account, amendment.order));
    subject.amount = amendment.changes.amount ? amendment.changes.amount : subject.amount;
    subject.price = amendment.changes.price ? amendment.changes.price : subject.price;
    return subject;
}

Subject subject_of(const CancelAll& cancel, const Venue& /*venue*/) {
    return {MessageType::cancel, cancel.instrument.value_or("")};
}

void OrderEntry::note_login(AccountId account, bool cancels_on_disconnect) {
    cancels_on_disconnect_ =
        cancels_on_disconnect || sequencer_.directory().account(account).cancels_on_disconnect;
    is_drop_copy_ = !sequencer_.directory().account(account).copies.empty();
    client_.note_login(account);
}

std::optional<Refusal> OrderEntry::submit(NewOrder order, const Verdict& verdict) {
    if (verdict.refusal != nullptr) {
        return *verdict.refusal;
    }
    if (is_drop_copy_) {
        return Refusal{Code::risk_limit, "the account is a drop copy, which cannot trade"};
    }
    if (sequencer_.settings().any_instrument) {
        if (std::optional<Refusal> refusal =
                sequencer_.control(PrepareForOrder{order.instrument, order.price, order.amount})) {
            return refusal;
        }
    }
    if (verdict.script != nullptr) {
        order.script = *verdict.script;
    }
    order.tether = tether_order();
    order.pause = std::max(order.pause, verdict.pause);
    const AccountId account = order.account;
    const std::optional<ClientId> id = order.id;
    const std::string_view symbol = order.instrument;
    std::optional<Refusal> refusal = sequencer_.execute(std::move(order), {&client_});
    if (refusal && refusal->code == Code::halted) {
        check_for_halt(symbol);
    }
    if (!refusal && verdict.follow_up != nullptr) {
        plan(*verdict.follow_up, account,
             id ? std::string(id->text) : std::to_string(sequencer_.venue().counters().client_id));
    }
    return refusal;
}

void OrderEntry::check_for_halt(std::string_view symbol) {
    const Instrument* instrument = sequencer_.venue().listed(symbol);
    if (instrument != nullptr && sequencer_.venue().market(instrument->id).state.is_halted()) {
        client_.record().report(
            Mistake::order_in_halt,
            fmt::format("the order came while {} was halted; subscribers to its market data are "
                        "told when a halt begins and ends",
                        instrument->symbol),
            Severity::warning);
    }
}

void OrderEntry::check_for_duplicate(const NewOrder& order) {
    UnansweredOrders& unanswered = client_.board().findings.unanswered();
    const SteadyTime now = sequencer_.machine().steady_time();
    const std::uint64_t terms = hash_of_terms(order);
    const std::string_view id = order.id.value_or(ClientId{}).text;
    const auto is_pending = [&](std::string_view name) {
        const Order* found = sequencer_.venue().orders().find(order.account, name);
        return found != nullptr && found->pending() != nullptr;
    };
    if (const auto* first = unanswered.find(order.account, terms, now);
        first != nullptr && (id.empty() || id != first->id) &&
        (!first->is_pending || is_pending(first->id))) {
        client_.record().report(
            Mistake::duplicate_order,
            fmt::format("the order has the same terms as {}, which is still unanswered, so both "
                        "may be carried out; ask for its status, or send it again with its own id",
                        first->id.empty() ? "an earlier one" : "order " + in_quotes(first->id)),
            Severity::warning);
    }
    const ServedRequest& request = client_.record().request();
    if (request.is_unanswered || request.lateness.count() != 0) {
        const auto wait =
            request.is_unanswered ? longest_patience : std::min(request.lateness, longest_patience);
        unanswered.add(
            order.account, terms,
            {std::string(clipped(id)), now + wait, request.is_unanswered && is_pending(id)});
    }
}

void OrderEntry::plan(const FollowUp& follow_up, AccountId account, std::string_view id) {
    if (const Result<const Order*> order = sequencer_.desk().find(account, id)) {
        DeskAction action = follow_up.action_for((*order)->instrument(), (*order)->quantity);
        action.account = account;
        action.order = (*order)->client_id.view();
        sequencer_.desk().plan(std::move(action), follow_up.delay);
    }
}

// A fill gets in first, so that the request comes too late.
std::optional<Refusal> OrderEntry::submit_change(auto change, const Verdict& verdict) {
    if (verdict.refusal != nullptr) {
        return *verdict.refusal;
    }
    if (verdict.script != nullptr) {
        const Order* order = sequencer_.venue().orders().find(change.account, change.order);
        if (order != nullptr && order->is_open() && !order->is_suspended) {
            if (std::optional<Refusal> refusal =
                    sequencer_.execute(FillOrder{change.account, change.order, *verdict.script},
                                       {.order = order->id, .fields = verdict.script->fields})) {
                return refusal;
            }
        }
    }
    change.pause = std::max(change.pause, verdict.pause);
    std::optional<Refusal> refusal = sequencer_.execute(change, {&client_});
    if (!refusal && verdict.follow_up != nullptr) {
        plan(*verdict.follow_up, change.account, change.order);
    }
    return refusal;
}

std::optional<Refusal> OrderEntry::submit(const CancelOrder& cancel, const Verdict& verdict) {
    std::optional<Refusal> refusal = submit_change(cancel, verdict);
    if (!refusal) {
        recent_cancels_.at(cancels_++ % recent_cancels_.size()) = hash_bytes(0, cancel.order);
    }
    return refusal;
}

std::optional<Refusal> OrderEntry::submit(const AmendOrder& amendment, const Verdict& verdict) {
    return submit_change(amendment, verdict);
}

std::optional<Refusal> OrderEntry::submit(const CancelAll& cancel, const Verdict& verdict) {
    return verdict.refusal != nullptr ? *verdict.refusal : sequencer_.execute(cancel, {&client_});
}

Tether OrderEntry::tether_order() {
    const std::optional<AccountId> account = client_.info().account;
    if (!cancels_on_disconnect_ || !account) {
        return std::nullopt;
    }
    if (std::ranges::find(tethered_, *account) == tethered_.end()) {
        tethered_.push_back(*account);
    }
    if (client_.is_closing()) {  // a rule has closed it, and lets this last order through
        cancel_tethered();
    }
    return client_.info().id;
}

void OrderEntry::cancel_tethered() {
    for (const AccountId account : std::exchange(tethered_, {})) {
        sequencer_.defer({.account = account, .tether = client_.info().id});
    }
}

void OrderEntry::note_lost_id(std::string_view id) {
    if (const std::optional<AccountId> account = client_.info().account; account && !id.empty()) {
        client_.board().findings.note_lost_id(*account, id);
    }
}

// After a fault, the client may be right to ask again. After a reset, the id may be another
// order's.
bool OrderEntry::has_cancelled(std::string_view order) const {
    const AccountId account = client_.info().account.value_or(house_account);
    if (client_.screen().has_let_fault_through() ||
        std::ranges::count(recent_cancels_, hash_bytes(0, order)) == 0) {
        return false;
    }
    std::optional<CancelReason> reason;
    static_cast<void>(sequencer_.store().read_order(
        sequencer_.venue().account(account), order,
        [&](const OrderReport& found) { reason = found.cancel_reason; }));
    return reason == CancelReason::requested;
}

Severity OrderEntry::severity_of(const Refusal& refusal, std::string_view changed_order) const {
    const SessionInfo& session = client_.info();
    // Asking after an order is how a client learns that it never arrived.
    const bool may_be_lost =
        refusal.code == Code::unknown_order &&
        (changed_order.empty() || client_.board().findings.may_have_lost(
                                      session.account.value_or(house_account), changed_order));
    const bool is_valid =
        refusal.nuance == Nuance::unsupported && session.protocol == Protocol::fix;
    const bool is_late =
        (refusal.code == Code::already_finished && !has_cancelled(changed_order)) ||
        refusal.nuance == Nuance::overtaken;
    return may_be_lost || is_valid || is_late ? Severity::warning : Severity::error;
}

void OrderEntry::note_refusal(const Refusal& refusal, std::string_view changed_order) {
    ++client_.board().tallies.refusals[refusal.code];
    if (const std::optional<Mistake> mistake = mistake_behind(refusal.code);
        mistake && !client_.screen().has_caused(refusal) && refusal.nuance != Nuance::stale) {
        client_.record().report(*mistake, refusal.reason, severity_of(refusal, changed_order));
    }
}

}  // namespace jxtp
