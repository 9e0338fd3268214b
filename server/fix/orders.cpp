// New orders, cancels, replacements and status requests.
#include <fmt/core.h>

#include "matching/checks.hpp"
#include "protocol/fix/body.hpp"
#include "protocol/fix/writer.hpp"
#include "server/fix/order_fields.hpp"
#include "server/fix/products.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;
using namespace order_fields;

// If its id is known too, it has been carried out before.
bool may_be_repeat(const fix::Message& request) {
    return request.flag(tag::poss_resend) || request.flag(tag::poss_dup_flag);
}

// Storage drops trailing zeros, and AvgPx takes its precision from these scales.
OrderReport on_grid(OrderReport order, const Venue& venue) {
    if (const Result<InstrumentId> id = venue.find_instrument(order.instrument)) {
        const Instrument& instrument = venue.market(*id).instrument;
        const auto filled = order.filled.mantissa_at(instrument.lot.scale);
        const auto value = order.filled_value.mantissa_at(instrument.value_scale());
        if (filled && value) {
            order.filled = {*filled, instrument.lot.scale};
            order.filled_value = {*value, instrument.value_scale()};
        }
    }
    return order;
}

// Visits the account's order of that id, open or not, or else returns why it cannot.
Problem visit_order(FixConnection& client, Sequencer& sequencer, Text id,
                    const OrderReader& visit) {
    const AccountId account = client.session().account;
    const Venue& venue = sequencer.venue();
    bool is_found = false;
    const Problem unreadable =
        sequencer.store().read_order(venue.account(account), id, [&](const OrderReport& order) {
            is_found = true;
            visit(on_grid(order, venue));
        });
    return is_found ? Problem() : unreadable.value_or(unknown_order(id));
}

// The id of the order that a request is about: that in `id_tag`, or else that of its OrderID.
Result<std::string> order_named(FixConnection& client, Sequencer& sequencer, int id_tag) {
    const fix::Message& request = client.request();
    const Text id = request[id_tag];
    const auto is_known = [&] { return !visit_order(client, sequencer, id, [](const auto&) {}); };
    // Where the tag is required, "NONE" stands in for it.
    if (!id.empty() && (id != "NONE" || !request.find(tag::order_id) || is_known())) {
        return std::string(id);
    }
    const OrderId wanted{request.integer(tag::order_id).value_or(0)};
    const Result<std::optional<std::string>> first_id = sequencer.store().client_id_of(wanted);
    if (!first_id) {
        return first_id.refusal();
    }
    std::optional<std::string> latest_id;
    if (const std::optional<std::string>& known = *first_id) {
        visit_order(client, sequencer, *known, [&](const OrderReport& order) {
            if (order.id == wanted) {
                latest_id = order.latest_id();
            }
        });
    }
    if (latest_id) {
        return *latest_id;
    }
    return Refusal{Code::unknown_order,
                   fmt::format("OrderID (37) {} is unknown; give that of one of this account's "
                               "orders",
                               in_quotes(request[tag::order_id]))};
}

// The fields of a request that reports are to repeat.
Result<std::string> repeated_in(const fix::Message& request, const FixSession& session,
                                const Venue& venue) {
    constexpr std::size_t max_bytes = 4096;
    std::string fields;
    if (!session.dialect->echoed.empty()) {
        fields = fix::picked(request, session.dialect->echoed, session.vocabulary());
    }
    if (venue.knows_any_id()) {
        fix::append_missing(fields, id_fields_of(naming_in(request), venue), session.vocabulary());
    }
    if (fields.size() > max_bytes) {
        return invalid(
            fmt::format("the fields that its reports would repeat have {} bytes; the limit is {}",
                        fields.size(), max_bytes));
    }
    return fields;
}

void write_report(std::string& fields, const FixSession& session,
                  const fix::ExecutionReport& report) {
    fix::write_execution(fields, session.spelling(), report);
    if (report.order.session == session.id) {
        fix::append_missing(fields, report.order.repeated, session.vocabulary());
    }
}

// Returns whether the message has been carried out before. By the matrices, one that the client's
// application has sent again is told how its order stands.
bool answer_repeat(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    std::string fields;
    const auto write = [&](const OrderReport& order) {
        write_report(fields, client.session(),
                     {fix::Execution::status, order, "0", sequencer.now()});
    };
    if (!may_be_repeat(request) || visit_order(client, sequencer, request[tag::cl_ord_id], write)) {
        return false;
    }
    if (request.flag(tag::poss_resend) && client.session().dialect->follows_matrices) {
        client.reply("8", fields);
    }
    return true;
}

// `id` is the order's, unless it is unknown.
void refuse_change(FixConnection& client, Sequencer& sequencer, Text id, const Refusal& refusal) {
    const fix::Message& request = client.request();
    if (answer_repeat(client, sequencer)) {
        return;
    }
    client.note_refusal(refusal, id.empty() ? request[tag::order_id] : id);
    const fix::ChangeRequest change{
        request.type() == "F" ? RequestKind::cancel : RequestKind::amend, request[tag::cl_ord_id],
        request[tag::orig_cl_ord_id]};
    std::string fields;
    const auto write = [&](const OrderReport* order) {
        // It has filled, but OrdStatus will say that it is pending.
        const bool waits =
            order != nullptr && order->pending && refusal.code == Code::already_finished;
        fix::write_cancel_reject(fields, client.session().spelling(), change, order,
                                 waits ? already_pending(id, *order->pending) : refusal);
    };
    if (visit_order(client, sequencer, id, [&](const OrderReport& order) { write(&order); })) {
        write(nullptr);
    }
    const Subject subject{MessageType::reject};
    client.reply("9", fields, &subject);
}

// Only the matrices refuse a stale id. While a request is pending, the engine refuses any other.
Problem check_freshness(FixConnection& client, const Order* order, Text id) {
    if (order == nullptr || !order->is_open() || order->pending() != nullptr ||
        id == order->latest_id()) {
        return std::nullopt;
    }
    const std::string reason =
        fmt::format("OrigClOrdID (41) {} is stale; the order's ClOrdID is now {}", in_quotes(id),
                    in_quotes(order->latest_id()));
    if (!may_be_repeat(client.request())) {
        client.record().report(Mistake::stale_id, reason, Severity::warning);
    }
    return client.session().dialect->follows_matrices
               ? Problem({Code::invalid_field, reason, Nuance::stale})
               : std::nullopt;
}

// `read` fills in the rest of the change.
template <typename Change>
void serve_change(FixConnection& client, Sequencer& sequencer, Change change, const auto& read) {
    const fix::Message& request = client.request();
    const FixSession& session = client.session();
    if (request[tag::orig_cl_ord_id].empty() && request[tag::order_id].empty()) {
        client.reject({fix::Reason::required_tag_missing, tag::orig_cl_ord_id,
                       "OrigClOrdID (41) is missing; that or OrderID (37) must name the order"});
        return;
    }
    const Result<std::string> id = order_named(client, sequencer, tag::orig_cl_ord_id);
    change.order = id ? Text(*id) : "";
    change.session = session.id;
    const Order* order = sequencer.venue().orders().find(change.account, change.order);
    if (id && order == nullptr &&
        session.dialect->follows_matrices) {  // a filled one may open again
        const Result<const Order*> finished = sequencer.desk().find(change.account, change.order);
        order = finished ? *finished : nullptr;
    }
    Problem problem = id ? check_required(request, session) : id.refusal();
    problem = problem ? problem : check_against(request, order, sequencer.venue());
    problem = problem ? problem : check_freshness(client, order, change.order);
    problem = problem ? problem : read(change, order);
    Verdict verdict;
    if (!problem) {
        verdict = client.admit_message(subject_of(change, sequencer.venue()));
        problem = verdict.goes_ahead ? client.orders().submit(change, verdict) : std::nullopt;
    }
    if (problem || !verdict.goes_ahead) {
        client.orders().note_lost_id(change.new_id);
    }
    if (problem) {
        refuse_change(client, sequencer, change.order, *problem);
    }
}

bool has_needed_tags(FixConnection& client) {
    const fix::Message& request = client.request();
    const std::optional<int> missing = missing_tag(request);
    if (missing) {
        const bool is_sized_otherwise =
            missing == tag::order_qty &&
            (request.find(tag::cash_order_qty) || request.find(tag::order_percent));
        client.orders().note_lost_id(request[tag::cl_ord_id]);
        client.refuse(FixConnection::Business::field_missing,
                      fmt::format("{} is missing, and this order needs it",
                                  fix::built_in_dictionary().describe(*missing)),
                      request[tag::cl_ord_id],
                      is_sized_otherwise ? Severity::warning : Severity::error);
    }
    return !missing;
}

void note_other_product(FixConnection& client, const Instrument& instrument) {
    if (const fix::Field* field = other_product_in(client.request(), instrument)) {
        const auto describe = [&] {
            return fmt::format(
                "{} {} was ignored: the order is for {} itself, since Symbol (55) alone picks the "
                "instrument",
                fix::built_in_dictionary().describe(field->tag), in_quotes(field->value),
                instrument.symbol);
        };
        client.record().report_habit(Mistake::unknown_instrument,
                                     fmt::format("{} {}", field->tag, instrument.symbol), describe,
                                     Severity::warning);
    }
}

// Whatever else is wrong with it, an order with a used id must not make the first one look dead.
void refuse_order(FixConnection& client, Sequencer& sequencer, const NewOrder& order,
                  Refusal refusal) {
    const fix::Message& request = client.request();
    const Text id = request[tag::cl_ord_id];
    if (answer_repeat(client, sequencer)) {
        return;
    }
    FixSession& session = client.change_session();
    const Timestamp now = sequencer.now();
    const std::string execution = session.new_execution_id();
    std::string fields;
    const bool is_duplicate = !visit_order(client, sequencer, id, [&](OrderReport first) {
        refusal = duplicate_id(id);
        first.rejection_code = refusal.code;
        first.rejection_reason = refusal.reason;
        write_report(fields, session, {fix::Execution::duplicate, first, execution, now, id});
    });
    if (!is_duplicate) {
        fix::write_rejection(fields, session.spelling(), request, refusal, execution, now);
        fix::append_missing(fields, order.repeated, session.vocabulary());
        client.orders().note_lost_id(id);
    }
    client.note_refusal(refusal);
    Subject subject = subject_of(order, sequencer.venue());
    subject.type = MessageType::status;
    client.reply("8", fields, &subject);
    sequencer.announce({order, refusal, execution});
}

// The session lets a SecurityID stand in for it.
bool has_symbol(FixConnection& client, const Venue& venue) {
    const bool has_one = venue.knows_any_id() || client.request().find(tag::symbol);
    if (!has_one) {
        client.reject({fix::Reason::required_tag_missing, tag::symbol, "Symbol (55) is missing"});
    }
    return has_one;
}

}  // namespace

std::optional<Refusal> check_required(const fix::Message& request, const FixSession& session) {
    const Dialect& dialect = *session.dialect;
    const auto tags = dialect.required.find(request.type());
    if (tags == dialect.required.end()) {
        return std::nullopt;
    }
    const auto missing =
        std::ranges::find_if(tags->second, [&](int each) { return request[each].empty(); });
    return missing == tags->second.end()
               ? Problem()
               : invalid(fmt::format("{} is missing, and this venue requires it",
                                     session.vocabulary().dictionary().describe(*missing)));
}

void serve_new_order(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    const FixSession& session = client.session();
    const Venue& venue = sequencer.venue();
    if (!has_symbol(client, venue) || !has_needed_tags(client)) {
        return;
    }
    std::string echo = client.way_back();
    fix::Writer(echo)
        .text(tag::side, request[tag::side] > "2" ? request[tag::side] : "")
        .text(tag::account, request[tag::account].substr(0, max_echoed_bytes));
    const Result<Text> symbol = symbol_in(request, venue);
    const Result<std::string> repeated = repeated_in(request, session, venue);
    NewOrder order{.account = session.account,
                   .id = ClientId{request[tag::cl_ord_id]},
                   .instrument = symbol ? *symbol : request[tag::symbol],
                   .session = session.id,
                   .echo = echo,
                   .is_uptick_exempt = request[tag::side] == "6",
                   .pause = session.dialect->pause_for(RequestKind::order),
                   .follows_matrices = session.dialect->follows_matrices,
                   .repeated = repeated ? Text(*repeated) : ""};
    const Instrument* instrument = venue.listed(order.instrument);
    std::optional<Decimal> size;
    Problem problem = check_required(request, session);
    problem = problem ? problem : check_supported(request);
    if (!problem && (!symbol || !repeated)) {
        problem = symbol ? repeated.refusal() : symbol.refusal();
    }
    if (!problem && instrument != nullptr) {
        problem = check_dealt_currency(request, *instrument);
    }
    const Problem of_size = read_decimal(request, tag::order_qty, size);
    // A drop copy is told the terms even of an order that is refused.
    const Problem of_instructions = read_instructions(request, order.instructions);
    const Problem of_price =
        has_limit(request) ? read_decimal(request, tag::price, order.price) : std::nullopt;
    for (const Problem& each : {of_size, of_instructions, of_price}) {
        problem = problem ? problem : each;
    }
    order.amount =
        side_in(request) == Side::sell ? -size.value_or(Decimal{}) : size.value_or(Decimal{});
    read_lifetime(request, sequencer.now(), client.day_end(), order);

    if (!problem) {
        const Verdict verdict = client.admit_message(subject_of(order, venue));
        if (!verdict.goes_ahead) {
            client.orders().note_lost_id(request[tag::cl_ord_id]);
            client.orders().note_order(order);
            return;
        }
        problem = client.orders().submit(order, verdict);
    }
    if (problem) {
        refuse_order(client, sequencer, order, *problem);
    } else {  // which may have listed the instrument
        note_other_product(client,
                           instrument != nullptr ? *instrument : *venue.listed(order.instrument));
    }
    client.orders().note_order(order);
}

void serve_cancel(FixConnection& client, Sequencer& sequencer) {
    const FixSession& session = client.session();
    const Text new_id = client.request()[tag::cl_ord_id];
    serve_change(client, sequencer,
                 CancelOrder{session.account, "", is_fit_id(new_id) ? new_id : "",
                             session.dialect->pause_for(RequestKind::cancel)},
                 [](CancelOrder&, const Order*) { return Problem(); });
}

void serve_replace(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    const FixSession& session = client.session();
    const auto read = [&](AmendOrder& amendment, const Order* order) -> Problem {
        Result<std::string> repeated = repeated_in(request, session, sequencer.venue());
        if (!repeated) {
            return repeated.refusal();
        }
        if (!repeated->empty() && order != nullptr && order->session == session.id) {
            fix::append_missing(*repeated, order->notes().repeated, session.vocabulary());
            amendment.changes.repeated = std::move(*repeated);
        }
        const bool may_change =
            order != nullptr && (order->is_open() || (order->status == OrderStatus::filled &&
                                                      session.dialect->follows_matrices));
        return read_changes(request, may_change ? order : nullptr, sequencer.now(),
                            client.day_end(), amendment.changes);
    };
    serve_change(client, sequencer,
                 AmendOrder{.account = session.account,
                            .order = "",
                            .changes = {.is_uptick_exempt = request[tag::side] == "6",
                                        .follows_matrices = session.dialect->follows_matrices},
                            .new_id = request[tag::cl_ord_id],
                            .pause = session.dialect->pause_for(RequestKind::amend)},
                 read);
}

void serve_mass_cancel(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    FixSession& session = client.change_session();
    const Text scope = request[tag::mass_cancel_request_type];
    const Result<Text> symbol = symbol_in(request, sequencer.venue());
    const CancelAll cancel{session.account,
                           scope == "1" ? std::optional(symbol ? *symbol : "") : std::nullopt,
                           side_in(request)};
    const Verdict verdict = client.admit_message(subject_of(cancel, sequencer.venue()));
    if (!verdict.goes_ahead) {
        return;
    }
    const Result<std::size_t> orders = sequencer.engine().count_all(cancel);
    Problem problem;
    if (verdict.refusal != nullptr) {
        problem = *verdict.refusal;
    } else if (!orders) {
        problem = symbol ? orders.refusal() : symbol.refusal();
    } else if (scope != "1" && scope != "7") {
        problem = unsupported(
            "MassCancelRequestType (530) must be 1 for one symbol, or 7 for all orders");
    } else if (request.find(tag::side) && !cancel.side) {
        problem = unsupported("Side (54) must be 1, 2, 5 or 6");
    }

    const std::string id = session.new_execution_id();
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::cl_ord_id, request[tag::cl_ord_id]).text(tag::order_id, id);
    writer.text(tag::mass_action_report_id,
                session.application >= fix::Version::fix50sp1 ? id : "");
    writer.text(tag::mass_cancel_request_type, scope)
        .text(tag::mass_cancel_response, problem ? "0" : scope);
    if (problem) {
        client.note_refusal(*problem);
        writer
            .number(tag::mass_cancel_reject_reason,
                    problem->code == Code::unknown_instrument ? 1 : 0)
            .text(tag::text, problem->reason);
    } else {
        writer.number(tag::total_affected_orders, static_cast<std::int64_t>(*orders));
    }
    const Subject subject{problem ? MessageType::reject : MessageType::ok};
    client.reply("r", fields, &subject);
    if (!problem) {
        sequencer.execute(cancel);
    }
}

void serve_status(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    const Text id = request[tag::cl_ord_id];
    if (id.empty() && request[tag::order_id].empty()) {
        client.refuse(FixConnection::Business::field_missing,
                      "ClOrdID (11) is missing; that or OrderID (37) must name the order");
        return;
    }
    if (!admit_query(client, id)) {
        return;
    }
    const fix::Spelling spelling = client.session().spelling();
    const Timestamp now = sequencer.now();
    std::string fields;
    const auto write = [&](const OrderReport& order) {
        const bool is_pending = !id.empty() && id == order.pending_id;
        const bool is_stale = spelling.follows_matrices && id != order.latest_id() && id != "NONE";
        const Text earlier = is_stale ? id : "";
        write_report(fields, client.session(),
                     {.kind = fix::Execution::status,
                      .order = order,
                      .id = "0",
                      .time = now,
                      .client_id = is_pending ? id : "",
                      .original_client_id = is_pending ? order.latest_id() : earlier,
                      .status_request = request[tag::ord_status_req_id]});
    };
    const Result<std::string> named = order_named(client, sequencer, tag::cl_ord_id);
    const Problem problem = named ? visit_order(client, sequencer, *named, write) : named.refusal();
    if (problem && problem->code == Code::storage_unavailable) {
        client.refuse(FixConnection::Business::other, problem->reason, id);
        return;
    }
    if (problem) {
        client.note_refusal(*problem);
        fix::write_rejection(fields, spelling, request, *problem, "0", now);
    }
    client.reply("8", fields);
}

}  // namespace jxtp
