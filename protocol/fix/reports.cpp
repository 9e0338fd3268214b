#include "protocol/fix/reports.hpp"

#include <map>

#include "protocol/fix/routing.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

constexpr int average_decimals = 10;

Decimal size_of(Decimal amount) {
    return {magnitude(amount.mantissa), amount.scale};
}

char progress_of(const OrderReport& order) {
    return order.filled == order.amount ? '2' : '1';
}

// OrdStatus (39), were nothing pending.
char settled_status_of(const OrderReport& order) {
    if (order.wakes || order.cancel_reason == CancelReason::done_for_day) {
        return '3';
    }
    switch (order.status) {
        case OrderStatus::accepted: return order.filled.mantissa != 0 ? '1' : '0';
        case OrderStatus::filled: return '2';
        case OrderStatus::rejected: return '8';
        default:
            if (order.filled == order.amount) {  // by a late fill
                return '2';
            }
            return order.cancel_reason == CancelReason::expired ? 'C' : '4';
    }
}

// OrdStatus (39), by the standard's precedence. Before FIX 4.2 a pending replace is a 6 too.
char status_of(const OrderReport& order, Version version) {
    if (!order.pending) {
        return settled_status_of(order);
    }
    if (order.pending == RequestKind::order) {
        return 'A';
    }
    return order.pending == RequestKind::amend && version >= Version::fix42 ? 'E' : '6';
}

// ExecType (150). Before FIX 4.3 it mostly repeats the status, and ExecTransType tells the rest.
char type_of(const ExecutionReport& report, const Spelling& spelling) {
    const OrderReport& order = report.order;
    const char status = status_of(order, spelling.version);
    const bool is_new = spelling.version >= Version::fix43;
    const auto revised = [&] {
        return spelling.follows_matrices ? progress_of(order) : settled_status_of(order);
    };
    switch (report.kind) {
        case Execution::replaced: return '5';
        case Execution::restated: return spelling.version >= Version::fix42 ? 'D' : status;
        case Execution::done_for_day: return '3';
        case Execution::triggered: return 'L';
        case Execution::duplicate: return '8';
        case Execution::fill: return is_new ? 'F' : progress_of(order);
        case Execution::status: return is_new ? 'I' : status;
        case Execution::bust: return is_new ? 'H' : revised();
        case Execution::correction: return is_new ? 'G' : revised();
        case Execution::ended: return settled_status_of(order);
        default: return status;
    }
}

// "Replaced" was a status of its own, below "partly filled" from FIX 4.2, and gone in 4.3.
char status_in(const ExecutionReport& report, Version version) {
    if (report.kind == Execution::ended) {  // which ends what is pending
        return settled_status_of(report.order);
    }
    const char status = status_of(report.order, version);
    const bool is_replaced =
        report.kind == Execution::replaced && status != '2' &&
        (version < Version::fix42 || (version == Version::fix42 && status == '0'));
    return is_replaced ? '5' : status;
}

// ExecRestatementReason (378).
std::optional<int> restatement_of(const ExecutionReport& report, const Spelling& spelling) {
    constexpr int brokers_option = 4;
    if (report.kind != Execution::restated) {
        const bool is_unasked = report.kind == Execution::ended &&
                                report.order.cancel_reason == CancelReason::unsolicited;
        return is_unasked && spelling.follows_matrices ? std::optional(brokers_option)
                                                       : std::nullopt;
    }
    switch (report.cause) {
        case Adjusted::Cause::renewed: return 1;
        case Adjusted::Cause::repriced: return 3;
        case Adjusted::Cause::reduced: return 5;
        default: return brokers_option;
    }
}

// ExecTransType (20).
char transaction_of(Execution kind, Version version) {
    switch (kind) {
        case Execution::bust: return '1';
        case Execution::correction: return '2';
        case Execution::status: return '3';
        // Without ExecType, it would look like the new order's acknowledgement.
        case Execution::duplicate: return version == Version::fix40 ? '3' : '0';
        default: return kind == Execution::restated && version < Version::fix42 ? '3' : '0';
    }
}

// OrdRejReason (103).
int rejection_of(Code code, Nuance nuance, Version version) {
    const int other = version >= Version::fix44 ? 99 : 0;
    if (nuance == Nuance::unsupported && code == Code::invalid_field && version >= Version::fix43) {
        return 11;
    }
    if (nuance == Nuance::quantity && version >= Version::fix44) {
        return 13;
    }
    switch (code) {
        case Code::unknown_instrument: return 1;
        case Code::halted: return 2;
        case Code::risk_limit:
        case Code::insufficient_funds:
        case Code::message_limit: return 3;
        case Code::unknown_order: return version >= Version::fix41 ? 5 : other;
        case Code::duplicate_id: return version >= Version::fix41 ? 6 : other;
        default: return other;
    }
}

// CxlRejReason (102), unless the version has none that fits.
std::optional<int> cancel_rejection_of(Code code, Version version) {
    if (code == Code::already_finished || code == Code::unknown_order) {
        return code == Code::unknown_order ? 1 : 0;
    }
    if (code == Code::pending && version >= Version::fix42) {
        return 3;
    }
    if (code == Code::duplicate_id && version >= Version::fix43) {
        return 6;
    }
    if (version >= Version::fix44) {
        return 99;
    }
    return version >= Version::fix42 ? std::optional(2) : std::nullopt;
}

// Decimals go by their tags, and then the flags. An auction is a TimeInForce.
void write_instructions(Writer& writer, Version version, const PlainInstructions& instructions) {
    std::map<int, Decimal> decimals;
    std::map<int, std::string> flags;
    const auto add_decimal = [&](const Attribute& each, const std::optional<Decimal>& value) {
        // Older versions have no place for the sizes in a report.
        if (value && (each.kind == Attribute::Kind::price || version >= Version::fix42)) {
            decimals.emplace(each.fix_tag, *value);
        }
    };
    const auto add_flag = [&](const Attribute& each, bool is_set) {
        if (is_set) {
            std::string& values = flags[each.fix_tag];
            (values += values.empty() ? "" : " ") += each.fix_value;
        }
    };
    for_each_instruction(
        Overloaded{add_decimal, add_flag, [](const Attribute&, const OnlyAuction&) {}},
        instructions);
    for (const auto& [tag, value] : decimals) {
        writer.number(tag, value);
    }
    for (const auto& [tag, values] : flags) {
        writer.text(tag, values);
    }
}

void write_terms(std::string& out, const Spelling& spelling, const OrderReport& order,
                 bool names_account) {
    Writer writer(out);
    writer.text(tag::symbol, order.instrument);
    // The echo holds the client's own Side if that says more, as "sell short" does.
    const std::string_view echo = order.echo.substr(routing_in(order.echo).size());
    if (!echo.starts_with("54=")) {
        writer.letter(tag::side, order.amount.mantissa < 0 ? '2' : '1');
    }
    if (names_account) {
        out += echo.substr(0, echo.starts_with("54=") ? echo.find(soh) + 1 : 0);
        writer.text(tag::account, order.account);
    } else {
        out += echo;
    }
    writer.number(tag::order_qty, size_of(order.amount)).letter(tag::ord_type, ord_type_of(order));
    const PlainInstructions& instructions = order.instructions;
    if (order.price) {
        writer.number(tag::price, *order.price);
    }
    if (!instructions.is_empty()) {
        write_instructions(writer, spelling.version, instructions);
    }
    if (instructions.stop_price && spelling.version >= Version::fix43) {
        writer.letter(tag::working_indicator, order.is_waiting ? 'N' : 'Y');
    }
    const char time = time_in_force_of(order);
    writer.letter(
        tag::time_in_force,
        time == '7' && spelling.version < Version::fix43 && order.session == 0 ? '0' : time);
    if (order.expiration && !order.is_day) {
        writer.time(tag::expire_time, *order.expiration, spelling.time_decimals);
    }
}

void write_progress(Writer& writer, Version version, const OrderReport& order) {
    if (version >= Version::fix41) {
        writer.number(tag::leaves_qty, size_of(order.left));
    }
    const Decimal filled = size_of(order.filled);
    const int places = std::max(average_decimals, order.filled_value.scale - filled.scale);
    writer.number(tag::cum_qty, filled);
    writer.number(tag::avg_px,
                  filled.mantissa == 0 ? Decimal{} : Money(order.filled_value).per(filled, places));
    if (const std::optional<Decimal> before = order.filled_before_today;
        before && version >= Version::fix42) {
        writer.number(tag::day_order_qty, size_of(order.amount).minus(*before).value_or(Decimal{}));
        writer.number(tag::day_cum_qty, filled.minus(*before).value_or(Decimal{}));
    }
}

void write_charge(Writer& writer, Version version, const Charge& charge) {
    writer.text(tag::commission, charge.fee.to_string()).letter(tag::comm_type, '3');
    if (version >= Version::fix43) {
        writer.text(tag::comm_currency, charge.currency);
    }
    if (version >= Version::fix44) {
        writer.number(tag::last_liquidity_ind, charge.liquidity == Liquidity::maker ? 1 : 2);
    }
}

}  // namespace

char time_in_force_of(const OrderReport& order) {
    constexpr std::array<char, 4> by_mode{'4', '3', '1', '6'};
    if (const OnlyAuction& kind = order.instructions.auction) {
        return kind == AuctionKind::open ? '2' : '7';
    }
    return order.is_day ? '0' : by_mode.at(index_of(order.mode));
}

char ord_type_of(const OrderReport& order) {
    return static_cast<char>((order.instructions.stop_price ? '3' : '1') + (order.price ? 1 : 0));
}

void write_execution(std::string& out, const Spelling& spelling, const ExecutionReport& report) {
    const Version version = spelling.version;
    const OrderReport& order = report.order;
    out += report.route;
    Writer writer(out);
    order.id != OrderId{} ? writer.number(tag::order_id, static_cast<std::int64_t>(order.id))
                          : writer.text(tag::order_id, "NONE");
    writer.text(tag::cl_ord_id, report.client_id.empty() ? order.latest_id() : report.client_id);
    if (version >= Version::fix41) {
        writer.text(tag::orig_cl_ord_id, report.original_client_id)
            .letter(tag::exec_type, type_of(report, spelling));
    }
    if (version >= Version::fix44) {
        writer.text(tag::ord_status_req_id, report.status_request);
    }
    writer.text(tag::exec_id, report.id).text(tag::exec_ref_id, report.revised_id);
    if (version <= Version::fix42) {
        writer.letter(tag::exec_trans_type, transaction_of(report.kind, version));
    }
    writer.letter(tag::ord_status, status_in(report, version));
    // Why an order has ended says nothing of a trade that comes, or is revised, afterwards.
    const bool is_trade = report.fill.volume.mantissa != 0;
    if (order.rejection_code && !is_trade) {
        writer.number(tag::ord_rej_reason,
                      rejection_of(*order.rejection_code, report.nuance, version));
    }
    if (const std::optional<int> reason = restatement_of(report, spelling);
        reason && version >= Version::fix42) {
        writer.number(tag::exec_restatement_reason, *reason);
    }
    write_terms(out, spelling, order, report.names_account);
    if (is_trade || version <= Version::fix42) {
        writer.number(tag::last_qty, report.fill.volume).number(tag::last_px, report.fill.price);
    }
    write_progress(writer, version, order);
    if (report.charge) {
        write_charge(writer, version, *report.charge);
    }
    writer.time(tag::transact_time, whole_milliseconds(report.time), spelling.time_decimals);
    if (order.rejection_code ? !is_trade : report.kind != Execution::fill) {
        writer.text(tag::text, order.rejection_code ? order.rejection_reason : order.reason());
    }
}

void write_rejection(std::string& out, const Spelling& spelling, const Message& request,
                     const Refusal& refusal, std::string_view id, Timestamp time) {
    const Version version = spelling.version;
    const bool is_status = request.type() == "H";
    Writer writer(out);
    writer.text(tag::order_id, "NONE")
        .text(tag::cl_ord_id, request[tag::cl_ord_id])
        .text(tag::exec_id, id);
    if (version >= Version::fix41) {
        writer.letter(tag::exec_type, is_status && version >= Version::fix43 ? 'I' : '8');
    }
    if (version <= Version::fix42) {
        writer.letter(tag::exec_trans_type, is_status ? '3' : '0')
            .number(tag::last_qty, 0)
            .number(tag::last_px, 0);
    }
    if (version >= Version::fix44) {
        writer.text(tag::ord_status_req_id, request[tag::ord_status_req_id]);
    }
    writer.letter(tag::ord_status, '8')
        .number(tag::ord_rej_reason, rejection_of(refusal.code, refusal.nuance, version));
    writer.text(tag::symbol, request.find(tag::symbol).value_or("[N/A]"));
    writer.text(tag::side, request.find(tag::side).value_or("1"));
    writer.text(tag::order_qty, request.find(tag::order_qty).value_or("0"));
    for (const int repeated :
         {tag::account, tag::ord_type, tag::price, tag::stop_px, tag::time_in_force}) {
        writer.text(repeated, request[repeated]);
    }
    write_progress(writer, version, {});
    writer.time(tag::transact_time, whole_milliseconds(time), spelling.time_decimals)
        .text(tag::text, refusal.reason);
}

void write_cancel_reject(std::string& out, const Spelling& spelling, const ChangeRequest& request,
                         const OrderReport* order, const Refusal& refusal) {
    const Version version = spelling.version;
    Writer writer(out);
    order != nullptr ? writer.number(tag::order_id, static_cast<std::int64_t>(order->id))
                     : writer.text(tag::order_id, "NONE");
    writer.text(tag::cl_ord_id, request.id);
    if (version >= Version::fix41) {
        const bool names_latest =
            request.original_id.empty() || (order != nullptr && spelling.follows_matrices);
        const std::string_view latest = order != nullptr ? order->latest_id() : "NONE";
        writer.text(tag::orig_cl_ord_id, names_latest ? latest : request.original_id);
        writer.letter(tag::ord_status, order != nullptr ? status_of(*order, version) : '8');
    }
    if (version >= Version::fix42) {
        writer.letter(tag::cxl_rej_response_to, request.kind == RequestKind::cancel ? '1' : '2');
    }
    if (const std::optional<int> reason = cancel_rejection_of(refusal.code, version)) {
        writer.number(tag::cxl_rej_reason, *reason);
    }
    writer.text(tag::text, refusal.reason);
}

}  // namespace jxtp::fix
