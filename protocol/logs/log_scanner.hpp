// Finds FIX and JXTP messages in a log, whatever stands around and between them.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "matching/values/json/parser.hpp"
#include "protocol/fix/message.hpp"
#include "protocol/fix/vocabulary.hpp"
#include "protocol/logs/stamp.hpp"
#include "protocol/subject.hpp"

namespace jxtp {

// It holds until the scanner is used again.
struct LogEntry {
    Protocol protocol = Protocol::fix;
    std::int64_t line = 1;
    std::int64_t offset = 0;   // in bytes, from 0
    std::string_view prefix;   // what stands before it on its line, or the end of that
    std::string_view text;     // FIX is tag=value with SOH, however it was written
    fix::Message fields;       // of FIX, as far as they can be read
    std::optional<Json> json;  // of JXTP, unless it is broken
    std::vector<std::string> problems;
    std::optional<Stamp> stamp;  // in a log of our own

    // A recording's note is no message. `json` has its members.
    [[nodiscard]] bool is_note() const { return stamp && stamp->arrow == Arrow::note; }
    [[nodiscard]] bool is_recorded() const { return stamp && stamp->clock; }

    // The text without keys and passwords.
    [[nodiscard]] std::string redacted() const;
};

// Its memory does not grow with the log.
class LogScanner {
public:
    // How much more of the log may come.
    enum class Rest : std::uint8_t {
        more,
        perhaps,  // all that is there has been fed, so a BodyLength that is too large is not waited
                  // out
        none,
    };

    enum class Notes : std::uint8_t { skipped, given };

    explicit LogScanner(const fix::Vocabulary& vocabulary, Notes notes = Notes::skipped)
        : vocabulary_(vocabulary), notes_(notes) {}

    void feed(std::string_view bytes);

    // Null if it takes more bytes, or once work() has come to `until`.
    const LogEntry* next(Rest rest, std::size_t until = SIZE_MAX);

    // The bytes that it has looked at, each as often as it has. They stay in proportion to the log.
    [[nodiscard]] std::size_t work() const { return work_; }

private:
    enum class Outcome : std::uint8_t { found, nothing_here, needs_more, passed };

    [[nodiscard]] std::string_view unread() const {
        return std::string_view(buffer_).substr(start_);
    }
    const LogEntry* next_unwrapped(std::size_t until);
    void begin_line(std::size_t start);
    void advance(std::size_t bytes);
    void begin_entry(Protocol protocol, std::size_t size);
    Outcome take_fix(Rest rest);
    Outcome take_json(Rest rest);
    [[nodiscard]] std::optional<Stamp> stamp_here() const;
    std::optional<Outcome> take_own(Json object, std::size_t size);
    void unwrap(Json record, std::size_t size);
    void read_fields();

    const fix::Vocabulary& vocabulary_;
    Notes notes_;
    std::string buffer_;
    std::size_t start_ = 0;
    std::size_t prefix_start_ = 0;
    bool has_line_feeds_ = false;
    bool is_first_on_line_ = true;  // so that no message's text can pass for a stamp
    std::int64_t line_ = 1;
    std::int64_t offset_ = 0;
    std::size_t work_ = 0;
    std::size_t read_in_vain_ = 0;  // for wrong BodyLengths
    std::size_t awaited_ = 0;       // unread bytes that make a long message worth another try
    int layer_ = 0;                 // the number of JSON records around its text
    std::string text_;
    JsonParser parser_;
    LogEntry entry_;
    std::unique_ptr<LogScanner> inner_;  // reads what a JSON log has escaped
};

}  // namespace jxtp
