#include "server/fix/executions.hpp"

#include "protocol/fix/body.hpp"
#include "server/fix/connection.hpp"

namespace jxtp {
namespace {

using fix::Execution;

// The same as the trade's id over JXTP, where all the legs of an IOC or FOK order are one trade.
std::string execution_id(TradeLeg fill, fix::Version version) {
    // FIX 4.0 wants an integer. The ids behind a trade's are those of its legs' other sides, and
    // the session's own count stays far from these.
    constexpr std::int64_t first_leg_id = -1'000'000'000;
    return version == fix::Version::fix40 && fill.leg > 0
               ? std::to_string(first_leg_id - static_cast<std::int64_t>(fill.trade) - fill.leg)
               : fill.to_string();
}

FillReport fill_report(const Instrument& instrument, Fill fill) {
    return {instrument.decimal(fill.price), instrument.decimal(fill.quantity)};
}

OrderState before(Fill fill, OrderState order) {
    order.filled -= fill.quantity;
    order.filled_value -= Int128{fill.price.units} * fill.quantity.units;
    order.status = OrderStatus::accepted;
    return order;
}

// A strict client whose account has no money may not know these fields.
std::optional<fix::Charge> charge_of(const Party& party, const Money& fee) {
    const OrderState& order = party.order;
    if (!order.account->is_funded && !order.account->fees && !order.instrument->fees) {
        return std::nullopt;
    }
    return fix::Charge{fee, order.instrument->currency, party.liquidity};
}

Subject subject_of(const fix::ExecutionReport& report) {
    const OrderReport& order = report.order;
    if (report.kind != Execution::fill) {
        return {MessageType::status, order.instrument, order.mode, order.amount, order.price};
    }
    return {MessageType::trade, order.instrument, order.mode,
            order.amount.mantissa < 0 ? -report.fill.volume : report.fill.volume,
            report.fill.price};
}

}  // namespace

void Executions::report(const Events& events, Origin origin) {
    origin_ = origin;
    explained_.clear();
    const auto* renamed = events.first<Renamed>();
    const std::string_view previous_id = renamed != nullptr ? renamed->previous_id : "";
    events.for_each(
        [&](const Pended& event) { report_pending(event.order); },
        [&](const Accepted& event) { tell(event.order, {{Execution::accepted}, {}, {}, true}); },
        [&](const Replaced& event) {
            explained_.insert(event.order.id);
            tell(event.order,
                 {{.kind = Execution::replaced, .original_client_id = previous_id}, {}, {}, true});
        },
        [&](const Adjusted& event) { report_adjustment(event); },
        [&](const Triggered& event) {
            explained_.insert(event.order.id);
            untold_triggers_.emplace(event.order.id, &event);
        },
        [&](const Revised& event) { report_revision(event); });
    for_each_fill(events, [&](const Party& party, Fill fill) { report_fill(party, fill); });
    events.for_each(
        [&](const Ended& event) {
            const bool is_renamed_by_cancel = renamed != nullptr &&
                                              renamed->order.id == event.order.id &&
                                              events.first<Replaced>() == nullptr;
            report_end(event.order, is_renamed_by_cancel ? previous_id : "");
        },
        [&](const Restated& event) {
            report_trigger(event.order.id);
            if (!explained_.contains(event.order.id) && event.order.is_open()) {
                tell(event.order, {{Execution::restated}});
            }
        });
    if (events.first<Decided>() != nullptr) {
        events.for_each([&](const Decided& event) { report_refusal(event); });
    }
    if (events.first<BalanceChanged>() != nullptr) {
        events.for_each([&](const BalanceChanged& event) { report_balance(event); },
                        [&](const MarginCalled& event) { report_margin_call(event); });
    }
}

void Executions::report_pending(const OrderState& order) {
    const std::string_view new_id = order.pending->new_id;
    const std::string_view latest_id = order.alias.empty() ? order.client_id.text : order.alias;
    tell(order, {{.kind = Execution::pending,
                  .client_id = new_id,
                  .original_client_id = new_id.empty() ? "" : latest_id},
                 {},
                 {},
                 true});
}

void Executions::report_adjustment(const Adjusted& adjustment) {
    const bool is_asleep = adjustment.cause == Adjusted::Cause::done_for_day;
    explained_.insert(adjustment.order.id);
    tell(adjustment.order, {{.kind = is_asleep ? Execution::done_for_day : Execution::restated,
                             .cause = adjustment.cause}});
}

void Executions::report_end(const OrderState& order, std::string_view previous_id) {
    report_trigger(order.id);
    if (order.status != OrderStatus::filled) {
        tell(order, {{.kind = Execution::ended, .original_client_id = previous_id},
                     {},
                     {},
                     order.cancel_reason == CancelReason::requested});
    }
}

// A new order's refusal is told as its end.
void Executions::report_refusal(const Decided& decision) {
    const Pending& request = *decision.request;
    FixSession* session = registry_.find(request.session);
    if (decision.refusal == nullptr || request.kind == RequestKind::order || session == nullptr ||
        session->account != decision.order.account->id) {
        return;
    }
    const OrderReport order = jxtp::report(decision.order);
    fields_ = session->id == order.session ? fix::routing_in(order.echo) : "";
    fix::write_cancel_reject(
        fields_, session->spelling(),
        {request.kind, request.new_id.empty() ? order.latest_id() : request.new_id}, &order,
        *decision.refusal);
    deliver(*session, "9", {MessageType::reject}, false,
            edits_(origin_.fields_for(decision.order, false)));
}

bool Executions::is_heard(const OrderState& order) const {
    const auto listeners = listeners_.find(order.account->id);
    return order.session != 0 || origin_.is_liquidation ||
           (listeners != listeners_.end() && !listeners->second.empty()) ||
           !sequencer_.directory().copiers_of(order.account->id).empty();
}

void Executions::report_trigger(OrderId order) {
    if (const auto trigger = untold_triggers_.extract(order)) {
        tell(trigger.mapped()->order, {{Execution::triggered}});
    }
}

void Executions::report_fill(const Party& party, Fill fill) {
    if (party.order.account->is_house()) {
        return;
    }
    OrderState order = party.order;
    // The desk or a script may fill a stop that still waits. If that sets it off, the trigger is
    // told first all the same.
    if (order.is_waiting && explained_.contains(order.id)) {
        order.is_waiting = false;
        if (untold_triggers_.erase(order.id) > 0) {
            tell(before(fill, order), {{Execution::triggered}});
        }
    }
    report_trigger(order.id);
    tell(order, {{.kind = Execution::fill,
                  .fill = fill_report(*order.instrument, fill),
                  .charge = charge_of(party, party.fee)},
                 TradeLeg{party.trade, party.leg}});
}

// By the matrices, each revision refers to the one before it.
void Executions::report_revision(const Revised& revision) {
    const OrderState& order = revision.party.order;
    News news{
        {.kind = revision.now ? Execution::correction : Execution::bust,
         .fill = fill_report(*order.instrument, revision.now.value_or(revision.was)),
         .charge = charge_of(revision.party, revision.now ? revision.party.fee : revision.refund)},
        {},
        TradeLeg{revision.party.trade, revision.party.leg}};
    if (order.follows_matrices && revision.now) {
        news.trade = {revision.remade()};
    }
    if (order.follows_matrices && revision.last_correction != TradeId{}) {
        news.revised = {revision.last_correction};
    }
    explained_.insert(order.id);
    tell(order, news);
}

void Executions::tell(const OrderState& order, News news) {
    if (!is_heard(order)) {
        return;
    }
    const AccountId account = order.account->id;
    const bool may_be_scripted =
        news.kind == Execution::fill || (news.kind == Execution::ended && !news.answers_request);
    if (const std::string_view fields = origin_.fields_for(order, may_be_scripted);
        !fields.empty()) {
        news.edits = edits_(fields);
    }
    news.order = jxtp::report(order);
    news.time = sequencer_.now();
    const auto listeners = listeners_.find(account);
    // A copy, since a rule may close a connection on the way.
    audience_.clear();
    if (origin_.is_liquidation && order.account->is_funded && order.session == 0) {
        std::ranges::copy(registry_.always_told(account), std::back_inserter(audience_));
    } else if (listeners != listeners_.end()) {
        audience_ = listeners->second;
    }
    FixSession* own = registry_.find(order.session);
    if (own != nullptr && own->account == account && std::ranges::count(audience_, own) == 0) {
        audience_.push_back(own);
    }
    std::string own_id;
    for (FixSession* session : audience_) {
        const bool is_own = session->id == order.session;
        news.route = is_own ? fix::routing_in(news.order.echo) : "";
        std::string id = tell(*session, news, own);
        if (is_own) {
            own_id = std::move(id);
        }
    }
    if (!sequencer_.directory().copiers_of(account).empty()) {
        tell_copies(account, news, own, own_id);
    }
}

void Executions::copy(const RefusedOrder& refused) {
    const NewOrder& order = refused.order;
    News news{
        {.kind = Execution::ended, .time = sequencer_.now(), .nuance = refused.refusal.nuance}};
    OrderReport& terms = news.order;
    terms.client_id = order.id.value_or(ClientId{"NONE"});
    terms.account = sequencer_.venue().account(order.account).name;
    terms.instrument = order.instrument.empty() ? "[N/A]" : order.instrument;
    terms.mode = order.mode;
    terms.price = order.price;
    terms.expiration = order.expiration;
    terms.amount = order.amount;
    terms.instructions = order.instructions;
    terms.status = OrderStatus::rejected;
    terms.rejection_code = refused.refusal.code;
    terms.rejection_reason = refused.refusal.reason;
    terms.is_day = order.is_day;
    terms.echo = order.echo;
    terms.repeated = order.repeated;
    tell_copies(order.account, news, registry_.find(order.session), refused.execution_id);
}

// A copy has the original's ExecID, unless one of them is FIX 4.0's, which only its session tells
// apart.
void Executions::tell_copies(AccountId account, News news, const FixSession* own,
                             std::string_view id) {
    news.route = {};
    news.names_account = true;
    for (const AccountId copier : sequencer_.directory().copiers_of(account)) {
        for (FixSession* session : registry_.always_told(copier)) {
            news.id = session->application == fix::Version::fix40 || id.starts_with('-') ? "" : id;
            tell(*session, news, own);
        }
    }
}

std::string Executions::tell(FixSession& session, News news, const FixSession* own) {
    FixConnection* client = session.connection;
    const bool is_reply = news.answers_request && client != nullptr && client == origin_.peer;
    std::string route;
    if (is_reply && news.kind != Execution::accepted && news.order.pending != RequestKind::order) {
        const fix::Message& request = client->request();
        news.client_id = request[fix::tag::cl_ord_id];
        news.original_client_id =
            request.find(fix::tag::orig_cl_ord_id).value_or(news.original_client_id);
        route = client->way_back();
        news.route = route.empty() ? news.route : route;
    }
    if (news.kind == Execution::triggered && session.application < fix::Version::fix50) {
        news.kind = Execution::restated;
    }
    std::string id(news.id);
    if (id.empty()) {
        id = news.trade ? execution_id(*news.trade, session.application)
                        : registry_.change(session).new_execution_id();
    }
    const std::string revised =
        news.revised ? execution_id(*news.revised, session.application) : "";
    news.id = id;
    news.revised_id = revised;
    fields_.clear();
    fix::write_execution(fields_, session.spelling(), news);
    // Another version may have no place for them.
    if (!news.order.repeated.empty() && own != nullptr && own->application == session.application) {
        fix::append_missing(fields_, news.order.repeated, own->vocabulary());
    }
    deliver(session, "8", subject_of(news), is_reply, news.edits);
    return id;
}

void Executions::deliver(FixSession& session, std::string_view type, const Subject& subject,
                         bool is_reply, const FieldEdits* edits) {
    if (session.connection != nullptr) {
        session.connection->send({type, fields_}, &subject, is_reply, edits);
        return;
    }
    if (session.needs_shaping()) {
        fields_ = registry_.shaped(session, type, fields_);
    }
    const auto edit = [&](const FieldEdits* own) {
        if (own != nullptr) {
            fields_ = edited_fields(type, fields_, own->fix, session.vocabulary());
        }
    };
    edit(edits);
    const RulePointer rule =
        rules_.fire_edit(subject, session.settings.account, Protocol::fix, {fields_, type});
    edit(rule ? &rule->then.edits : nullptr);
    registry_.number(session, {type, fields_}, whole_milliseconds(sequencer_.real_now()));
}

}  // namespace jxtp
