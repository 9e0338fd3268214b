// Cuts a byte stream into JSON objects, and finds its footing again after a broken one.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "matching/values/json/parser.hpp"
#include "matching/values/refusal.hpp"

namespace jxtp {

constexpr std::size_t max_message_bytes = std::size_t{64} * 1024;

// A message, which holds until the framer is used again.
struct Frame {
    Json json;
    std::string_view text;
};

// Its results do not depend on how the stream was split.
class Framer {
public:
    explicit Framer(std::size_t max_bytes = max_message_bytes,
                    std::size_t max_depth = JsonParser::default_depth)
        : max_bytes_(max_bytes), max_depth_(max_depth), parser_(max_depth) {}

    void feed(std::string_view bytes);

    // For a transport with frames of its own, in which an object cannot continue in the next one.
    // All that came before must have been taken.
    void feed_frame(std::string_view bytes);

    // No more bytes will come, so an unfinished object is an error.
    void end_input() { ended_ = true; }

    // Nothing if more bytes are needed.
    std::optional<Result<Frame>> next();

    [[nodiscard]] bool is_within_message() const { return state_ == State::inside; }

    // What has come of the message that next() has just refused, up to the end of the bad line.
    [[nodiscard]] std::string_view broken_text() const { return broken_text_; }

private:
    enum class State : std::uint8_t { between, inside, skipping };

    [[nodiscard]] std::string_view unread() const {
        return std::string_view(buffer_).substr(start_);
    }
    bool skip_to_next_object();
    bool skip_separators();
    std::optional<Result<Frame>> continue_object();
    Refusal diagnose(std::string_view message);
    Refusal give_up_at(std::size_t offset, Refusal refusal);

    std::size_t max_bytes_;
    std::size_t max_depth_;
    JsonParser parser_;
    std::string buffer_;
    std::size_t start_ = 0;   // of what is unread, which includes all of the current object
    std::size_t parsed_ = 0;  // bytes of the current object that the parser has seen
    std::string_view broken_text_;
    State state_ = State::between;
    bool ended_ = false;
};

}  // namespace jxtp
