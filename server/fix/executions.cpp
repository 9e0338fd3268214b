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

// Empty unless the command has given the order a new id.
std::string_view previous_id(const Events& events, const Order& order) {
    const std::span<const std::string> aliases = order.aliases();
    if (events.renamed != &order) {
        return "";
    }
    return aliases.size() > 1 ? std::string_view(aliases[aliases.size() - 2])
                              : order.client_id.view();
}

FillReport fill_report(const Instrument& instrument, Fill fill) {
    return {instrument.decimal(fill.price), instrument.decimal(fill.quantity)};
}

}  // namespace

void Executions::Progress::add(Fill fill, int sign) {
    filled.units += sign * fill.quantity.units;
    value += Int128{sign} * fill.price.units * fill.quantity.units;
}

Executions::Progress& Executions::progress_of(const Order& order) {
    return progress_.try_emplace(&order, Progress{order.filled, order.filled_value}).first->second;
}

OrderReport Executions::report_at(const Order& order, Progress progress) {
    const Instrument& instrument = order.instrument();
    OrderReport then = report_acceptance(order);
    then.filled = instrument.decimal(signed_by(order.side, progress.filled));
    then.left = instrument.decimal(signed_by(order.side, order.quantity - progress.filled));
    then.filled_value = {progress.value, instrument.value_scale()};
    then.is_waiting = order.is_waiting || progress.stop == Progress::Stop::waiting;
    then.status = progress.filled == order.quantity ? OrderStatus::filled : OrderStatus::accepted;
    return then;
}

void Executions::report(const Events& events, Origin origin) {
    // The events show each order as it ends up, and FIX tells every stage on the way there.
    progress_.clear();
    if (events.revision) {
        report_revision(events, *events.revision);
        return;
    }
    leg_ids_.clear();
    for (const Trade& trade : events.trades) {
        if (is_heard(*trade.order)) {
            for (const Fill& leg : events.legs_of(trade)) {
                progress_of(*trade.order).add(leg, -1);
            }
        }
    }
    for (const Order* order : events.triggered) {
        progress_of(*order).stop = Progress::Stop::waiting;
    }
    if (const Order* order = events.accepted; order != nullptr && is_heard(*order)) {
        tell(*order, {Execution::accepted, report_acceptance(*order)}, origin);
    }
    if (const Order* order = events.amended) {
        tell(*order,
             {.kind = Execution::replaced,
              .order = report_at(*order, progress_of(*order)),
              .original_client_id = previous_id(events, *order)},
             origin);
    }
    report_fills(events);
    if (const Order* order = events.accepted;
        order != nullptr && order->is_immediate() && order->cancel_reason) {
        tell(*order, {Execution::ended, jxtp::report(*order)});
    }
    report_statuses(events, origin);
}

void Executions::report_statuses(const Events& events, Origin origin) {
    for (const Order* order : events.statuses) {
        if (order->status == OrderStatus::filled || !is_heard(*order)) {
            continue;
        }
        report_trigger(*order);
        const bool is_told =
            order == events.amended || progress_of(*order).stop == Progress::Stop::triggered;
        if (!order->is_open() || !is_told) {
            tell(*order,
                 {.kind = order->is_open() ? Execution::restated : Execution::ended,
                  .order = jxtp::report(*order),
                  .original_client_id = order == events.amended ? "" : previous_id(events, *order)},
                 order->cancel_reason == CancelReason::requested ? origin : Origin{});
        }
    }
}

bool Executions::is_heard(const Order& order) const {
    const auto listeners = listeners_.find(order.account().id);
    return order.session != 0 || (listeners != listeners_.end() && !listeners->second.empty());
}

void Executions::report_trigger(const Order& order) {
    if (Progress& progress = progress_of(order); progress.stop == Progress::Stop::waiting) {
        progress.stop = Progress::Stop::triggered;
        tell(order, {Execution::triggered, report_at(order, progress)});
    }
}

void Executions::report_fills(const Events& events) {
    for (const Trade& trade : events.trades) {
        const Order& order = *trade.order;
        if (!is_heard(order)) {
            continue;
        }
        report_trigger(order);
        std::size_t index = 0;
        for (const Fill& leg : events.legs_of(trade)) {
            progress_of(order).add(leg, 1);
            const std::string id = fill_id(trade.id, index++);
            tell(order, {.kind = Execution::fill,
                         .order = report_at(order, progress_of(order)),
                         .id = id,
                         .fill = fill_report(order.instrument(), leg)});
        }
    }
}

void Executions::report_revision(const Events& events, const Revision& revision) {
    const Order& order = *events.statuses.front();
    const auto change = [&](const Fill& leg, int sign) {
        progress_of(order).add(leg, -sign);
        if (revision.price) {
            progress_of(order).add({*revision.price, leg.quantity}, sign);
        }
    };
    for (const Fill& leg : revision.legs) {
        change(leg, -1);
    }
    std::size_t index = 0;
    for (const Fill& leg : revision.legs) {
        change(leg, 1);
        OrderReport then = report_at(order, progress_of(order));
        if (!order.is_open()) {
            then.status = order.status;
            then.cancel_reason = order.cancel_reason;
            then.left = {};
        }
        const std::string revised = fill_id(revision.trade, index++);
        tell(order, {.kind = revision.price ? Execution::correction : Execution::bust,
                     .order = then,
                     .revised_id = revised,
                     .fill = fill_report(order.instrument(),
                                         {revision.price.value_or(leg.price), leg.quantity})});
    }
}

void Executions::tell(const Order& order, fix::ExecutionReport report, Origin origin) {
    const AccountId account = order.account().id;
    const auto listeners = listeners_.find(account);
    // A copy, since a rule may close a connection on the way.
    audience_.clear();
    if (listeners != listeners_.end()) {
        audience_ = listeners->second;
    }
    const auto own = exchange_.fix.all().find(order.session);
    if (own != exchange_.fix.all().end() && own->second.account == account &&
        std::ranges::find(audience_, &own->second) == audience_.end()) {
        audience_.push_back(&own->second);
    }
    report.time = exchange_.sequencer.now();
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
        id = exchange_.fix.change(session).new_execution_id();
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
        exchange_.fix.number(session, {"8", fields_},
                             whole_milliseconds(exchange_.sequencer.real_now()));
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
