// Requests for instruments and positions.
#include "protocol/fix/writer.hpp"
#include "server/fix/products.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using fix::Version;

struct Selection {
    std::vector<const Instrument*> instruments{};
    std::string problem{};
};

Selection select_instruments(FixConnection& client, const Venue& venue) {
    Result<std::vector<const Instrument*>> found = instruments_for(client.request(), venue);
    if (found) {
        return {std::move(*found)};
    }
    client.note_refusal(found.refusal());
    return {{}, found.refusal().reason};
}

void write_instrument(fix::Writer& writer, Version version, const Instrument& instrument) {
    writer.text(tag::symbol, instrument.symbol);
    if (version >= Version::fix50) {
        writer.number(tag::min_price_increment, instrument.tick);
    }
    // SP1 moved it into the trading rules, and within a group the order counts.
    if (version >= Version::fix50sp1) {
        writer.number(tag::round_lot, instrument.lot).text(tag::currency, instrument.currency);
    } else {
        writer.text(tag::currency, instrument.currency).number(tag::round_lot, instrument.lot);
    }
}

// What the acknowledgement and each report begin with.
void write_position_head(fix::Writer& writer, FixConnection& client, std::int64_t reports,
                         int result) {
    FixSession& session = client.session();
    writer.text(tag::pos_maint_rpt_id, session.new_execution_id())
        .text(tag::pos_req_id, client.request()[tag::pos_req_id]);
    writer.number(tag::total_num_pos_reports, reports).number(tag::pos_req_result, result);
    // The party is a customer's account, by a code of our own.
    writer.number(tag::no_party_ids, 1).text(tag::party_id, session.settings.account);
    writer.letter(tag::party_id_source, 'D').number(tag::party_role, 24);
    writer.text(tag::account, session.settings.account).number(tag::account_type, 1);
}

void write_position(fix::Writer& writer, const Position& position, const Market& market,
                    Timestamp now) {
    const Instrument& instrument = market.instrument;
    const auto side = [&](Quantity amount) {
        return instrument.decimal(std::max(amount, Quantity{}));
    };
    writer.number(tag::pos_req_type, 0).date(tag::clearing_business_date, whole_milliseconds(now));
    writer.text(tag::symbol, instrument.symbol).text(tag::currency, instrument.currency);
    writer.number(tag::settl_price, market.mark_price().value_or(position.average_price()));
    writer.number(tag::settl_price_type, 2)
        .number(tag::prior_settl_price, position.average_price());
    writer.number(tag::no_positions, 1).text(tag::pos_type, "TOT");
    writer.number(tag::long_qty, side(position.amount))
        .number(tag::short_qty, side(-position.amount));
    writer.number(tag::no_pos_amt, 1).text(tag::pos_amt_type, "CASH");
    writer.text(tag::pos_amt, position.realized().to_string(instrument.profit_decimals()));
}

}  // namespace

bool admit_query(FixConnection& client, std::string_view id) {
    const Verdict verdict = client.admit({MessageType::request, client.request()[tag::symbol]});
    if (verdict.outcome != nullptr) {
        client.refuse(FixConnection::Business::other, verdict.outcome->then.refusal.reason, id);
    }
    return verdict.goes_ahead && verdict.outcome == nullptr;
}

void serve_security_list(FixConnection& client, Exchange& exchange) {
    const std::string_view id = client.request()[tag::security_req_id];
    if (!admit_query(client, id)) {
        return;
    }
    FixSession& session = exchange.fix.change(client.session());
    const auto [instruments, problem] = select_instruments(client, exchange.venue());
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::security_req_id, id)
        .text(tag::security_response_id, session.new_execution_id());
    const int result = instruments.empty() ? 2 : 0;
    writer.number(tag::security_request_result, problem.empty() ? result : 1);
    writer.number(tag::tot_no_related_sym, std::ssize(instruments))
        .number(tag::no_related_sym, std::ssize(instruments));
    for (const Instrument* instrument : instruments) {
        write_instrument(writer, session.application, *instrument);
    }
    client.reply("y", fields);
}

// FIX 4.2's only way to list instruments.
void serve_security_definitions(FixConnection& client, Exchange& exchange) {
    const std::string_view id = client.request()[tag::security_req_id];
    if (!admit_query(client, id)) {
        return;
    }
    FixSession& session = exchange.fix.change(client.session());
    const auto [instruments, problem] = select_instruments(client, exchange.venue());
    for (std::size_t index = 0; index < std::max<std::size_t>(instruments.size(), 1); ++index) {
        std::string fields;
        fix::Writer writer(fields);
        writer.text(tag::security_req_id, id)
            .text(tag::security_response_id, session.new_execution_id());
        const int found = session.application <= Version::fix43 ? 4 : 1;
        writer.number(tag::security_response_type, instruments.empty() ? 6 : found);
        if (session.application == Version::fix42) {
            writer.number(tag::tot_no_related_sym, std::ssize(instruments));
        }
        if (!instruments.empty()) {
            writer.text(tag::symbol, instruments[index]->symbol)
                .text(tag::currency, instruments[index]->currency);
        }
        writer.text(tag::text, problem);
        client.reply("d", fields);
    }
}

void serve_positions(FixConnection& client, Exchange& exchange) {
    const fix::Message& request = client.request();
    if (!admit_query(client, request[tag::pos_req_id])) {
        return;
    }
    const Venue& venue = exchange.venue();
    const Positions& all = venue.positions(exchange.fix.change(client.session()).account);
    const auto [instruments, problem] =
        request.find(tag::pos_req_type).value_or("0") == "0"
            ? select_instruments(client, venue)
            : Selection{{}, "PosReqType (724) must be 0, for positions"};
    const bool is_supported = problem.empty();
    std::vector<const Position*> held;
    for (const Instrument* instrument : instruments) {
        if (const auto found = all.find(instrument->id);
            found != all.end() && !found->second.amount.is_zero()) {
            held.push_back(&found->second);
        }
    }
    std::string fields;
    fix::Writer writer(fields);
    const int result = held.empty() ? 2 : 0;
    write_position_head(writer, client, std::ssize(held), is_supported ? result : 4);
    writer.number(tag::pos_req_status, is_supported ? 0 : 2);
    writer.text(tag::text, problem);
    client.reply("AO", fields);
    for (const Position* position : held) {
        fields.clear();
        write_position_head(writer, client, std::ssize(held), 0);
        write_position(writer, *position, venue.market(position->instrument->id),
                       exchange.sequencer.now());
        client.reply("AP", fields);
    }
}

}  // namespace jxtp
