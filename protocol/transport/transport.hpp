// Lets one session layer serve every encoding: messages come out as tag=value, however they were
// framed and encoded, and go back in the form that the first one had.
#pragma once

#include <memory>

#include "matching/values/json/parser.hpp"
#include "protocol/fix/framer.hpp"
#include "protocol/fix/sofh.hpp"
#include "protocol/fix/vocabulary.hpp"

namespace jxtp::fix {

enum class Framing : std::uint8_t { unknown, plain, sofh, websocket };

class Transport {
public:
    // On a WebSocket each feed is one message. Otherwise the first byte tells the framing.
    explicit Transport(bool is_websocket = false, std::size_t max_bytes = max_message_bytes,
                       std::size_t max_depth = JsonParser::default_depth)
        : framing_(is_websocket ? Framing::websocket : Framing::unknown),
          max_bytes_(max_bytes),
          max_depth_(max_depth) {}

    // It must outlive the transport. Without one, the standard's is loaded when it is first needed.
    void set_vocabulary(const Vocabulary& vocabulary) { vocabulary_ = &vocabulary; }

    void feed(std::string_view bytes);

    // Nothing if more bytes are needed. A frame that cannot be decoded only says how long it was.
    std::optional<Frame> next();

    // That frame as it came, and what has come since.
    [[nodiscard]] std::string_view raw() const { return raw_; }
    [[nodiscard]] std::string_view unread() const;

    // After an impossible length there is no telling where the next frame starts.
    [[nodiscard]] bool is_lost() const { return is_lost_; }

    [[nodiscard]] Framing framing() const { return framing_; }
    [[nodiscard]] Encoding encoding() const { return encoding_.value_or(Encoding::tag_value); }
    [[nodiscard]] bool is_plain() const { return framing_ <= Framing::plain; }

    // Takes tag=value. On a WebSocket, a line end follows.
    void append(std::string& out, std::string_view message);

private:
    [[nodiscard]] const Vocabulary& vocabulary() const {
        return vocabulary_ != nullptr ? *vocabulary_ : Vocabulary::standard();
    }
    std::optional<Frame> next_framed();
    Frame decode(Encoding encoding, std::string_view payload);
    Frame undecodable(std::string problem);

    Framing framing_;
    std::size_t max_bytes_;
    std::size_t max_depth_;
    std::optional<Encoding> encoding_;
    const Vocabulary* vocabulary_ = nullptr;
    Framer framer_{max_bytes_};
    std::string buffer_;
    std::size_t start_ = 0;
    std::string_view raw_;
    std::string text_;
    std::unique_ptr<JsonParser> json_;
    bool is_lost_ = false;
};

}  // namespace jxtp::fix
