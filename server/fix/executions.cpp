#include "server/fix/executions.hpp"

#include <fmt/core.h>

#include "server/fix/connection.hpp"

namespace jxtp {
namespace {

using fix::Execution;

// The same as the trade's id over JXTP, where all the legs of an IOC or FOK order are one trade.
std::string fill_id(TradeId trade, std::size_t leg) {
    return leg == 0 ? std::to_string(index_of(trade))
                    : fmt::format("{}.{}", index_of(trade), leg + 1);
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

}  // namespace

void Executions::report(const Events& events, Origin origin) {
    explained_.clear();
    if (events.first<Revised>() == nullptr) {
        leg_ids_.clear();
    }
    const auto* renamed = events.first<Renamed>();
    const std::string_view previous_id = renamed != nullptr ? renamed->previous_id : "";
    events.for_each(
        [&](const Accepted& event) { tell(event.order, {Execution::accepted}, origin); },
        [&](const Replaced& event) {
            explained_.insert(event.order.id);
            tell(event.order, {.kind = Execution::replaced, .original_client_id = previous_id},
                 origin);
        },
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
            report_end(event.order, is_renamed_by_cancel ? previous_id : "", origin);
        },
        [&](const Restated& event) {
            report_trigger(event.order.id);
            if (!explained_.contains(event.order.id)) {
                tell(event.order, {Execution::restated});
            }
        });
}

void Executions::report_end(const OrderState& order, std::string_view previous_id, Origin origin) {
    report_trigger(order.id);
    if (order.status != OrderStatus::filled) {
        tell(order, {.kind = Execution::ended, .original_client_id = previous_id},
             order.cancel_reason == CancelReason::requested ? origin : Origin{});
    }
}

bool Executions::is_heard(const OrderState& order) const {
    const auto listeners = listeners_.find(order.account->id);
    return order.session != 0 || (listeners != listeners_.end() && !listeners->second.empty());
}

void Executions::report_trigger(OrderId order) {
    if (const auto trigger = untold_triggers_.extract(order)) {
        tell(trigger.mapped()->order, {Execution::triggered});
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
            tell(before(fill, order), {Execution::triggered});
        }
    }
    report_trigger(order.id);
    const std::string id = fill_id(party.trade, party.leg);
    tell(order, {.kind = Execution::fill, .id = id, .fill = fill_report(*order.instrument, fill)});
}

void Executions::report_revision(const Revised& revision) {
    const OrderState& order = revision.party.order;
    const std::string revised = fill_id(revision.party.trade, revision.party.leg);
    explained_.insert(order.id);
    tell(order,
         {.kind = revision.price ? Execution::correction : Execution::bust,
          .revised_id = revised,
          .fill = fill_report(*order.instrument, {revision.price.value_or(revision.was.price),
                                                  revision.was.quantity})});
}

void Executions::tell(const OrderState& order, fix::ExecutionReport report, Origin origin) {
    if (!is_heard(order)) {
        return;
    }
    const AccountId account = order.account->id;
    report.order = jxtp::report(order);
    const auto listeners = listeners_.find(account);
    // A copy, since a rule may close a connection on the way.
    audience_.clear();
    if (listeners != listeners_.end()) {
        audience_ = listeners->second;
    }
    FixSession* own = registry_.find(order.session);
    if (own != nullptr && own->account == account && std::ranges::count(audience_, own) == 0) {
        audience_.push_back(own);
    }
    report.time = time_.now();
    for (FixSession* session : audience_) {
        report.route = session->id == order.session ? fix::routing_in(report.order.echo) : "";
        tell(*session, report, origin);
    }
}

void Executions::tell(FixSession& session, fix::ExecutionReport report, Origin origin) {
    FixConnection* client = session.connection;
    const bool is_reply = client != nullptr && client == origin.peer;
    std::string route;
    if (is_reply && report.kind != Execution::accepted) {
        const fix::Message& request = client->request();
        report.client_id = request[fix::tag::cl_ord_id];
        report.original_client_id =
            request.find(fix::tag::orig_cl_ord_id).value_or(report.original_client_id);
        route = client->way_back();
        report.route = route.empty() ? report.route : route;
    }
    if (report.kind == Execution::triggered && session.application < fix::Version::fix50) {
        report.kind = Execution::restated;
    }
    // FIX 4.0 has no way to write a later leg's id, which is no integer.
    const bool is_old = session.application == fix::Version::fix40;
    std::string id;
    if (report.id.empty() || (is_old && report.id.find('.') != std::string_view::npos)) {
        id = registry_.change(session).new_execution_id();
        if (!report.id.empty()) {
            leg_ids_.emplace(std::pair(session.id, report.id), id);
        }
        report.id = id;
    }
    if (is_old && report.revised_id.find('.') != std::string_view::npos) {
        report.revised_id = leg_ids_[{session.id, std::string(report.revised_id)}];
    }
    fields_.clear();
    fix::write_execution(fields_, session.dialect(), report);
    if (client == nullptr) {
        registry_.number(session, {"8", fields_}, whole_milliseconds(time_.real_now()));
        return;
    }
    const OrderReport& order = report.order;
    Subject subject{MessageType::status, order.instrument, order.mode, order.amount, order.price};
    if (report.kind == Execution::fill) {
        subject.type = MessageType::trade;
        subject.amount = order.amount.mantissa < 0 ? -report.fill.volume : report.fill.volume;
        subject.price = report.fill.price;
    }
    client->send({"8", fields_}, &subject, is_reply);
}

}  // namespace jxtp
