#include "server/fix/gateway.hpp"

#include <fmt/core.h>

#include "protocol/fix/writer.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using fix::Version;

// Each of many answers repeats it.
constexpr std::size_t max_request_id_bytes = 1024;

struct Service {
    std::string_view type;
    Version since;
    void (*serve)(FixConnection& client, Sequencer& sequencer);
    int id_tag = 0;  // that its answers repeat
};

constexpr std::array services{
    Service{"D", Version::fix40, serve_new_order},
    Service{"F", Version::fix40, serve_cancel},
    Service{"G", Version::fix40, serve_replace},
    Service{"H", Version::fix40, serve_status},
    Service{"V", Version::fix42,
            [](FixConnection& client, Sequencer&) { client.market_data().serve(); },
            tag::md_req_id},
    Service{"c", Version::fix42, serve_security_definitions, tag::security_req_id},
    Service{"e", Version::fix42,
            [](FixConnection& client, Sequencer&) { client.market_data().serve_status(); },
            tag::security_status_req_id},
    Service{"g", Version::fix42,
            [](FixConnection& client, Sequencer&) { client.market_data().serve_session_status(); },
            tag::trad_ses_req_id},
    Service{"q", Version::fix43, serve_mass_cancel},
    Service{"x", Version::fix43, serve_security_list, tag::security_req_id},
    Service{"AN", Version::fix44, serve_positions, tag::pos_req_id},
    Service{"BB", Version::fix44, serve_collateral, tag::coll_inquiry_id},
};

bool has_fit_id(FixConnection& client, int id_tag) {
    const std::size_t bytes = id_tag != 0 ? client.request()[id_tag].size() : 0;
    if (bytes > max_request_id_bytes) {
        const std::string text =
            fmt::format("{} has {} bytes; the limit is {}",
                        fix::built_in_dictionary().describe(id_tag), bytes, max_request_id_bytes);
        client.record().report(Mistake::malformed, text);
        client.refuse(FixConnection::Business::other, text);
    }
    return bytes <= max_request_id_bytes;
}

// Orders, cancels and replacements have rejections of their own.
bool has_required_tags(FixConnection& client) {
    const std::string_view type = client.request().type();
    const std::optional<Refusal> lack = type == "D" || type == "F" || type == "G"
                                            ? std::nullopt
                                            : check_required(client.request(), client.session());
    if (lack) {
        client.refuse(FixConnection::Business::field_missing, lack->reason,
                      client.request()[tag::cl_ord_id]);
    }
    return !lack;
}

void refuse_type(FixConnection& client) {
    const FixSession& session = client.session();
    client.refuse(
        FixConnection::Business::unsupported,
        fmt::format(
            "Unsupported Message Type {}{}", in_quotes(client.request().type()),
            session.settings.is_echo
                ? ""
                : fmt::format(" in {}", fix::version_names.at(index_of(session.application)))),
        "", Severity::warning);
}

void echo(FixConnection& client) {
    const fix::Message& request = client.request();
    const std::string_view type = request.type();
    if (type != "D" && type != "d" && type != "C") {
        refuse_type(client);
        return;
    }
    if (type == "D" && !client.remember_id(request[tag::cl_ord_id]) &&
        request.flag(tag::poss_resend)) {
        return;
    }
    const Verdict verdict = client.admit_message(
        {type == "D" ? MessageType::order : MessageType::request, request[tag::symbol]});
    if (verdict.refusal != nullptr) {
        client.refuse(FixConnection::Business::other, verdict.refusal->reason,
                      request[tag::cl_ord_id]);
    } else if (verdict.goes_ahead) {
        const fix::Dictionary& dictionary = client.session().settings.options.dictionary();
        std::string fields;
        fix::Writer writer(fields);
        // Encoded fields mean nothing without their encoding.
        writer.text(tag::poss_resend, request[tag::poss_resend])
            .text(tag::message_encoding, request[tag::message_encoding]);
        for (const fix::Field& field : request.fields) {
            if (!dictionary.header.has(field.tag) &&
                !dictionary.header.has_within_groups(field.tag) &&
                !dictionary.trailer.has(field.tag)) {
                writer.copy(field);
            }
        }
        client.reply(type, fields);
    }
}

}  // namespace

bool is_fix_request(std::string_view type) {
    return std::ranges::count(services, type, &Service::type) > 0;
}

FixGateway::FixGateway(Sequencer& sequencer, Switchboard& board, FixRegistry& registry,
                       std::string bind)
    : sequencer_(sequencer),
      board_(board),
      registry_(registry),
      bind_(std::move(bind)),
      executions_(registry, sequencer, board.rules),
      publisher_(sequencer) {}

std::unique_ptr<Peer> FixGateway::accept(Link& link, std::optional<std::uint16_t> port) {
    sequencer_.keep_time();
    return std::make_unique<FixConnection>(*this, board_, sequencer_, registry_, link, port);
}

void FixGateway::review(FixConnection& client, InstrumentId instrument) {
    if (client.session().connection == &client) {  // or else a rule has closed it
        publisher_.review(client, instrument);
    }
}

void FixGateway::join(FixConnection& client) {
    if (!client.session().settings.is_echo) {
        executions_.join(client.session());
    }
}

void FixGateway::leave(FixConnection& client) {
    publisher_.remove(client);
    executions_.leave(client.session());
}

void FixGateway::handle(FixConnection& client) {
    const std::string_view type = client.request().type();
    const auto* service = std::ranges::find(services, type, &Service::type);
    if (type == "j") {
        return;  // answering a reject with a reject could go on for ever
    }
    if (client.session().settings.is_echo) {
        echo(client);
    } else if (service == services.end() || client.session().application < service->since) {
        refuse_type(client);
    } else if (has_fit_id(client, service->id_tag) && has_required_tags(client)) {
        service->serve(client, sequencer_);
    }
}

void FixGateway::on_events(const Events& events, Origin origin) {
    if (!registry_.all().empty()) {
        executions_.report(events, origin);
        publisher_.publish(events);
    }
}

}  // namespace jxtp
