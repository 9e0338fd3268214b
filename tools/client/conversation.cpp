#include "tools/client/conversation.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"
#include "server/system/machine.hpp"
#include "tools/client/words.hpp"
#include "tools/common/files.hpp"

namespace jxtp {

bool Conversation::run(std::string_view text) {
    for (const std::string& command : split_commands(text)) {
        try {
            std::visit([this](const auto& action) { perform(action); },
                       parse_command(command, time_for(command)));
        } catch (const UsageError& error) {
            complain(error.what());
            status_ = ExitStatus::bad_usage;
        }
        show_arrived();
        if (has_quit_) {
            return false;
        }
    }
    return true;
}

// "gtd 30s" counts on the exchange's clock, which may stand still or run fast.
Timestamp Conversation::time_for(const std::string& command) {
    if (lower_case(command).find(" gtd ") == std::string::npos || account_.empty()) {
        return real_time();
    }
    const client::Reply reply = client_.ask(client::Request("request").set("what", "/account"));
    return Timestamp(std::chrono::milliseconds(std::clamp<std::int64_t>(
        reply["time"].integer().value_or(0), 0, epoch_ms(Timestamp::max()))));
}

void Conversation::perform(const SendMessage& action) {
    // Half an object would leave the server waiting for the rest, and us for its reply.
    Framer framer;
    framer.feed(action.json);
    framer.end_input();
    const Result<Frame> frame = framer.next().value_or(Refusal{Code::not_json, "it is empty"});
    if (!frame) {
        throw UsageError("not sent: " + frame.refusal().reason);
    }
    if (frame->text.size() != action.json.size()) {
        throw UsageError("not sent: text follows the object; put ; between messages");
    }
    const std::string_view type = frame->json["type"];
    if (equal_ignoring_case(type, "subscribe")) {
        presenter_.show_books_again();
    }
    const std::int64_t seq = client_.send(client::Request::from_json(action.json));
    if (recorder_) {
        recorder_->note_sent(*frame, seq);
    }
    if (!equal_ignoring_case(type, "beat")) {
        show_unfilled(frame->json, show_until_answered(seq));
    }
}

void Conversation::perform(const LogIn& action) {
    login_seq_ = client_.send(client_.auth(action.account, action.secret));
    if (show_until_answered(login_seq_).type() == "ok") {
        account_ = action.account;
        open_orders_.clear();
        if (recorder_) {
            recorder_->note_login(account_);
        }
    }
}

void Conversation::perform(Wait action) {
    using std::chrono::milliseconds;
    const auto now = [] { return floor<milliseconds>(std::chrono::steady_clock::now()); };
    const auto end = now() + action.duration;
    for (milliseconds left = action.duration; left.count() > 0; left = end - now()) {
        show_arriving(left);
    }
}

// Returns the last message of the reply. Unlike await_reply(), it keeps all messages in order.
client::Message Conversation::show_until_answered(std::int64_t seq) {
    using std::chrono::steady_clock;
    auto deadline = steady_clock::now() + reply_timeout_;
    std::string last_seq = "none";
    for (std::int64_t replies = 1;;) {
        const auto left =
            std::chrono::ceil<std::chrono::milliseconds>(deadline - steady_clock::now());
        std::optional<client::Message> message =
            left.count() > 0 ? client_.receive(left) : std::nullopt;
        if (!message) {
            complain(fmt::format(
                "no reply to seq {} within {} s; a rule may hold it back, see /api/rules", seq,
                reply_timeout_.count()));
            status_ = std::max(status_, ExitStatus::failure);
            return {};
        }
        show(*message);
        const bool is_repeat =
            std::exchange(last_seq, (*message)["seq"].text()) == (*message)["seq"].text();
        // A message whose seq cannot be read is rejected without `for`.
        const client::Value& request = (*message)["for"];
        if (message->type() == "garbled") {  // which may have been the reply
            deadline = std::min(deadline, steady_clock::now() + std::chrono::seconds(1));
        } else if (request.has_value() ? request == seq && !is_repeat
                                       : message->type() == "reject") {
            replies += (*message)["count"].integer().value_or(0) - 1;
            deadline = steady_clock::now() + reply_timeout_;
        }
        if (replies <= 0) {
            return std::move(*message);
        }
    }
}

// No message tells what an IOC order has left.
void Conversation::show_unfilled(Json order, const client::Message& reply) {
    const Result<Decimal> wanted = Decimal::parse(order["amount"]);
    const Result<Decimal> filled = Decimal::parse(reply["amount"].text());
    if (!as_json_ && reply.type() == "trade" && wanted && filled && *wanted != *filled) {
        const Decimal rest = wanted->minus(*filled).value_or(Decimal{});
        output_(fmt::format("the other {} could not fill, and were dropped\n",
                            Decimal{magnitude(rest.mantissa), rest.scale}.to_string()));
    }
}

void Conversation::show_arriving(std::chrono::milliseconds timeout) {
    if (const std::optional<client::Message> message = client_.receive(timeout)) {
        show(*message);
    }
    show_arrived();
}

void Conversation::show_arrived() {
    while (client_.backlog() > 0) {
        show(client_.receive({}).value_or(client::Message()));
    }
}

void Conversation::finish() {
    try {
        client::Inside::socket_of(client_).end_output();
        while (true) {
            show_arriving(std::chrono::milliseconds::max());
        }
    } catch (const ConnectionError&) {
        return;  // every command has its reply, and this is the close that we asked for
    }
}

void Conversation::show(const client::Message& received) {
    const std::string_view type = received.type();
    if (type == "garbled") {
        complain("a garbled message has come: " + received["reason"].text());
        status_ = std::max(status_, ExitStatus::failure);
        return;
    }
    parser_.restart();
    parser_.feed(received.json());
    const Json json = parser_.root();
    const Frame message{json, received.json()};
    if (recorder_ && parse_integer(json["for"]) != login_seq_) {
        recorder_->note_received(message);
    }
    if (received.is_rejection()) {
        status_ = std::max(status_, ExitStatus::failure);
    } else if (type == "status" && json["value"] == "ACCEPTED") {
        open_orders_.emplace(json["order"]);
    } else if (type == "status") {
        open_orders_.erase(std::string(json["order"]));
    }
    // printable() spells control characters as JSON does, so the line stays the same JSON.
    const std::string lines =
        as_json_ ? printable(message.text) + "\n" : presenter_.present(message);
    if (!lines.empty()) {
        output_(lines);
    }
}

}  // namespace jxtp
