#include "protocol/fix/initiator.hpp"

#include <algorithm>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {

Initiator::Initiator(SessionOptions options, Handlers handlers, Memory memory)
    : options_(std::move(options)), handlers_(std::move(handlers)), memory_(memory) {}

void Initiator::connect(const LogonRequest& request, Timestamp now) {
    disconnect();
    now_ = now;
    session_ = std::make_unique<Session>(options_, static_cast<SessionHost&>(*this), now);
    session_->log_on(request, now);
}

void Initiator::disconnect() {
    if (session_ && session_->has_logged_on() && options_.resets_on_disconnect) {
        reset_numbers();
    }
    session_.reset();
    is_closed_ = false;
    framer_ = Framer();
    output_.clear();
}

void Initiator::receive(std::string_view bytes, Timestamp now) {
    now_ = now;
    framer_.feed(bytes);
    while (is_connected()) {
        if (session_->is_resending()) {
            session_->continue_resend(now);
        } else if (const std::optional<std::string> queued = session_->take_queued()) {
            take(*queued, false);
        } else if (const std::optional<Frame> frame = framer_.next(); !frame) {
            return;
        } else if (frame->problem.empty() || (frame->is_whole && !options_.checks_frames)) {
            take(frame->text, true);
        } else if (handlers_.discard) {
            handlers_.discard(frame->problem);
        }
    }
}

void Initiator::take(std::string_view text, bool is_new) {
    if (const std::optional<std::string> problem = parse(text, options_.dictionary(), message_)) {
        if (handlers_.discard) {
            handlers_.discard(*problem);
        }
        return;
    }
    if (is_new && handlers_.observe) {
        handlers_.observe(message_);
    }
    session_->receive(message_, now_);
}

Timestamp Initiator::tick(Timestamp now) {
    now_ = now;
    return is_connected() ? session_->tick(now) : Timestamp::max();
}

void Initiator::send(std::string_view type, std::string_view fields, Timestamp now) {
    now_ = now;
    send({type, fields});
}

void Initiator::log_out(std::string_view text, Timestamp now) {
    now_ = now;
    if (is_connected()) {
        session_->log_out(text, now);
    }
}

void Initiator::reset_numbers() {
    numbers_ = {};
    kept_.clear();
}

void Initiator::send(const Outgoing& message) {
    const Expiration time = whole_milliseconds(now_);
    const std::int64_t seq = message.seq ? *message.seq : numbers_.next_out++;
    if (!message.seq && !is_session_type(message.type)) {
        if (memory_ == Memory::keeps_messages) {
            kept_.push_back({seq, time, std::string(message.type), std::string(message.fields)});
        }
        if (!is_logged_on()) {
            return;
        }
    }
    if (is_connected()) {
        fields_.clear();
        append_fields(fields_, options_, message, seq, time);
        append_frame(output_, options_.begin_string, fields_);
        session_->note_sent(now_);
    }
}

bool Initiator::read_sent(std::int64_t first, std::int64_t last,
                          const std::function<void(const Outgoing&)>& visit) {
    for (auto kept = std::ranges::lower_bound(kept_, first, {}, &Kept::seq);
         kept != kept_.end() && kept->seq <= last; ++kept) {
        visit({kept->type, kept->fields, kept->seq, kept->time});
    }
    return true;
}

void Initiator::deliver(const Message& message) {
    if (handlers_.deliver) {
        handlers_.deliver(message);
    }
}

void Initiator::note(Lapse lapse, const std::string& description) {
    if (handlers_.note) {
        handlers_.note(lapse, description);
    }
}

}  // namespace jxtp::fix
