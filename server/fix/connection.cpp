#include "server/fix/connection.hpp"

#include <fmt/core.h>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/jxtp/redaction.hpp"
#include "server/fix/gateway.hpp"
#include "server/fix/products.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;
namespace tag = fix::tag;

constexpr std::size_t max_remembered_ids = 1'000'000;

// A flood of garbage must not fill the log. The findings have the rest.
constexpr int max_log_lines = 20;

// It is cheap, and nearly always right that there is none.
bool may_hold_secret(const fix::Message& message) {
    return std::ranges::any_of(
        message.fields, [](const fix::Field& field) { return fix::is_secret_tag(field.tag); });
}

}  // namespace

FixConnection::FixConnection(FixGateway& gateway, Switchboard& board, Sequencer& sequencer,
                             FixRegistry& registry, Link& link, std::optional<std::uint16_t> port)
    : Connection(board, link, Protocol::fix),
      gateway_(gateway),
      sequencer_(sequencer),
      registry_(registry),
      orders_(*this, sequencer),
      port_(port),
      transport_(link.has_frames(), registry.settings().max_fix_bytes,
                 board.settings.session.max_depth),
      market_data_(*this, sequencer) {}

FixConnection::~FixConnection() {
    FixConnection::on_closing(false);
}

void FixConnection::on_input(std::string_view bytes) {
    transport_.feed(bytes);
    serve();
}

bool FixConnection::serve_one() {
    const bool has_served = serve_message();
    if (protocol_ && protocol_->is_resending()) {
        answer_in_slices([this] {
            protocol_->continue_resend(sequencer_.real_now());
            if (protocol_->is_resending()) {
                return resend_ && resend_->is_waiting ? Rest::not_yet : Rest::more;
            }
            resend_.reset();
            send_waiting();
            return Rest::none;
        });
    } else {
        resend_.reset();
    }
    return has_served;
}

bool FixConnection::serve_message() {
    const Timestamp now = sequencer_.real_now();
    if (const std::optional<std::string> queued =
            protocol_ ? protocol_->take_queued() : std::nullopt) {
        const std::string shown = fix::redacted(*queued).value_or(*queued);
        note_request(shown, true);
        if (!fix::parse(*queued, session_->settings.options.dictionary(), message_)) {
            protocol_->receive(message_, now);
        }
        return true;
    }
    const std::optional<fix::Frame> frame = transport_.next();
    if (frame) {
        record().set_encoding(fix::encoding_names.at(index_of(transport_.encoding())));
        serve_frame(*frame);
    }
    return frame.has_value();
}

void FixConnection::serve_frame(const fix::Frame& frame) {
    const fix::SessionOptions* options =
        session_ != nullptr ? &session_->settings.options : nullptr;
    std::string problem =
        frame.is_whole && options != nullptr && !options->checks_frames ? "" : frame.problem;
    if (problem.empty()) {
        problem =
            fix::parse(frame.text,
                       options != nullptr ? options->dictionary() : fix::built_in_dictionary(),
                       message_)
                .value_or("");
    }
    std::optional<std::string> masked =
        !problem.empty() || may_hold_secret(message_) ? fix::redacted(frame.text) : std::nullopt;
    if (!frame.is_whole &&
        !frame.text.starts_with("8=")) {  // it may be JXTP or HTTP at the wrong port
        masked = redacted(frame.text, std::nullopt);
    }
    // Junk comes in any pieces, so one may be the rest of a credential.
    if (is_within_secret_ && !frame.is_whole && transport_.is_plain()) {
        masked = "***";
    }
    is_within_secret_ = !frame.is_whole && (masked || !frame.text.ends_with(fix::soh));
    note_request(masked ? *masked : frame.text);
    if (!problem.empty()) {
        const bool is_fatal = options == nullptr || transport_.is_lost() || frame.is_too_long;
        const std::string text =
            fmt::format("a garbled message was discarded{}: {}",
                        is_fatal ? ", and with it the connection" : "", problem);
        explain(text);
        record().report(Mistake::malformed, text);
        if (is_fatal) {
            hang_up(text);
        }
    } else if (protocol_) {
        protocol_->receive(message_, sequencer_.real_now());
        if (!seat().rank.empty()) {
            heed_lockstep();
        }
    } else {
        log_on();
    }
}

void FixConnection::send_step(std::int64_t step) {
    put({"1", fmt::format("{}={}{}{}", int{tag::test_req_id}, step_prefix, step, fix::soh)},
        nullptr, false);
}

// An answer counts even in a gap, since our ResendRequest then earns the client another turn.
void FixConnection::heed_lockstep() {
    const std::string_view id = message_[tag::test_req_id];
    if (message_.type() == "0" && id.starts_with(step_prefix)) {
        board().lockstep.note_answer(*this,
                                     parse_integer(id.substr(step_prefix.size())).value_or(0));
    } else if (message_.type() == "2") {
        board().lockstep.ask_again(*this);
    }
}

void FixConnection::hang_up(const std::string& reason) {
    if (protocol_) {
        protocol_->log_out(reason, sequencer_.real_now());
    }
    close_soon();
}

bool FixConnection::remember_id(std::string_view id) {
    if (seen_ids_.size() >= max_remembered_ids) {
        seen_ids_.clear();
    }
    return seen_ids_.emplace(id).second;
}

void FixConnection::on_closing(bool is_by_rule) {
    orders_.cancel_tethered();
    if (session_ == nullptr || session_->connection != this) {
        return;
    }
    registry_.number_overtaken(*session_);
    session_->connection = nullptr;
    gateway_.leave(*this);
    if (!session_->settings.options.resets_on_disconnect) {
        return;
    }
    // A rule closes it in the middle of a command, whose remaining reports belong to the old
    // numbers.
    if (is_by_rule) {
        registry_.restart_after_batch(*session_);
    } else if (protocol_->has_logged_on()) {
        registry_.restart(*session_);
    }
}

void FixConnection::review_interest(InstrumentId instrument) {
    gateway_.review(*this, instrument);
}

void FixConnection::on_second() {
    check_reading();
    sequencer_.keep_time();
    const Timestamp now = sequencer_.real_now();
    const int logon_seconds = board().settings.links.logon_seconds;
    if (!protocol_ && ++seconds_ == logon_seconds) {
        note(fix::Lapse::logon,
             fmt::format("no whole Logon came within {} seconds, so the connection was closed",
                         logon_seconds));
        close_soon();
    } else if (const auto reason = check_writing(!transport_.unread().empty())) {
        hang_up(*reason);
    } else if (protocol_ && !is_closing() &&
               (!is_in_hours(session_->settings, now) || session_->is_from_earlier_span(now))) {
        protocol_->log_out("the session's hours are over", now);
    }
    tick();
}

void FixConnection::on_stop() {
    if (protocol_ && !is_closing()) {
        protocol_->log_out("the exchange is stopping", sequencer_.real_now());
        if (session_->settings.options.resets_on_logout) {
            reset_numbers();
        }
    }
}

void FixConnection::on_wake() {
    Connection::on_wake();
    if (!is_closing()) {
        market_data_.send_missed();
    }
    tick();
}

void FixConnection::tick() {
    if (protocol_ && !is_closing()) {
        sequencer_.keep_time();
        const Timestamp now = sequencer_.real_now();
        if (is_held()) {
            protocol_->excuse_silence(now);
        }
        if (const auto wait = protocol_->tick(now) - now; wait <= 1s) {
            wake_in(wait);
        }
    }
}

void FixConnection::deliver(const fix::Message& /*message*/) {
    gateway_.handle(*this);
}

Verdict FixConnection::admit_message(const Subject& subject) {
    const std::int64_t seq = message_.integer(tag::msg_seq_num).value_or(0);
    if (seq == std::exchange(forced_seq_, 0)) {
        return {};
    }
    const Verdict verdict = admit(subject);
    if (verdict.asks_again) {
        forced_seq_ = seq;
        protocol_->ask_again(seq);
        return {.goes_ahead = false};
    }
    return verdict;
}

void FixConnection::refuse(Business reason, std::string_view text, std::string_view id,
                           Severity severity) {
    if (reason != Business::other) {  // which is a rule's doing, not the client's
        record().report(Mistake::malformed, std::string(text), severity);
    }
    protocol_->reject_business(message_, static_cast<int>(reason), text, id);
}

void FixConnection::note_refusal(Refusal refusal, std::string_view changed_order) {
    if (refusal.code == Code::unknown_instrument && message_[tag::symbol] == no_symbol) {
        refusal.nuance = Nuance::unsupported;
    }
    orders_.note_refusal(refusal, changed_order);
}

void FixConnection::note(fix::Lapse lapse, const std::string& description) {
    constexpr std::array<Mistake, 8> kinds{Mistake::malformed,     Mistake::sequence_gap,
                                           Mistake::sequence_gap,  Mistake::sequence_repeat,
                                           Mistake::clock_skew,    Mistake::failed_login,
                                           Mistake::unknown_field, Mistake::no_heartbeat};
    if (lapse == fix::Lapse::unknown_tag) {
        record().report_habit(
            Mistake::unknown_field, description, [&] { return description; }, Severity::warning);
        return;
    }
    // What was on its way when the last connection broke is nobody's mistake.
    const Mistake kind = kinds.at(index_of(lapse));
    record().report(kind, description,
                    lapse == fix::Lapse::gap_at_logon ? Severity::warning : Severity::error);
    if (kind != Mistake::malformed && kind != Mistake::sequence_gap) {
        explain(description);
    }
}

void FixConnection::explain(const std::string& text) {
    if (++log_lines_ <= max_log_lines) {
        log(LogLevel::warning,
            fmt::format("FIX client {}: {}{}", info().address, printable(text),
                        log_lines_ == max_log_lines ? "; see /api/findings for more" : ""));
    }
}

// Each update takes a number, which must be committed first, so they wait for a batch of their own.
bool FixConnection::after_release() {
    if (market_data_.has_missed() && !is_behind()) {
        wake_in({});
    }
    return true;
}

}  // namespace jxtp
