#include "simulation/fix_blotter.hpp"

#include "simulation/record.hpp"

namespace jxtp::simulation {
namespace {

namespace tag = fix::tag;

Number number_at(const fix::Message& report, int field) {
    return number_in(report.find(field).value_or("0"));
}

bool is_bust(const fix::Message& report) {
    return report[tag::exec_trans_type] == "1" || report[tag::exec_type] == "H";
}

bool is_fill(const fix::Message& report) {
    return number_at(report, tag::last_qty) != 0 && !report.find(tag::exec_ref_id);
}

bool is_new(const fix::Message& report) {
    return report[tag::ord_status] == "0" && report.find(tag::exec_type).value_or("0") == "0" &&
           report.find(tag::exec_trans_type).value_or("0") == "0";
}

// As JXTP names it.
std::string_view status_in(const fix::Message& report) {
    const std::string_view status = report[tag::ord_status];
    if (status == "4" || status == "C") {
        return "CANCELLED";
    }
    if (status == "8") {
        return "REJECTED";
    }
    return status == "2" ? "FILLED" : "ACCEPTED";
}

}  // namespace

void FixBlotter::read(const fix::Message& report) {
    const std::string id = Ledger::first_id(report[tag::cl_ord_id]);
    const std::string_view execution = report[tag::exec_id];
    require(execution == "0" || execution_ids_.emplace(execution).second,
            "ExecID {} was told twice, now of order {}", execution, id);
    if (report[tag::order_id] != "NONE") {
        note_in_ledger(report, id);
    }
    const auto own = orders_.find(id);
    if (own != orders_.end() && !ledger_.is_excused(id)) {
        follow(report, id, own->second);
    }
}

void FixBlotter::note_in_ledger(const fix::Message& report, const std::string& id) {
    ledger_.note_order(id, status_in(report));
    // A later match of an IOC order has an ExecID that is no trade's.
    const std::int64_t trade = report.integer(tag::exec_id).value_or(0);
    if (is_fill(report) && trade > 0) {
        const std::string_view duration = report[tag::time_in_force];
        const Number size = number_at(report, tag::last_qty);
        const Ledger::Terms terms{report[tag::side] == "1" ? size : -size,
                                  number_at(report, tag::last_px)};
        ledger_.note_trade(
            trade, id, duration == "3" || duration == "4" ? std::nullopt : std::optional(terms));
    }
}

void FixBlotter::follow(const fix::Message& report, const std::string& id, Progress& order) {
    const bool is_asked_for = report[tag::exec_trans_type] == "3" || report[tag::exec_type] == "I";
    const bool is_unknown = report[tag::order_id] == "NONE";
    if (is_unknown && is_asked_for) {
        require(!order.is_accepted, "order {} was accepted, and is now unknown", id);
        return;
    }
    if (is_unknown || is_new(report)) {
        require(!order.is_accepted && !order.is_refused, "order {} was answered twice", id);
        (is_unknown ? order.is_refused : order.is_accepted) = true;
    }
    if (is_unknown) {
        return;
    }
    require(order.is_accepted, "order {} has a report, but has not been accepted", id);
    order.filled += is_fill(report) ? number_at(report, tag::last_qty) : 0;
    order.filled -= is_bust(report) ? number_at(report, tag::last_qty) : 0;
    order.quantity = number_at(report, tag::order_qty);
    order.status = status_in(report);
    require(number_at(report, tag::cum_qty) == order.filled,
            "CumQty {} of order {} is not the sum of its fills", report[tag::cum_qty], id);
    const Number left = order.status == "ACCEPTED" ? order.quantity - order.filled : 0;
    require(!report.find(tag::leaves_qty) || number_at(report, tag::leaves_qty) == left,
            "LeavesQty {} of order {} is not what is left", report[tag::leaves_qty], id);
}

void FixBlotter::audit(const History& history) const {
    for (const auto& [id, order] : orders_) {
        if (ledger_.is_excused(id)) {
            continue;
        }
        const HistoricOrder* found = history.order(id);
        require(order.is_accepted || order.is_refused, "FIX order {} was never answered", id);
        require(order.is_accepted == (found != nullptr),
                "FIX order {} was {}, and the history differs", id,
                order.is_accepted ? "accepted" : "refused");
        require(found == nullptr ||
                    (found->status == order.status && std::abs(found->amount) == order.quantity &&
                     std::abs(found->filled) == order.filled),
                "FIX order {} does not stand as its last report says", id);
    }
}

}  // namespace jxtp::simulation
