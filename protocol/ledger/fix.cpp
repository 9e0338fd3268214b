// What FIX messages mean for the ledger.
#include <fmt/core.h>

#include "protocol/ledger/ledger.hpp"
#include "protocol/logs/subjects.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Kind = LedgerRequest::Kind;
using Text = std::string_view;

// No ClOrdID holds SOH, so these cannot be taken for one.
std::string key_of(const fix::Message& message, int tag, Text kind) {
    return message[tag].empty() || message[tag] == "NONE"
               ? ""
               : fmt::format("{}{}{}", kind, fix::soh, message[tag]);
}

OrderStatus status_in(const fix::Message& report) {
    const Text status = report[tag::ord_status];
    if (status == "2") {
        return OrderStatus::filled;
    }
    if (status == "8") {
        return OrderStatus::rejected;
    }
    // An order that is done for the day with something left goes on the next.
    const bool has_ended_its_day =
        status == "3" && decimal_in(report[tag::leaves_qty]).value_or(Decimal{}).mantissa == 0;
    return status == "4" || status == "C" || has_ended_its_day ? OrderStatus::cancelled
                                                               : OrderStatus::accepted;
}

// A symbol may be missing, or stand for a whole family of futures or options. Empty if unnamed.
std::string instrument_in(const fix::Message& message) {
    constexpr int security_id = 48;
    constexpr int security_desc = 107;
    constexpr std::array<int, 4> series{200, 541, 201, 202};  // maturities, put or call, strike
    const Text symbol = message[tag::symbol];
    const Text description = message[security_desc];
    if (symbol.empty() || symbol == "[N/A]") {
        return std::string(message.find(security_id).value_or(description));
    }
    if (description.starts_with(symbol) && description.find(' ') == Text::npos) {
        return std::string(description);
    }
    std::string name(symbol);
    for (const int part : series) {
        name += message[part].empty() ? "" : fmt::format(" {}", message[part]);
    }
    return name;
}

bool is_pending(const fix::Message& report) {
    const Text type = report.find(tag::exec_type).value_or(report[tag::ord_status]);
    return type == "E" || type == "6";
}

bool is_resent(const fix::Message& message) {
    return message.flag(tag::poss_dup_flag) || message.flag(tag::poss_resend);
}

void read_terms(LedgerOrder& order, const fix::Message& message) {
    if (const std::string instrument = instrument_in(message); !instrument.empty()) {
        order.instrument = clipped(instrument);
    }
    order.amount = amount_in(message, tag::order_qty).value_or(order.amount);
    order.price = message.find(tag::price) ? decimal_in(message[tag::price]) : order.price;
}

// A bust or a correction that finds nothing to take back.
void audit_stray_revision(LedgerOrder& order, Text execution, AuditFaults& faults) {
    if (order.audit.is_whole() && !order.executions.contains(execution)) {
        faults.push_back(
            {AuditFault::Kind::wrong_execution,
             fmt::format("ExecRefID (19) {} is none of its executions", in_quotes(execution))});
    }
    order.audit.lose_track();
}

}  // namespace

void Ledger::add(const fix::Message& message, const LedgerSource& source) {
    const Text type = message.type();
    faults_.clear();
    fresh_starts_ += type == "A" && message[tag::msg_seq_num] == "1" ? 1 : 0;
    if (type == "D" || type == "F" || type == "G") {
        add_request(message, source);
    } else if (type == "8") {
        add_report(message, source);
    } else if (type == "9" || type == "3" || type == "j") {
        add_refusal(message, source);
    }
}

void Ledger::add_request(const fix::Message& request, const LedgerSource& source) {
    const Text type = request.type();
    const Text sender = request[tag::sender_comp_id];
    const std::string id(request[tag::cl_ord_id]);
    LedgerOrder* order = find(sender, id);
    if (order != nullptr && is_resent(request)) {
        begin_step(*order, source);
        return;
    }
    Kind kind = Kind::change;
    if (type == "D") {
        order = &note_sent(sender, id, source);
        kind = order->status ? Kind::reused_name : Kind::order;
        if (order->steps.size() == 1) {
            read_terms(*order, request);
            const Text duration = request[tag::time_in_force];
            order->audit.note_sent(duration != "3" &&
                                   duration != "4");  // IOC and FOK may do without
            order->goes_by(Protocol::fix);
            order->fresh_starts = fresh_starts_;
        }
    } else {
        const bool is_id_free = order == nullptr;
        order = find(sender, request[tag::orig_cl_ord_id]);
        order = order != nullptr ? order : find(sender, key_of(request, tag::order_id, "id"));
        if (order == nullptr) {
            return;
        }
        begin_step(*order, source);
        order->note(type == "F" ? "cancel sent" : "replacement sent");
        add_key(*order, is_id_free ? id : "");
    }
    if (type != "F") {
        if (const std::optional<Decimal> size = decimal_in(request[tag::order_qty])) {
            order->audit.note_size_asked(*size);
        }
        order->steps.back().detail = terms_text(request[tag::order_qty], request[tag::price]);
    }
    await_answer(*order, kind, key_of(request, tag::msg_seq_num, "seq"), id);
}

void Ledger::add_refusal(const fix::Message& message, const LedgerSource& source) {
    const bool is_cancel_reject = message.type() == "9";
    const std::string key = is_cancel_reject ? std::string(message[tag::cl_ord_id])
                                             : key_of(message, tag::ref_seq_num, "seq");
    LedgerOrder* order = find(message[tag::target_comp_id],
                              is_cancel_reject ? message[tag::orig_cl_ord_id] : Text(key));
    const LedgerRequest* request = order != nullptr ? order->request_by(key) : nullptr;
    if (order == nullptr || (request == nullptr && !is_cancel_reject)) {
        return;
    }
    begin_step(*order, source);
    if (request == nullptr && is_resent(message)) {
        return;
    }
    const bool is_of_order = !is_cancel_reject && request->kind == Kind::order && !order->status;
    note_answer(*order, key);
    if (is_of_order) {
        set_status(*order, OrderStatus::rejected, message[tag::text]);
    } else {
        order->note(fmt::format("refused ({})", excerpt(message[tag::text])));
    }
}

LedgerOrder& Ledger::order_of(const fix::Message& report) {
    const Text account = report[tag::target_comp_id];
    const Text id = report[tag::cl_ord_id];
    const std::string order_id = key_of(report, tag::order_id, "id");
    LedgerOrder* order = find(account, id);
    // One ClOrdID may stand for several orders, as a mass cancel's does.
    if (LedgerOrder* original = find(account, report[tag::orig_cl_ord_id]);
        original != nullptr && (order == nullptr || order->request_by(id) == nullptr)) {
        order = original;
    }
    // A venue's ids may come round again the next day.
    if (LedgerOrder* by_id = order == nullptr ? find(account, order_id) : nullptr;
        by_id != nullptr &&
        (by_id->is_open() || by_id->fresh_starts == fresh_starts_ || id.empty())) {
        order = by_id;
    }
    if (order == nullptr) {
        return create(account, report.find(tag::cl_ord_id).value_or(report[tag::order_id]));
    }
    const LedgerRequest* request = order->request_by(id);
    const bool is_another = request != nullptr && request->kind == Kind::reused_name &&
                            status_in(report) != OrderStatus::rejected && !order_id.empty() &&
                            find(account, order_id) != order;
    return is_another ? split_off(*order, id) : *order;
}

void Ledger::add_report(const fix::Message& report, const LedgerSource& source) {
    LedgerOrder& order = order_of(report);
    if (!order.goes_by(Protocol::fix)) {
        return;
    }
    const bool is_new = order.steps.empty();
    const Text id = report[tag::cl_ord_id];
    begin_step(order, source);
    const bool is_answer = report[tag::exec_type] == "I" || report[tag::exec_trans_type] == "3";
    if (!is_answer && order.executions.contains(report[tag::exec_id])) {
        audit_repeat(order, report);
        return;
    }
    const LedgerRequest* request = order.request_by(id);
    const bool is_name_reused = request != nullptr && request->kind == Kind::reused_name;
    if (order.status && (report[tag::ord_rej_reason] == "6" ||
                         (is_name_reused && report[tag::ord_status] == "8"))) {
        note_answer(order, id);
        order.steps.back().detail = fmt::format("refused ({})", excerpt(report[tag::text]));
        return;
    }
    constexpr int multi_leg_reporting_type = 442;
    if (report[multi_leg_reporting_type] == "2" && !order.instrument.empty() &&
        order.instrument != clipped(instrument_in(report))) {
        return;  // a leg, whose spread has a report of its own
    }
    add_key(order, key_of(report, tag::order_id, "id"));
    add_key(order, id);
    audit_identity(order, report);
    note_answer(order, is_name_reused ? "" : id);
    if (is_new || !is_pending(report)) {
        read_terms(order, report);
    } else {
        order.steps.back().detail = "pending";
    }
    if (!order.status && status_in(report) != OrderStatus::rejected) {
        set_status(order, OrderStatus::accepted, "");
    }
    if (!is_answer) {
        add_execution(order, report);
    }
    if (!is_answer || report[tag::ord_status] != "8") {  // which then means that it is unknown
        audit_report(order, report);
    }
    order.filled = amount_in(report, tag::cum_qty).value_or(order.filled);
    set_status(order, status_in(report),
               report[tag::ord_status] == "C" ? "expired" : report[tag::text]);
}

// Before the report's terms are taken over.
void Ledger::audit_identity(LedgerOrder& order, const fix::Message& report) {
    allow_for_fresh_starts(order);
    // The refusal of a name that is in use tells of the earlier order.
    if (report.find(tag::ord_rej_reason) && report[tag::ord_status] != "8") {
        order.audit.lose_track();
    }
    // In a drop copy, two traders' orders may have one ClOrdID.
    if (const Text id = report[tag::order_id]; !id.empty() && id != "NONE") {
        const std::string earlier = std::exchange(order.venue_id, clipped(id));
        if (!earlier.empty() && earlier != order.venue_id && !report.find(tag::orig_cl_ord_id)) {
            order.audit.lose_track();
        }
    }
    const std::optional<Decimal> amount = amount_in(report, tag::order_qty);
    if (order.audit.is_whole() && amount && report.find(tag::side) && order.amount.mantissa != 0 &&
        (amount->mantissa < 0) != (order.amount.mantissa < 0) && amount->mantissa != 0) {
        faults_.push_back({AuditFault::Kind::impossible_state, "it changes its Side (54)"});
    }
}

void Ledger::audit_repeat(LedgerOrder& order, const fix::Message& report) {
    const LedgerFill& first = order.executions.find(report[tag::exec_id])->second;
    const Decimal size = decimal_in(report[tag::last_qty]).value_or(Decimal{});
    if (first.amount.mantissa != 0 && size.mantissa != 0 &&
        (size != size_of(first.amount) || decimal_in(report[tag::cum_qty]) != first.filled ||
         decimal_in(report[tag::last_px]).value_or(Decimal{}) != first.price)) {
        faults_.push_back({AuditFault::Kind::wrong_execution,
                           fmt::format("ExecID (17) {} is that of another fill",
                                       in_quotes(report[tag::exec_id]))});
        order.audit.lose_count();
        name_faults(order);
    }
}

void Ledger::audit_report(LedgerOrder& order, const fix::Message& report) {
    using Stage = OrderClaim::Stage;
    constexpr std::array<Text, 4> stages{"", "A", "0", "1"};
    const Text type = report.find(tag::exec_type).value_or(report[tag::ord_status]);
    const Text status = report[tag::ord_status];
    if (type == "D") {
        order.audit.lose_track();
    }
    // Done for day and calculated say nothing of how it has ended, or whether it has.
    if (!status.empty() && status != "3" && status != "B") {
        const bool is_by_amount = !report.find(tag::cash_order_qty) && order.amount.mantissa != 0;
        const bool has_left = status != "7" && status != "9";  // stopped and suspended
        order.audit.note_claim(
            {status_in(report), is_by_amount ? std::optional(size_of(order.amount)) : std::nullopt,
             decimal_in(report[tag::cum_qty]),
             has_left ? decimal_in(report[tag::leaves_qty]) : std::nullopt, "CumQty (14)",
             enumerator_named<Stage>(status, stages).value_or(Stage::unsaid), type == "0",
             type == "5" || type == "E"},
            faults_);
    }
    name_faults(order);
}

void Ledger::add_execution(LedgerOrder& order, const fix::Message& report) {
    const Text type = report[tag::exec_type];
    const Text transaction = report[tag::exec_trans_type];
    const bool is_bust = type == "H" || transaction == "1";
    const bool is_correction = type == "G" || transaction == "2";
    LedgerFill fill{amount_in(report, tag::last_qty).value_or(Decimal{}),
                    decimal_in(report[tag::last_px]).value_or(Decimal{}),
                    decimal_in(report[tag::cum_qty])};
    if (const auto revised = order.executions.find(report[tag::exec_ref_id]);
        (is_bust || is_correction) && revised != order.executions.end() &&
        revised->second.amount.mantissa != 0) {
        const LedgerFill earlier = std::exchange(revised->second, {});
        book(order, {-earlier.amount, earlier.price}, "took back");
        order.audit.note_revision(size_of(earlier.amount));
    } else if (is_bust || is_correction) {
        audit_stray_revision(order, report[tag::exec_ref_id], faults_);
    }
    if ((is_bust || is_correction) && report[tag::text].empty()) {
        order.steps.back().detail = is_bust ? "(a bust)" : "(a correction)";
    }
    // Some venues repeat the last fill in a cancel.
    if (is_bust || (!type.empty() && type != "1" && type != "2" && type != "F" && !is_correction)) {
        fill = {};
    }
    if (fill.amount.mantissa != 0) {
        book(order, fill, "filled");
        order.audit.note_fill(size_of(fill.amount), faults_);
    } else if (type == "5" || report[tag::ord_status] == "5") {
        order.note("replaced");
    } else if (type == "3" && status_in(report) == OrderStatus::accepted) {
        order.note("done for the day");
    }
    // Some venues give 0 to every report that is not a fill.
    if (!report[tag::exec_id].empty() &&
        (report[tag::exec_id] != "0" || fill.amount.mantissa != 0)) {
        order.executions.emplace(report[tag::exec_id], fill);
    }
}

}  // namespace jxtp
