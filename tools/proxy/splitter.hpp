// Cuts one direction of a connection into messages, in whichever protocol it turns out to speak.
#pragma once

#include "protocol/logs/log_scanner.hpp"
#include "protocol/transport/transport.hpp"

namespace jxtp {

// It holds until the splitter is used again. What cannot be read is a piece too, with a problem.
struct Piece {
    std::string_view raw;  // as it is to be passed on
    LogEntry entry;

    [[nodiscard]] bool is_readable() const { return entry.problems.empty(); }
};

class Splitter {
public:
    explicit Splitter(const fix::Vocabulary& vocabulary) : vocabulary_(vocabulary) {
        transport_.set_vocabulary(vocabulary);
    }

    void feed(std::string_view bytes);

    // What is left then is a last piece.
    void end_input() { has_ended_ = true; }

    // Null if more bytes are needed.
    const Piece* next();

    // Appends JXTP or tag=value, framed and encoded as this direction's messages are.
    void append(std::string& out, std::string_view text);

    [[nodiscard]] const fix::Transport& transport() const { return transport_; }
    fix::Transport& transport() { return transport_; }

private:
    const Piece* next_jxtp();
    const Piece* next_fix();
    const Piece* unreadable(std::string_view raw, std::string_view text, std::string problem);

    const fix::Vocabulary& vocabulary_;
    std::optional<Protocol> protocol_;
    fix::Transport transport_;
    JsonParser parser_;
    std::string buffer_;
    std::size_t start_ = 0;
    std::string line_;
    Piece piece_;
    bool has_ended_ = false;
    bool follows_secret_ = false;
};

}  // namespace jxtp
