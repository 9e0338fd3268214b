#include "server/session/connection_record.hpp"

#include <fmt/core.h>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_habits = 64;

void mark_with(const Rule* rule, Message* message) {
    if (message != nullptr && rule != nullptr) {
        message->rule = rule->id;
        message->action = static_cast<std::uint8_t>(rule->action - actions().data());
    }
}

}  // namespace

Message& ConnectionRecord::add(std::string_view text, Direction direction) {
    ++info_.messages.at(index_of(direction));
    ++board_.tallies.messages.at(index_of(info_.protocol)).at(index_of(direction));
    Message& message = board_.traffic.add(text);
    message.session = info_.id;
    message.account = info_.account;
    message.protocol = info_.protocol;
    message.direction = direction;
    message.time = board_.time.now();
    message.real_time = board_.time.real_now();
    return message;
}

void ConnectionRecord::set_account(AccountId account) {
    info_.account = account;
    if (Message* request = board_.traffic.find(request_.id)) {
        request->account = account;
    }
}

void ConnectionRecord::begin_request(std::string_view text, SteadyTime arrival, bool is_recorded) {
    request_text_ = text;
    request_.arrival = arrival;
    request_.is_unanswered = true;
    request_.id = is_recorded ? 0 : add(text, Direction::in).id;
    if (board_.recorder.is_on() && !is_recorded) {
        board_.recorder.add_message(info_.id, Arrow::from_client, text);
    }
}

void ConnectionRecord::transcribe(std::string_view text, std::string_view bytes, const Rule* fault,
                                  const std::optional<std::chrono::milliseconds>& delay) {
    RunRecorder& recorder = board_.recorder;
    if (!delay) {
        recorder.add_note("lost", info_.id, fmt::format(R"("rule":{})", fault->id));
        return;
    }
    if (fault != nullptr && fault->then.delivery.is_overtaken && overtaken_.empty()) {
        overtaken_ = text;
        return;
    }
    recorder.add_message(info_.id, Arrow::to_client, text, *delay);
    const std::int64_t copies = fault != nullptr ? fault->then.spoiling.copies : 0;
    if (copies > 0 && bytes.starts_with(text)) {
        const std::string_view rest = trimmed(bytes.substr(text.size()));
        const std::string_view copy = rest.substr(
            0, info_.protocol == Protocol::fix ? rest.size() / static_cast<std::size_t>(copies)
                                               : text.size());
        for (std::int64_t count = 0; count < copies; ++count) {
            recorder.add_message(info_.id, Arrow::to_client, copy);
        }
    }
    transcribe_overtaken();
}

void ConnectionRecord::transcribe_overtaken() {
    if (!overtaken_.empty()) {
        board_.recorder.add_message(info_.id, Arrow::to_client, std::exchange(overtaken_, {}));
    }
}

void ConnectionRecord::transcribe_close(std::string_view closer) {
    if (board_.recorder.is_on() && !std::exchange(is_close_transcribed_, true)) {
        board_.recorder.add_note("close", info_.id, fmt::format(R"("by":"{}")", closer));
    }
}

void ConnectionRecord::note_rule(const Rule& rule) {
    mark_with(&rule, board_.traffic.find(request_.id));
}

Message& ConnectionRecord::add_output(std::string_view text, const Rule* fault) {
    Message& message = add(text, Direction::out);
    mark_with(fault, &message);
    return message;
}

void ConnectionRecord::note_reply(Message& message,
                                  const std::optional<std::chrono::milliseconds>& delay,
                                  bool is_garbled) {
    if (std::exchange(request_.is_unanswered, false)) {
        message.request = request_.id;
        request_.lateness = delay && !is_garbled ? *delay : std::chrono::milliseconds::max();
        if (delay) {
            replies_.push_back({request_.id, message.id, request_.arrival - *delay});
        }
    }
}

void ConnectionRecord::note_latencies() {
    const SteadyTime now = replies_.empty() ? SteadyTime{} : board_.time.machine().steady_time();
    for (const Reply& reply : replies_) {
        const auto latency = std::chrono::ceil<std::chrono::microseconds>(now - reply.asked);
        board_.tallies.add_latency(latency);
        for (const std::int64_t id : {reply.request, reply.id}) {
            if (Message* message = board_.traffic.find(id)) {
                message->latency = latency;
            }
        }
    }
    replies_.clear();
}

std::int64_t ConnectionRecord::add_finding(Mistake kind, std::string description,
                                           Severity severity) {
    return board_.findings.add(
        {kind, std::move(description), info_.id, info_.account, info_.protocol, board_.time.now(),
         request_.id, std::string(request_text_.substr(0, Traffic::max_text_bytes)), severity});
}

bool ConnectionRecord::count_habit(Mistake kind, std::string_view topic) {
    const auto found = habits_.find(hash_bytes(index_of(kind), topic));
    return found != habits_.end() && board_.findings.repeat(found->second);
}

void ConnectionRecord::remember_habit(Mistake kind, std::string_view topic, std::int64_t finding) {
    if (habits_.size() >= max_habits) {
        habits_.clear();
    }
    habits_[hash_bytes(index_of(kind), topic)] = finding;
}

}  // namespace jxtp
