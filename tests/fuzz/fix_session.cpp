// Fuzzes whole FIX sessions with the exchange, in every version and encoding.
#include <fmt/core.h>

#include <map>

#include "fuzz/stage.hpp"
#include "fuzz/targets.hpp"
#include "protocol/fix/json.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/times.hpp"
#include "protocol/gpb/codec.hpp"
#include "support/fix_text.hpp"

namespace jxtp::fuzz {
namespace {

using fix::Encoding;
namespace tag = fix::tag;

// Without the fields that a resend changes.
std::string content_of(const fix::Message& message) {
    constexpr std::array changed{tag::body_length, tag::sending_time, tag::poss_dup_flag,
                                 tag::orig_sending_time, tag::check_sum};
    std::string content;
    for (const fix::Field& field : message.fields) {
        if (std::ranges::find(changed, field.tag) == changed.end()) {
            content += fmt::format("{}={}|", field.tag, field.value);
        }
    }
    return content;
}

// Its verbs: l logs on, with the text as more fields; n sets its next MsgSeqNum; and any other
// sends the text, which is a MsgType and fields. A bar stands for SOH, and $ for the time.
// To connect, a digit picks FIX 4.0 to 4.4 or FIXT, and f, j or g the encoding within frames.
class Client {
public:
    explicit Client(Text account) : account_(account) {}

    std::unique_ptr<Peer> connect(Exchange& exchange, Link& link, Text text) {
        if (const std::size_t at = text.find_first_of("012345"); at != Text::npos) {
            begin_string_ = text[at] == '5' ? fix::fixt : fmt::format("FIX.4.{}", text[at]);
        }
        is_websocket_ = link.has_frames();
        encoding_ = is_websocket_ ? std::optional(Encoding::json) : std::nullopt;
        if (const std::size_t at = text.find_first_of("fjg"); at != Text::npos && !is_websocket_) {
            encoding_ = static_cast<Encoding>(Text("fjg").find(text[at]));
        }
        next_in_.reset();
        received_.clear();
        return exchange.accept_fix(link, std::nullopt);
    }

    std::string write(char verb, Text text, Timestamp now) {
        if (verb == 'r') {
            return test::with_soh(std::string(text));
        }
        if (verb == 'n') {
            next_out_ = std::min(parse_integer(text).value_or(1), fix::max_seq + 1);
            return "";
        }
        std::string time;
        fix::append_timestamp(time, whole_milliseconds(now), 0);
        const Text type = verb == 'l' ? "A" : take_until(text, '|');
        std::string fields = fmt::format("35={}|34={}|49={}|56={}|52={}|", type, next_out_++,
                                         account_, default_comp_id, time);
        if (verb == 'l') {
            fields +=
                fmt::format("98=0|108=30|95={}|96={}|", account_secret.size(), account_secret);
        }
        for (const char letter : text) {
            fields += letter == '$' ? time : std::string(1, letter);
        }
        return encoded(test::framed(fields.ends_with('|') ? fields : fields + "|", begin_string_));
    }

    void read(Text output) {
        fix::Transport transport(is_websocket_);
        while (!output.empty()) {
            transport.feed(is_websocket_ ? take_until(output, '\n') : std::exchange(output, {}));
            while (const std::optional<fix::Frame> frame = transport.next()) {
                require(frame->problem.empty(), "output is well framed",
                        frame->problem + " " + std::string(transport.raw()));
                check(frame->text);
            }
        }
        require(transport.unread().empty(), "output is whole messages", transport.unread());
    }

private:
    [[nodiscard]] std::string encoded(const std::string& text) const {
        const fix::Vocabulary& words = fix::Vocabulary::standard();
        std::string payload;
        fix::Message message;
        if (encoding_ <= Encoding::tag_value) {
            payload = text;
        } else if (!fix::parse(text, words.dictionary(), message)) {
            const fix::Tree tree = fix::tree_of(message, words);
            encoding_ == Encoding::json ? fix::append_json(payload, tree, words)
                                        : gpb::append_message(payload, tree);
        }
        if (!encoding_ || is_websocket_) {
            return payload;
        }
        std::string frame;
        fix::append_sofh(frame, *encoding_, payload);
        return frame;
    }

    void check(Text text) {
        fix::Message message;
        require(!fix::parse(text, fix::built_in_dictionary(), message), "output parses", text);
        std::vector<int> unknown;
        if (const auto wrong = fix::validate(message, fix::built_in_dictionary(), {}, unknown)) {
            fail("output is valid", wrong->text + " in " + std::string(text));
        }
        const std::int64_t seq = message.integer(tag::msg_seq_num).value_or(0);
        if (message.flag(tag::poss_dup_flag)) {
            check_resent(message, seq);
            return;
        }
        // A Logon that resets the numbers is answered by one, or refused by a Logout.
        if (seq == 1 && (message.type() == "A" || message.type() == "5")) {
            next_in_.reset();
            received_.clear();
        }
        require(seq > 0 && seq == next_in_.value_or(seq), "MsgSeqNum has no gaps", text);
        next_in_ = seq + 1;
        received_[seq] = content_of(message);
    }

    void check_resent(const fix::Message& message, std::int64_t seq) const {
        require(seq > 0 && seq < next_in_, "only what was sent is sent again", message.text);
        if (message.type() == "4") {
            const std::optional<std::int64_t> next = message.integer(tag::new_seq_no);
            require(next > seq && next <= next_in_, "a gap fill stays within what was sent",
                    message.text);
        } else if (const auto first = received_.find(seq); first != received_.end()) {
            require_same({first->second}, {content_of(message)}, "a resend repeats the message");
        }
    }

    Text account_;
    std::string begin_string_ = "FIX.4.4";
    std::optional<Encoding> encoding_;  // absent for plain tag=value
    bool is_websocket_ = false;
    std::int64_t next_out_ = 1;
    std::optional<std::int64_t> next_in_;
    std::map<std::int64_t, std::string> received_;
};

// As a QuickFIX acceptor's file could set them up: one lax, one that echoes and one that forgets.
std::vector<FixSessionSettings> configured_sessions() {
    std::vector<FixSessionSettings> sessions;
    for (const Text name : account_names) {
        sessions.push_back(
            {{"FIX.4.4", std::string(default_comp_id), std::string(name)}, std::string(name)});
        sessions.back().options.follows_quickfix = true;
    }
    sessions[0].options.strictness = {false, false, false, false};
    sessions[0].options.checks_frames = false;
    sessions[0].options.repeats_resend_requests = true;
    sessions[1].is_echo = true;
    sessions[1].options.resets_on_logout = true;
    sessions[2].options.resets_on_disconnect = true;
    sessions[2].keeps_messages = false;
    sessions[2].cancels_on_disconnect = true;
    return sessions;
}

}  // namespace

// A first line of q alone gives the server configured sessions.
void fix_session(std::string_view input) {
    Settings settings = stage_settings();
    if (input.starts_with("q\n")) {
        settings.fix_sessions = configured_sessions();
    }
    Stage<Client>(std::move(settings)).play(input);
}

}  // namespace jxtp::fuzz
