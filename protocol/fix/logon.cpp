// The session's Logon: ours, the other side's first message, or a later one that resets the
// numbers.
#include <fmt/core.h>

#include <utility>

#include "protocol/fix/session.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

constexpr std::int64_t max_heartbeat_seconds = 86'400;

}  // namespace

void Session::log_on(const LogonRequest& request, Timestamp now) {
    if (request.resets_numbers || options_.resets_on_logon) {
        start_from_one();
    }
    std::string fields = request.fields;
    Writer writer(fields);
    writer.number(tag::encrypt_method, 0).number(tag::heart_bt_int, request.heartbeat.count());
    if (request.resets_numbers) {
        writer.letter(tag::reset_seq_num_flag, 'Y');
    }
    if (request.names_next_expected) {
        writer.number(tag::next_expected_msg_seq_num, host_.numbers().next_in);
    }
    if (request.password && options_.version() < Version::fix43) {
        writer.number(length_tag_of(tag::raw_data), std::ssize(*request.password));
        writer.copy({tag::raw_data, *request.password});
    } else if (request.password) {
        writer.text(tag::password, *request.password);
    }
    if (options_.begin_string == fixt) {
        writer.text(tag::default_appl_ver_id,
                    version_ids.at(index_of(options_.application.value_or(Version::fix50sp2))));
    }
    is_initiator_ = true;
    sent_logon_ = {host_.numbers().next_out, request.resets_numbers, now + request.timeout};
    send("A", fields);
}

Timestamp Session::await_answer(Timestamp deadline, Timestamp now) {
    if (now < deadline) {
        return deadline;
    }
    host_.note(Lapse::silence, "the Logon was not answered, so the connection was closed");
    close();
    return Timestamp::max();
}

// Whatever answers our Logon, and is none.
void Session::on_refusal(const Message& message) {
    const std::string_view type = message.type();
    if (type != "3" && type != "5") {
        refuse_logon(message, fmt::format("its answer has MsgType {}, not A", in_quotes(type)),
                     true);
        return;
    }
    Numbers& numbers = host_.numbers();
    numbers.next_in += message.integer(tag::msg_seq_num) == numbers.next_in ? 1 : 0;
    refuse_logon(message, printable(message[tag::text]), true);
}

// A Logout in mid-session is the session's own, and answers no message in particular.
std::string Session::route_of_refusal(const Message& logon) const {
    return has_logged_on_ ? "" : way_back(logon, options_);
}

void Session::refuse_logon(const Message& logon, const std::string& reason, bool is_silent) {
    host_.note(Lapse::logon, "the Logon was refused: " + reason);
    if (!is_silent) {
        log_out(reason, last_received_, route_of_refusal(logon));
    }
    close();
}

bool Session::check_logon(const Message& message, Timestamp now) {
    const auto refuse = [&](const std::string& reason, bool is_silent) {
        refuse_logon(message, reason, is_silent);
        return false;
    };
    if (const std::optional<Violation> violation = violation_in(message)) {
        return refuse(violation->text, options_.follows_quickfix);
    }
    if (const std::optional<std::string> lateness = lateness_of(message, now)) {
        return refuse(*lateness, options_.follows_quickfix);
    }
    const std::optional<Version> named = application_version(message[tag::default_appl_ver_id]);
    if (options_.begin_string == fixt && !named) {
        return refuse("DefaultApplVerID (1137) must name the version, as 9 does FIX 5.0 SP2",
                      options_.follows_quickfix);
    }
    application_ = options_.begin_string == fixt
                       ? options_.application.value_or(named.value_or(Version::fix50))
                       : options_.version();
    if (message.integer(tag::encrypt_method) != 0) {
        const std::string reason = "EncryptMethod (98) must be 0, for none";
        reject(message, {Reason::decryption, tag::encrypt_method, reason});
        return refuse(reason, false);
    }
    const std::int64_t heartbeat = message.integer(tag::heart_bt_int).value_or(-1);
    if (heartbeat < 0 || heartbeat > max_heartbeat_seconds) {
        return refuse(
            fmt::format("HeartBtInt (108) must be from 0 to {} seconds", max_heartbeat_seconds),
            false);
    }
    heartbeat_ = std::chrono::seconds(heartbeat);
    return true;
}

void Session::on_logon(const Message& message, Timestamp now) {
    // Were a copy of the answer taken for a new reset, the two sides would answer each other for
    // ever.
    const bool is_copy = is_initiator_ && has_logged_on_ && message.flag(tag::poss_dup_flag);
    if (state_ == State::logging_out || is_copy) {
        return;
    }
    const bool asks_reset = message.flag(tag::reset_seq_num_flag);
    if (state_ != State::awaiting_logon && !asks_reset) {
        refuse_logon(message, "the session is logged on already", options_.follows_quickfix);
        return;
    }
    if (!check_logon(message, now)) {
        return;
    }
    // A reset that we did not ask for is a Logon in its own right, and is answered.
    if (sent_logon_ && asks_reset && !sent_logon_->asks_reset) {
        sent_logon_.reset();
    }
    if (!sent_logon_ && (asks_reset || options_.resets_on_logon)) {
        start_from_one();
    }
    const std::int64_t seq = message.integer(tag::msg_seq_num).value_or(0);
    const std::optional<std::int64_t> expected = message.integer(tag::next_expected_msg_seq_num);
    if (seq < host_.numbers().next_in) {
        refuse_too_low(seq, route_of_refusal(message));
    } else if (!asks_reset && expected > host_.numbers().next_out) {
        refuse_logon(message,
                     fmt::format("NextExpectedMsgSeqNum (789) is {}, and the next message is {}",
                                 expected.value_or(0), host_.numbers().next_out),
                     false);
    } else {
        if (sent_logon_) {
            last_received_ = now;
        }
        accept_logon(message, seq);
    }
}

void Session::start_from_one() {
    host_.reset_numbers();
    queue_.clear();
    queued_bytes_ = 0;
    awaited_until_ = 0;
    early_logout_.reset();
}

void Session::accept_logon(const Message& message, std::int64_t seq) {
    Numbers& numbers = host_.numbers();
    const bool has_gap = seq > numbers.next_in;
    const std::optional<SentLogon> ours = std::exchange(sent_logon_, std::nullopt);
    const std::int64_t our_seq = ours ? ours->seq : numbers.next_out;
    const std::optional<std::int64_t> expected = message.integer(tag::next_expected_msg_seq_num);
    numbers.next_in += has_gap ? 0 : 1;
    state_ = State::logged_on;
    has_logged_on_ = true;
    if (!ours) {
        answer_logon(message);
    }
    if (expected && *expected < our_seq) {
        resend(std::max<std::int64_t>(*expected, 1), our_seq);
    }
    if (has_gap) {
        queue(seq, "");
        // With tag 789 each side knows what the other lacks, and sends it unasked.
        awaited_until_ = expected ? seq - 1 : 0;
        notice_gap(seq, Lapse::gap_at_logon);
    }
}

void Session::answer_logon(const Message& message) {
    std::string fields = way_back(message, options_);
    Writer writer(fields);
    writer.number(tag::encrypt_method, 0).number(tag::heart_bt_int, heartbeat_.count() / 1000);
    if (message.flag(tag::reset_seq_num_flag)) {
        writer.letter(tag::reset_seq_num_flag, 'Y');
    }
    if (message.integer(tag::next_expected_msg_seq_num)) {
        writer.number(tag::next_expected_msg_seq_num, host_.numbers().next_in);
    }
    if (options_.begin_string == fixt) {
        writer.text(tag::default_appl_ver_id, version_ids.at(index_of(application_)));
    }
    send("A", fields);
}

}  // namespace jxtp::fix
