#include "protocol/fix/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

// What does not fit comes again with the resend.
constexpr std::size_t max_queued_bytes = std::size_t{16} << 20U;

constexpr std::int64_t old_infinity = 999'999;

constexpr std::int64_t resend_slice_numbers = 1000;

}  // namespace

void append_fields(std::string& out, const SessionOptions& options, const Outgoing& message,
                   std::int64_t seq, Expiration now) {
    Writer writer(out);
    writer.text(tag::msg_type, message.type).number(tag::msg_seq_num, seq);
    writer.text(tag::sender_comp_id, options.our_id)
        .time(tag::sending_time, now, options.decimals());
    writer.text(tag::target_comp_id, options.their_id);
    append_sub_ids(out, options.sub_ids);
    if (message.seq) {
        writer.letter(tag::poss_dup_flag, 'Y');
        writer.time(tag::orig_sending_time, std::min(message.first_sent, now), options.decimals());
    }
    out += message.fields;
}

void Session::receive(const Message& message, Timestamp now) {
    const Text type = message.type();
    const bool is_replay = std::exchange(is_replaying_, false);
    if (state_ == State::awaiting_logon) {
        sent_logon_&& type != "A" ? on_refusal(message) : on_logon(message, now);
        return;
    }
    if (state_ == State::closed || (!is_replay && !check_envelope(message, now))) {
        return;
    }
    const std::int64_t seq = message.integer(tag::msg_seq_num).value_or(0);
    if (type == "A") {
        on_logon(message, now);
    } else if (type == "5") {
        on_logout(message, seq);
    } else if (type == "2") {
        on_resend_request(message, seq);
    } else if (type == "4") {
        on_sequence_reset(message, seq, now);
    } else if (check_sequence(message, seq, now)) {
        ++host_.numbers().next_in;
        if (type == "1") {
            std::string fields = way_back(message, options_);
            Writer(fields).text(tag::test_req_id, message[tag::test_req_id]);
            send("0", fields);
        } else if (!is_session_type(type) && state_ == State::logged_on) {
            host_.deliver(message);
        } else if (!is_session_type(type)) {
            --host_.numbers().next_in;  // it is asked for again after the next Logon
        }
    }
}

std::optional<std::string> Session::lateness_of(const Message& message, Timestamp now) const {
    if (!options_.max_latency) {
        return std::nullopt;
    }
    const std::optional<Expiration> sent = parse_timestamp(message[tag::sending_time]);
    if (!sent || abs(*sent - whole_milliseconds(now)) <= *options_.max_latency) {
        return std::nullopt;
    }
    std::string time;
    append_timestamp(time, whole_milliseconds(now), 0);
    return fmt::format("SendingTime (52) {} is more than {} seconds from the server's UTC time, {}",
                       message[tag::sending_time], options_.max_latency->count(), time);
}

std::optional<Violation> Session::violation_in(const Message& message) {
    unknown_tags_.clear();
    return options_.checks_fields
               ? validate(message, options_.dictionary(), options_.strictness, unknown_tags_)
               : std::nullopt;
}

bool Session::check_envelope(const Message& message, Timestamp now) {
    const auto end_with = [&](const Violation& violation) {
        reject(message, violation);
        log_out(violation.text, now);
        return false;
    };
    const std::optional<std::int64_t> seq = message.integer(tag::msg_seq_num);
    if (message[tag::begin_string] != options_.begin_string || !seq) {
        const std::string text =
            seq ? fmt::format("Incorrect BeginString {}; it must be {}",
                              in_quotes(message[tag::begin_string]), options_.begin_string)
                : "MsgSeqNum (34) is missing, or not a number";
        host_.note(Lapse::malformed, text);
        host_.numbers().next_in += seq == host_.numbers().next_in ? 1 : 0;
        log_out(text, now);
        return false;
    }
    last_received_ = now;
    is_testing_ = false;
    if (const std::optional<Violation> violation = violation_in(message)) {
        reject(message, *violation);
        return false;
    }
    for (const int tag :
         std::span(unknown_tags_).first(std::min<std::size_t>(unknown_tags_.size(), 8))) {
        host_.note(Lapse::unknown_tag,
                   fmt::format("tag {} is not in the dictionary, and was ignored", tag));
    }
    if (const std::optional<std::string> lateness = lateness_of(message, now)) {
        return end_with({Reason::sending_time, std::nullopt, *lateness});
    }
    if (const std::optional<int> wrong =
            options_.checks_comp_ids ? misnamed_tag(message) : std::nullopt) {
        return end_with(
            {Reason::comp_id, options_.follows_quickfix ? std::nullopt : wrong,
             fmt::format("{} {} is not the Logon's", options_.dictionary().describe(*wrong),
                         in_quotes(message[*wrong]))});
    }
    return true;
}

std::optional<int> Session::misnamed_tag(const Message& message) const {
    if (message[tag::sender_comp_id] != options_.their_id) {
        return tag::sender_comp_id;
    }
    if (message[tag::target_comp_id] != options_.our_id) {
        return tag::target_comp_id;
    }
    for (std::size_t index = 0; index < sub_id_fields.size(); ++index) {
        const std::string& own = options_.sub_ids.at(index);
        const int tag = sub_id_fields.at(index).received;
        if (!own.empty() && message.find(tag).value_or(own) != own) {
            return tag;
        }
    }
    return std::nullopt;
}

// Returns whether it is the message's turn.
bool Session::check_sequence(const Message& message, std::int64_t seq, Timestamp now) {
    const std::int64_t expected = host_.numbers().next_in;
    const bool is_duplicate = message.flag(tag::poss_dup_flag);
    if (seq > expected) {
        queue(seq, message.text);
        notice_gap(seq);
        return false;
    }
    if (seq < expected && !is_duplicate) {
        if (!options_.overlooks_low_numbers) {
            refuse_too_low(seq);
        }
        return false;
    }
    const bool is_checked =
        is_duplicate && message.type() != "4" && (seq < expected || !options_.follows_quickfix);
    return (!is_checked || check_duplicate(message, now)) && seq == expected;
}

bool Session::check_duplicate(const Message& message, Timestamp now) {
    const std::optional<Expiration> first_sent = parse_timestamp(message[tag::orig_sending_time]);
    if (!first_sent) {
        reject(message, {Reason::required_tag_missing, tag::orig_sending_time,
                         "OrigSendingTime (122) is missing; PossDupFlag (43) calls for it"});
        return false;
    }
    if (first_sent > parse_timestamp(message[tag::sending_time])) {
        const std::string text = "OrigSendingTime (122) is later than SendingTime (52)";
        reject(message, {Reason::sending_time, std::nullopt, text});
        log_out(text, now);
        return false;
    }
    return true;
}

void Session::refuse_too_low(std::int64_t seq, std::string_view route) {
    const std::string text = fmt::format("MsgSeqNum too low, expecting {} but received {}",
                                         host_.numbers().next_in, seq);
    host_.note(Lapse::repeat,
               text + "; to start again from 1, log on with ResetSeqNumFlag (141) Y");
    log_out(text, last_received_, route);
    close();
}

void Session::queue(std::int64_t seq, std::string_view text) {
    if (queued_bytes_ + text.size() <= max_queued_bytes && queue_.emplace(seq, text).second) {
        queued_bytes_ += text.size();
    }
}

std::optional<std::string> Session::take_queued() {
    while (!queue_.empty() && state_ != State::closed &&
           queue_.begin()->first <= host_.numbers().next_in) {
        auto entry = queue_.extract(queue_.begin());
        queued_bytes_ -= entry.mapped().size();
        if (entry.key() < host_.numbers().next_in) {
            continue;
        }
        if (!entry.mapped().empty()) {
            is_replaying_ = true;
            return std::move(entry.mapped());
        }
        ++host_.numbers().next_in;
    }
    if (awaited_until_ != 0 && awaited_until_ < host_.numbers().next_in) {
        awaited_until_ = 0;
    }
    if (early_logout_ && early_logout_->seq < host_.numbers().next_in) {
        answer_logout(early_logout_->route);
    }
    return std::nullopt;
}

void Session::notice_gap(std::int64_t seq, Lapse lapse) {
    const std::int64_t expected = host_.numbers().next_in;
    if (awaited_until_ < expected || options_.repeats_resend_requests) {
        host_.note(lapse,
                   fmt::format("MsgSeqNum (34) {} leaves a gap; expected {}", seq, expected));
        awaited_until_ = seq - 1;
        request_resend(expected);
    }
}

void Session::ask_again(std::int64_t seq) {
    host_.numbers().next_in = seq;
    awaited_until_ = seq;
    request_resend(seq);
}

void Session::request_resend(std::int64_t first) {
    std::string fields;
    Writer(fields)
        .number(tag::begin_seq_no, first)
        .number(tag::end_seq_no, options_.version() >= Version::fix42 ? 0 : old_infinity);
    send("2", fields);
    has_asked_for_resend_ = true;
}

void Session::on_sequence_reset(const Message& message, std::int64_t seq, Timestamp now) {
    const bool is_gap_fill = message.flag(tag::gap_fill_flag);
    const std::int64_t wanted = message.integer(tag::new_seq_no).value_or(0);
    // The queue may have supplied the first of the numbers that it fills, but not the rest.
    const bool is_overtaken = has_asked_for_resend_ && message.flag(tag::poss_dup_flag) &&
                              seq < host_.numbers().next_in && wanted > host_.numbers().next_in;
    if (is_gap_fill && !is_overtaken && !check_sequence(message, seq, now)) {
        return;
    }
    const std::int64_t least = host_.numbers().next_in + (is_gap_fill ? 1 : 0);
    if (wanted < least || wanted > max_seq) {
        reject(message, {Reason::value_out_of_range, std::nullopt,
                         fmt::format("NewSeqNo (36) {} is out of range; it must be from {} to {}",
                                     excerpt(message[tag::new_seq_no]), least, max_seq)});
        return;
    }
    host_.numbers().next_in = wanted;
}

// It is answered whatever its number, or two sides that each wait for a resend would wait for ever.
void Session::on_resend_request(const Message& message, std::int64_t seq) {
    const std::int64_t last_sent = host_.numbers().next_out - 1;
    const std::int64_t end = message.integer(tag::end_seq_no).value_or(0);
    const bool is_open_ended =
        end == 0 || (end == old_infinity && options_.version() <= Version::fix42);
    const bool is_early = seq > host_.numbers().next_in;
    host_.numbers().next_in += seq == host_.numbers().next_in ? 1 : 0;
    resend(std::max<std::int64_t>(message.integer(tag::begin_seq_no).value_or(1), 1),
           is_open_ended ? last_sent : std::min(end, last_sent));
    if (is_early) {
        notice_gap(seq);
    }
}

void Session::resend(std::int64_t first, std::int64_t last) {
    resend_next_ = resend_gap_ = first;
    resend_last_ = last;
    resend_slice();
}

void Session::continue_resend(Timestamp now) {
    excuse_silence(now);
    resend_slice();
}

void Session::resend_slice() {
    const auto fill_gap_to = [&](std::int64_t next) {
        if (resend_gap_ < next) {
            std::string fields;
            Writer(fields).number(tag::new_seq_no, next).letter(tag::gap_fill_flag, 'Y');
            host_.send({"4", fields, resend_gap_, Expiration::max()});
        }
        resend_gap_ = next + 1;
    };
    if (!is_resending()) {
        return;
    }
    const std::int64_t last = std::min(resend_last_, resend_next_ + resend_slice_numbers - 1);
    const bool is_read = host_.read_sent(resend_next_, last, [&](const Outgoing& kept) {
        fill_gap_to(kept.seq.value_or(resend_gap_));
        host_.send(kept);
    });
    if (!is_read) {
        return;
    }
    if (last == resend_last_) {
        fill_gap_to(last + 1);
    }
    resend_next_ = last + 1;
}

void Session::on_logout(const Message& message, std::int64_t seq) {
    if (state_ == State::logged_on && seq > host_.numbers().next_in && !early_logout_ &&
        !options_.has_quickfix_faults) {
        early_logout_ = {seq, way_back(message, options_)};
        queue(seq, "");
        notice_gap(seq);
        return;
    }
    host_.numbers().next_in += seq == host_.numbers().next_in ? 1 : 0;
    answer_logout(way_back(message, options_));
}

void Session::answer_logout(std::string_view route) {
    if (state_ == State::logged_on) {
        send("5", route);
    }
    early_logout_.reset();
    end_logout();
}

void Session::end_logout() {
    if (options_.resets_on_logout) {
        host_.reset_numbers();
    }
    close();
}

void Session::log_out(std::string_view text, Timestamp now, std::string_view route) {
    if (state_ == State::awaiting_logon || state_ == State::logged_on) {
        std::string fields(route);
        Writer(fields).text(tag::text, text);
        state_ = State::logging_out;
        resend_last_ = 0;
        logout_deadline_ = now + options_.logout_timeout;
        send("5", fields);
    }
}

void Session::reject(const Message& message, const Violation& violation) {
    const Version version = options_.version();
    const std::int64_t seq = message.integer(tag::msg_seq_num).value_or(0);
    if (seq == host_.numbers().next_in && message.type() != "A" && message.type() != "4") {
        ++host_.numbers().next_in;
    }
    host_.note(violation.reason == Reason::sending_time ? Lapse::clock : Lapse::malformed,
               violation.text);

    std::string fields = way_back(message, options_);
    Writer writer(fields);
    writer.number(tag::ref_seq_num, seq).text(tag::text, violation.text);
    if (version >= Version::fix42) {
        if (violation.tag) {
            writer.number(tag::ref_tag_id, *violation.tag);
        }
        writer.text(tag::ref_msg_type, message.type());
        if (version > Version::fix42 || violation.reason <= Reason::invalid_type) {
            writer.number(tag::session_reject_reason, static_cast<std::int64_t>(violation.reason));
        }
    }
    send("3", fields);
}

void Session::reject_business(const Message& message, int reason, std::string_view text,
                              std::string_view id) {
    std::string fields = way_back(message, options_);
    Writer writer(fields);
    writer.text(tag::ref_seq_num, message[tag::msg_seq_num]).text(tag::text, text);
    if (application_ >= Version::fix42) {
        writer.text(tag::ref_msg_type, message.type()).text(tag::business_reject_ref_id, id);
        writer.number(tag::business_reject_reason, reason);
    }
    if (options_.has_quickfix_faults && options_.begin_string == fixt) {
        writer.text(tag::default_appl_ver_id, version_ids.at(index_of(application_)));
    }
    send(application_ >= Version::fix42 ? "j" : "3", fields);
}

Timestamp Session::tick(Timestamp now) {
    if (sent_logon_ && state_ == State::awaiting_logon) {
        return await_answer(sent_logon_->deadline, now);
    }
    if (early_logout_ && state_ == State::logged_on) {
        if (now < last_received_ + options_.logout_timeout) {
            return last_received_ + options_.logout_timeout;
        }
        answer_logout(early_logout_->route);
    }
    if (state_ == State::logging_out && now >= logout_deadline_) {
        end_logout();
    }
    if (state_ != State::logged_on || heartbeat_.count() == 0) {
        return state_ == State::logging_out ? logout_deadline_ : Timestamp::max();
    }
    const auto patience = heartbeat_ * options_.patience_percent / 100;
    if (now >= last_received_ + (2 * patience)) {
        host_.note(
            Lapse::silence,
            fmt::format("nothing came for {} ms, not even an answer to a TestRequest, so the "
                        "connection was closed; HeartBtInt (108) is {}",
                        2 * patience.count(), heartbeat_.count() / 1000));
        close();
        return Timestamp::max();
    }
    if (!is_testing_ && now >= last_received_ + patience) {
        is_testing_ = true;
        send("1", "112=TEST\x01");
    } else if (!is_testing_ && now >= last_sent_ + heartbeat_) {
        send("0", "");
    }
    return is_testing_ ? last_received_ + (2 * patience)
                       : std::min(last_received_ + patience, last_sent_ + heartbeat_);
}

void Session::send(std::string_view type, std::string_view fields) {
    host_.send({type, fields});
}

void Session::close() {
    state_ = State::closed;
    host_.close();
}

}  // namespace jxtp::fix
