// A FIX message's way out: into its dialect, past the rules, to its number and onto the wire.
#include <fmt/core.h>

#include "protocol/fix/writer.hpp"
#include "server/fix/connection.hpp"

namespace jxtp {
namespace {

// Past this, new messages no longer wait for a resend to end, and the client must queue them.
constexpr std::size_t max_waiting_bytes = std::size_t{16} << 20U;

bool is_report(const fix::Outgoing& message) {
    return !message.seq && (message.type == "8" || message.type == "9");
}

// A tester may have set the fields that a resend sets.
bool may_be_marked_as_copy(std::string_view fields) {
    return fields.starts_with("43=") || fields.starts_with("122=") ||
           fields.find("\00143=") != std::string_view::npos ||
           fields.find("\001122=") != std::string_view::npos;
}

}  // namespace

void FixConnection::send(const fix::Outgoing& message) {
    std::optional<Subject> subject;
    if (message.type == "A") {
        subject = {MessageType::hello};
    } else if (message.type == "0" && message.fields.empty()) {
        subject = {MessageType::beat};
    } else if (!message.seq && (message.type == "3" || message.type == "j")) {
        subject = {MessageType::reject};
    }
    send(message, subject ? &*subject : nullptr, true);
}

void FixConnection::send(const fix::Outgoing& message, const Subject* subject, bool is_reply,
                         const FieldEdits* edits) {
    fix::Outgoing own = message;
    std::string fields;
    if (session_->needs_shaping() && !message.seq && !message.is_given) {
        fields = registry_.shaped(*session_, own.type, own.fields);
        own.fields = fields;
    }
    if (edits != nullptr && !edits->fix.empty()) {
        fields = edited_fields(own.type, own.fields, edits->fix, session_->vocabulary());
        own.fields = fields;
    }
    const Treatment treatment = treat(subject, is_reply, {own.fields, own.type});
    if (message.seq || (!treatment.fault && treatment.reply_edits == nullptr)) {
        put(own, treatment.fault, is_reply);
    } else if (!put_treated(own, treatment, is_reply)) {
        return;
    }
    if (is_overtaking() && is_report(message)) {
        end_overtaking();
    }
}

// Returns false if the message is to wait for the next report.
bool FixConnection::put_treated(fix::Outgoing message, const Treatment& treatment, bool is_reply) {
    static const Effect none;
    const Effect& effect = treatment.fault ? treatment.fault->then : none;
    const bool is_application = !fix::is_session_type(message.type);
    std::string fields(message.fields);
    const auto edit = [&](const FieldEdits* edits) {
        if (edits != nullptr && !edits->fix.empty()) {
            fields = edited_fields(message.type, fields, edits->fix, session_->vocabulary());
        }
        message.fields = fields;
    };
    edit(treatment.reply_edits);
    edit(effect.repeats == 0 ? &effect.edits : nullptr);
    if (is_application && begin_overtaking(treatment.fault, is_reply)) {
        change_session().overtaken = fmt::format("{}{}{}", message.type, fix::soh, fields);
        return false;
    }
    put(message, effect.is_above_session() ? nullptr : treatment.fault, is_reply);
    if (is_application && effect.repeats > 0) {
        edit(&effect.edits);
        for (std::int64_t copy = 0; copy < effect.repeats; ++copy) {
            put(message, treatment.fault, false);
        }
    }
    return true;
}

// Once the connection is closing, the message has been kept for the next.
void FixConnection::send_overtaken(const RulePointer& rule) {
    if (!is_closing()) {
        const RulePointer silencer = treat(nullptr, false, {}).fault;
        const std::string message = std::exchange(change_session().overtaken, {});
        put(outgoing_in(message), silencer ? silencer : rule, false);
    }
}

// A message that cannot be written still takes its number, so that a resend brings it.
void FixConnection::put(const fix::Outgoing& message, const RulePointer& fault, bool is_reply) {
    const Timestamp now = sequencer_.real_now();
    protocol_->note_sent(now);
    if (!message.seq && protocol_->is_resending()) {
        hold_back(message, fault);
        return;
    }
    if (!message.seq) {
        send_waiting();
    }
    const auto number = [&] {
        return message.seq ? *message.seq
                           : registry_.number(*session_, message, whole_milliseconds(now));
    };
    const bool is_beat =
        !message.is_given &&
        (message.type == "0"
             ? message.fields.empty()
             : message.type == "1" && message.fields.find(step_prefix) != std::string_view::npos);
    const bool is_written =
        transmit(fault, is_beat, is_reply, [&](std::string& out, const Spoiling& spoiling) {
            numbers().next_out += spoiling.skipped_numbers;
            return write(message, number(), spoiling, out);
        });
    if (!is_written) {
        number();
    }
}

void FixConnection::hold_back(const fix::Outgoing& message, const RulePointer& fault) {
    const Expiration now = whole_milliseconds(sequencer_.real_now());
    numbers().next_out += fault ? fault->then.spoiling.skipped_numbers : 0;
    waiting_.push_back({std::string(message.type), std::string(message.fields),
                        registry_.number(*session_, message, now), fault});
    waiting_bytes_ += sizeof(Waiting) + message.fields.size();
    if (waiting_bytes_ > max_waiting_bytes) {
        send_waiting();
    }
}

void FixConnection::send_waiting() {
    waiting_bytes_ = 0;
    for (const Waiting& each : std::exchange(waiting_, {})) {
        transmit(each.fault, false, false, [&](std::string& out, const Spoiling& spoiling) {
            return write({each.type, each.fields}, each.seq, spoiling, out);
        });
    }
}

std::string_view FixConnection::write(const fix::Outgoing& message, std::int64_t seq,
                                      const Spoiling& spoiling, std::string& out) {
    const fix::SessionOptions& options = session_->settings.options;
    fields_.clear();
    fix::append_fields(fields_, options, message, seq, whole_milliseconds(sequencer_.real_now()));
    plain_.clear();
    fix::append_frame(plain_, options.begin_string, fields_);
    return append_spoiled(out, transport_, plain_, spoiling);
}

bool FixConnection::read_sent(std::int64_t first, std::int64_t last,
                              const std::function<void(const fix::Outgoing&)>& visit) {
    note_inquiry();
    SentRange& range = resend_ ? *resend_ : resend_.emplace(SentRange{session_->id, first, last});
    range.first_seq = first;
    range.last_seq = last;
    const std::optional<Refusal> failure =
        sequencer_.store().read_sent(range, [&](const SentMessage& kept) {
            if (!may_be_marked_as_copy(kept.fields)) {
                visit({kept.type, kept.fields, kept.seq, kept.time});
                return;
            }
            const Edits marks{{std::to_string(fix::tag::poss_dup_flag), {}},
                              {std::to_string(fix::tag::orig_sending_time), {}}};
            visit({kept.type, edited_fields(kept.type, kept.fields, marks, session_->vocabulary()),
                   kept.seq, kept.time});
        });
    if (failure) {  // a gap fill would tell the client that there was nothing
        explain("closing, because a resend cannot be read: " + failure->reason);
        drop();
    }
    return !range.is_waiting;
}

}  // namespace jxtp
