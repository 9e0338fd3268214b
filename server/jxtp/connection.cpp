#include "server/jxtp/connection.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>
#include <ranges>

#include "protocol/auth/auth.hpp"
#include "protocol/jxtp/redaction.hpp"
#include "server/jxtp/gateway.hpp"

namespace jxtp {
namespace {

constexpr std::int64_t max_skew_ms = 5'000;

struct WrongUnit {
    std::string_view name;
    double milliseconds;
};

constexpr std::array<WrongUnit, 3> wrong_units{
    {{"seconds", 1e3}, {"microseconds", 1e-3}, {"nanoseconds", 1e-6}}};

// A message that was read in full, with nothing left over, has no place for a secret.
bool may_hold_secret(const Incoming& incoming) {
    return !incoming.ignored_fields.empty() || std::holds_alternative<Auth>(incoming.request) ||
           std::holds_alternative<BadMessage>(incoming.request);
}

std::string describe_ignored(std::string_view field) {
    constexpr std::array<std::string_view, 6> elsewhere{"symbol", "quantity", "qty",
                                                        "size",   "secret",   "password"};
    constexpr std::array<std::string_view, 6> here{"instrument", "amount", "amount",
                                                   "amount",     "key",    "key"};
    const auto synonym = enumerator_named<std::size_t>(field, elsewhere);
    const std::string_view known = synonym ? here.at(*synonym) : nearest(field, field_names());
    if (known == field) {
        return fmt::format("field {} means nothing in this message, and was ignored{}",
                           in_quotes(field), field == "side" ? "; a negative amount sells" : "");
    }
    return fmt::format(
        "field {} is unknown, and was ignored{}", in_quotes(field),
        synonym || is_near(field, known) ? "; the nearest is " + in_quotes(known) : "");
}

}  // namespace

JxtpConnection::JxtpConnection(JxtpGateway& gateway, Switchboard& board, Sequencer& sequencer,
                               Link& link)
    : Connection(board, link, Protocol::jxtp),
      gateway_(gateway),
      session_(board.settings.session, challenge_from(board.time.machine().entropy())),
      orders_(*this, sequencer) {}

JxtpConnection::~JxtpConnection() {
    gateway_.remove(*this);
}

void JxtpConnection::on_input(std::string_view bytes) {
    if (!bytes.empty()) {
        info().is_websocket ? session_.receive_frame(bytes) : session_.receive(bytes);
    }
    serve();
}

// Input is only read once all that came before is served, so at most a fragment is left.
void JxtpConnection::on_end_of_input() {
    session_.end_input();
    serve();
    follow_client_out();
}

void JxtpConnection::on_second() {
    check_reading();
    Encoder encoder;
    if (const std::optional<std::string> reason = check_writing(session_.is_within_message())) {
        send({encoder.reject({Code::message_limit, *reason}).text}, board().time.now());
        close_soon();
    } else {
        send(encoder.beat(), board().time.machine().real_time());
    }
}

bool JxtpConnection::serve_one() {
    const std::optional<Incoming> incoming = session_.next();
    if (!incoming) {
        return false;
    }
    const std::optional<std::string> masked =
        may_hold_secret(*incoming) ? redacted(incoming->text, incoming->json) : std::nullopt;
    note_request(masked ? *masked : incoming->text);
    request_seq_ = incoming->seq;
    inspect(*incoming);
    gateway_.handle(*this, incoming->request);
    if (session_.is_over()) {
        close_soon();
    }
    return true;
}

void JxtpConnection::inspect(const Incoming& incoming) {
    if (incoming.skipped_seqs > 0 && incoming.seq) {
        record().report(Mistake::sequence_gap,
                        fmt::format("seq {} leaves a gap; expected {}", *incoming.seq,
                                    *incoming.seq - incoming.skipped_seqs));
    }
    if (!incoming.time.empty()) {
        inspect_time(incoming.time);
    }
    constexpr std::size_t max_reported_fields = 8;
    for (const std::string_view field :
         incoming.ignored_fields | std::views::take(max_reported_fields)) {
        record().report_habit(Mistake::unknown_field, field,
                              [&] { return describe_ignored(field); });
    }
}

// A client may follow the real clock or the exchange's.
void JxtpConnection::inspect_time(std::string_view text) {
    double time = 0;
    std::from_chars(text.data(), text.data() + text.size(), time);
    const auto real = static_cast<double>(epoch_ms(board().time.real_now()));
    const auto own = static_cast<double>(epoch_ms(board().time.now()));
    const auto is_close = [&](double value, double tolerance) {
        return std::abs(value - real) <= tolerance || std::abs(value - own) <= tolerance;
    };
    if (is_close(time, max_skew_ms)) {
        return;
    }
    constexpr double year_ms = 366 * 86'400'000.0;
    for (const WrongUnit& unit : wrong_units) {
        if (is_close(time * unit.milliseconds, year_ms)) {
            record().report_habit(Mistake::time_unit, unit.name, [&] {
                return fmt::format(
                    "time {} is in {}; it must be epoch milliseconds, such as {:.0f}",
                    excerpt(text), unit.name, real);
            });
            return;
        }
    }
    record().report_habit(Mistake::clock_skew, "", [&] {
        return fmt::format("time {} is {:.10g} seconds {} the server's clock, which says {:.0f}",
                           excerpt(text), std::round(std::abs(time - real) / 1000),
                           time > real ? "ahead of" : "behind", real);
    });
}

void JxtpConnection::write(Body body, Timestamp time, bool is_reply, const FieldEdits* edits) {
    const Treatment treatment = treat(body.subject, is_reply, {body.text, "message"});
    const std::optional<std::int64_t> reply_to = is_reply ? request_seq_ : std::nullopt;
    if (treatment.fault || treatment.reply_edits != nullptr || edits != nullptr ||
        is_overtaking()) {
        write_treated(
            body,
            {std::string(body.text), time, reply_to, edits != nullptr ? edits->jxtp : Edits{}},
            treatment, is_reply);
        return;
    }
    const bool is_beat = body.subject != nullptr && body.subject->type == MessageType::beat;
    transmit(nullptr, is_beat, is_reply, [&](std::string& out, const Spoiling&) {
        const std::size_t start = out.size();
        session_.write(body, time, reply_to, out);
        return std::string_view(out).substr(start);
    });
}

void JxtpConnection::write_treated(Body body, Draft draft, const Treatment& treatment,
                                   bool is_reply) {
    static const Effect none;
    const Effect& effect = treatment.fault ? treatment.fault->then : none;
    const auto add_edits = [&](const FieldEdits* more) {
        if (more != nullptr) {
            std::ranges::copy(more->jxtp, std::back_inserter(draft.edits));
        }
    };
    add_edits(treatment.reply_edits);
    add_edits(effect.repeats == 0 ? &effect.edits : nullptr);
    if (begin_overtaking(treatment.fault, is_reply)) {
        overtaken_ = std::move(draft);
        return;
    }
    const auto is = [&](MessageType type) {
        return body.subject != nullptr && body.subject->type == type;
    };
    draft.is_beat = is(MessageType::beat);
    write_draft(draft, effect.is_above_session() ? nullptr : treatment.fault, is_reply);
    add_edits(&effect.edits);
    for (std::int64_t copy = 0; copy < effect.repeats; ++copy) {
        write_draft(draft, treatment.fault, false);
    }
    if (is(MessageType::status) || is(MessageType::trade)) {
        end_overtaking();
    }
}

void JxtpConnection::write_draft(const Draft& draft, const RulePointer& fault, bool is_reply) {
    transmit(fault, draft.is_beat, is_reply, [&](std::string& out, const Spoiling& spoiling) {
        const std::size_t start = out.size();
        session_.set_next_seq(session_.next_seq() + spoiling.skipped_numbers);
        session_.write({draft.text}, draft.time, draft.reply_to, out);
        edit_line(out, start, draft.edits);
        return spoil_json(out, start, spoiling);
    });
}

void JxtpConnection::send_step(std::int64_t step) {
    write_draft({std::string(Encoder().beat(step).text), board().time.now(), {}, {}, true}, nullptr,
                false);
}

void JxtpConnection::send_overtaken(const RulePointer& rule) {
    const RulePointer silencer = treat(nullptr, false, {}).fault;
    write_draft(std::exchange(overtaken_, {}), silencer ? silencer : rule, false);
}

void JxtpConnection::reply_late(const Unanswered& request, Body body, const FieldEdits* edits) {
    const std::optional<std::int64_t> current = std::exchange(request_seq_, request.seq);
    interject(request.request, [&] { reply(body, board().time.now(), edits); });
    request_seq_ = current;
}

void JxtpConnection::on_closing(bool /*is_by_rule*/) {
    end_overtaking();
    orders_.cancel_tethered();
}

bool JxtpConnection::after_release() {
    gateway_.send_missed_quotes(*this);
    released_seq_ = session_.next_seq();
    return true;
}

void JxtpConnection::abandon(const Refusal& failure) {
    end_overtaking();
    retract();
    session_.set_next_seq(released_seq_);
    send({Encoder().reject(failure).text}, board().time.now());
    close_soon();
}

}  // namespace jxtp
