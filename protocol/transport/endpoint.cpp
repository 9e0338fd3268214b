#include "protocol/transport/endpoint.hpp"

#include <algorithm>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

constexpr std::size_t latest_bytes = std::size_t{4} << 20U;

}  // namespace

Endpoint::Endpoint(SessionOptions options, Handlers handlers, Memory memory)
    : options_(std::move(options)), handlers_(std::move(handlers)), memory_(memory) {}

void Endpoint::connect(const LogonRequest& request, Timestamp now) {
    disconnect();
    now_ = now;
    session_ = std::make_unique<Session>(options_, static_cast<SessionHost&>(*this), now);
    session_->log_on(request, now);
}

void Endpoint::disconnect() {
    if (session_ && session_->has_logged_on() && options_.resets_on_disconnect) {
        reset_numbers();
    }
    session_.reset();
    is_accepting_ = is_closed_ = false;
    transport_ = Transport();
    output_.clear();
}

void Endpoint::accept(bool is_websocket) {
    disconnect();
    is_accepting_ = true;
    transport_ = Transport(is_websocket);
}

void Endpoint::adopt_logon() {
    options_.begin_string = message_[tag::begin_string];
    options_.our_id = message_[tag::target_comp_id];
    options_.their_id = message_[tag::sender_comp_id];
    const std::int64_t seq = message_.integer(tag::msg_seq_num).value_or(1);
    if (numbers_.next_out == 1 || seq < numbers_.next_in) {
        reset_numbers();
        numbers_ = {seq, message_.integer(tag::next_expected_msg_seq_num).value_or(1)};
    }
    session_ = std::make_unique<Session>(options_, static_cast<SessionHost&>(*this), now_);
}

void Endpoint::receive(std::string_view bytes, Timestamp now) {
    now_ = now;
    transport_.feed(bytes);
    while (is_connected()) {
        if (session_ && session_->is_resending()) {
            session_->continue_resend(now);
        } else if (const std::optional<std::string> queued =
                       session_ ? session_->take_queued() : std::nullopt) {
            take(*queued, false);
        } else if (const std::optional<Frame> frame = transport_.next(); !frame) {
            return;
        } else if (frame->problem.empty() || (frame->is_whole && !options_.checks_frames)) {
            take(frame->text, true);
        } else if (handlers_.discard) {
            handlers_.discard(frame->problem);
        }
    }
}

void Endpoint::take(std::string_view text, bool is_new) {
    if (const std::optional<std::string> problem = parse(text, options_.dictionary(), message_)) {
        if (handlers_.discard) {
            handlers_.discard(*problem);
        }
        return;
    }
    if (is_new && handlers_.observe) {
        handlers_.observe(message_);
    }
    if (!session_ && message_.type() != "A") {
        note(Lapse::logon, "the first message is no Logon");
        close();
        return;
    }
    if (!session_) {
        adopt_logon();
    }
    session_->receive(message_, now_);
}

Timestamp Endpoint::tick(Timestamp now) {
    now_ = now;
    return session_ && !is_closed_ ? session_->tick(now) : Timestamp::max();
}

void Endpoint::send(std::string_view type, std::string_view fields, Timestamp now) {
    now_ = now;
    send({type, fields});
}

void Endpoint::log_out(std::string_view text, Timestamp now) {
    now_ = now;
    if (session_ && !is_closed_) {
        session_->log_out(text, now);
    }
}

void Endpoint::reset_numbers() {
    numbers_ = {};
    kept_.clear();
    kept_bytes_ = 0;
}

void Endpoint::send(const Outgoing& message) {
    const Expiration time = whole_milliseconds(now_);
    const std::int64_t seq = message.seq ? *message.seq : numbers_.next_out++;
    if (!message.seq && !is_session_type(message.type)) {
        if (memory_ != Memory::keeps_numbers_only) {
            kept_.push_back({seq, time, std::string(message.type), std::string(message.fields)});
            kept_bytes_ += sizeof(Kept) + message.fields.size();
        }
        for (; memory_ == Memory::keeps_latest && kept_bytes_ > latest_bytes; kept_.pop_front()) {
            kept_bytes_ -= sizeof(Kept) + kept_.front().fields.size();
        }
        if (!is_logged_on()) {
            return;
        }
    }
    if (session_ && !is_closed_) {
        fields_.clear();
        append_fields(fields_, options_, message, seq, time);
        plain_.clear();
        append_frame(transport_.is_plain() ? output_ : plain_, options_.begin_string, fields_);
        if (!transport_.is_plain()) {
            transport_.append(output_, plain_);
        }
        session_->note_sent(now_);
    }
}

bool Endpoint::read_sent(std::int64_t first, std::int64_t last,
                         const std::function<void(const Outgoing&)>& visit) {
    for (auto kept = std::ranges::lower_bound(kept_, first, {}, &Kept::seq);
         kept != kept_.end() && kept->seq <= last; ++kept) {
        visit({kept->type, kept->fields, kept->seq, kept->time});
    }
    return true;
}

void Endpoint::deliver(const Message& message) {
    if (handlers_.deliver) {
        handlers_.deliver(message);
    }
}

void Endpoint::note(Lapse lapse, const std::string& description) {
    if (handlers_.note) {
        handlers_.note(lapse, description);
    }
}

}  // namespace jxtp::fix
