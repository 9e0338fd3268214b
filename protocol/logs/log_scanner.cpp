#include "protocol/logs/log_scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/json/writer.hpp"
#include "protocol/fix/framer.hpp"
#include "protocol/fix/json.hpp"
#include "protocol/fix/logged.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/jxtp/redaction.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_prefix_bytes = 256;
constexpr std::size_t long_message_bytes = std::size_t{64} * 1024;
constexpr int max_layers = 16;

// Names make FIX JSON several times as long as its tag=value.
constexpr std::size_t max_json_bytes = 16 * fix::max_message_bytes;

// Of text that is not valid JSON: whether it set out to be a message.
std::optional<Protocol> intended_protocol(Text text) {
    const Text first_key = trimmed(text.substr(1, fix::logged_head_bytes));
    if (first_key.starts_with("\"Header\"") || first_key.starts_with("\"Body\"") ||
        first_key.starts_with("\"Trailer\"")) {
        return Protocol::fix;
    }
    return first_key.starts_with("\"type\"") ? std::optional(Protocol::jxtp) : std::nullopt;
}

// Also one with its names misspelt, which must be refused rather than passed over.
bool is_fix_json(Json object) {
    for (const Json section : object) {
        for (const Json member : section) {
            if (equal_ignoring_case(section.key(), "header") &&
                equal_ignoring_case(member.key(), "MsgType")) {
                return true;
            }
        }
    }
    return object.find("Header") || (object.find("Body") && object.find("Trailer"));
}

}  // namespace

std::string LogEntry::redacted() const {
    if (protocol == Protocol::fix && !text.starts_with("8=")) {  // FIX JSON that cannot be read
        return fmt::format("({} bytes, not kept since they may hold a password)", text.size());
    }
    const std::optional<std::string> masked =
        text.starts_with("8=") ? fix::redacted(text) : jxtp::redacted(text, json);
    return masked ? *masked : std::string(text);
}

void LogScanner::feed(std::string_view bytes) {
    const std::size_t kept = std::min(start_ - prefix_start_, max_prefix_bytes);
    buffer_.erase(0, start_ - kept);
    start_ = kept;
    prefix_start_ = 0;
    buffer_ += bytes;
}

void LogScanner::begin_line(std::size_t start) {
    ++line_;
    prefix_start_ = start;
    is_first_on_line_ = true;
}

void LogScanner::advance(std::size_t bytes) {
    const Text passed = unread().substr(0, bytes);
    for (std::size_t end = passed.find('\n'); end != Text::npos; end = passed.find('\n', end + 1)) {
        begin_line(start_ + end + 1);
        has_line_feeds_ = true;
    }
    // A lone CR ends lines only in a log that has no others, since a field may hold one.
    for (std::size_t end = has_line_feeds_ ? Text::npos : passed.find('\r'); end != Text::npos;
         end = passed.find('\r', end + 1)) {
        if (start_ + end + 1 < buffer_.size() && buffer_[start_ + end + 1] != '\n') {
            begin_line(start_ + end + 1);
        }
    }
    start_ += bytes;
    work_ += bytes;
    offset_ += static_cast<std::int64_t>(bytes);
}

std::optional<Stamp> LogScanner::stamp_here() const {
    const std::size_t prefix = start_ - prefix_start_;
    return is_first_on_line_ && layer_ == 0 && prefix < max_prefix_bytes
               ? read_stamp(Text(buffer_).substr(prefix_start_, prefix))
               : std::nullopt;
}

void LogScanner::begin_entry(Protocol protocol, std::size_t size) {
    const std::size_t prefix = std::min(start_ - prefix_start_, max_prefix_bytes);
    entry_.protocol = protocol;
    entry_.line = line_;
    entry_.offset = offset_;
    entry_.prefix = Text(buffer_).substr(start_ - prefix, prefix);
    entry_.text = trimmed(unread().substr(0, size));
    entry_.fields.fields.clear();
    entry_.json.reset();
    entry_.problems.clear();
    entry_.stamp = stamp_here();
    advance(entry_.text.size());
    is_first_on_line_ = false;
    prefix_start_ = start_;
}

// NOLINTBEGIN(misc-no-recursion): up to max_layers
const LogEntry* LogScanner::next_unwrapped(std::size_t until) {
    inner_->work_ = work_;
    const LogEntry* found = inner_->next(Rest::none, until);
    work_ = inner_->work_;
    if (found != nullptr) {
        LogScanner* finder = inner_.get();
        while (found != &finder->entry_) {
            finder = finder->inner_.get();
        }
        finder->entry_.line = entry_.line;
        finder->entry_.offset = entry_.offset;
    }
    return found;
}

const LogEntry* LogScanner::next(Rest rest, std::size_t until) {
    for (;;) {
        if (const LogEntry* found = inner_ ? next_unwrapped(until) : nullptr) {
            return found;
        }
        const Text text = unread();
        if (work_ >= until || (rest == Rest::more && text.size() < awaited_)) {
            return nullptr;
        }
        awaited_ = 0;
        const auto* start =
            std::ranges::find_if(text, [](char letter) { return letter == '8' || letter == '{'; });
        // What follows a CR says whether it ends a line by itself.
        const bool keeps_return = start == text.end() && text.ends_with('\r') && rest != Rest::none;
        advance(static_cast<std::size_t>(start - text.begin()) - (keeps_return ? 1 : 0));
        if (start == text.end()) {
            return nullptr;
        }
        switch (*start == '8' ? take_fix(rest) : take_json(rest)) {
            case Outcome::found: return &entry_;
            case Outcome::needs_more:
                // Each try starts over, so one for each piece would cost its length squared.
                awaited_ = unread().size();
                awaited_ += awaited_ > long_message_bytes ? awaited_ / 2 : 1;
                return nullptr;
            case Outcome::passed: break;
            case Outcome::nothing_here: advance(1);
        }
    }
}
// NOLINTEND(misc-no-recursion)

LogScanner::Outcome LogScanner::take_fix(Rest rest) {
    const Text text = unread();
    const std::optional<Text> separator = fix::separator_at(text);
    if (!separator) {
        const bool may_yet = rest != Rest::none && text.size() < fix::logged_head_bytes &&
                             text.find('\n') == Text::npos;
        return may_yet ? Outcome::needs_more : Outcome::nothing_here;
    }
    // Every message may claim to be long, so what can be spent on finding out grows with the log.
    const std::size_t allowance = 4 * (fix::max_message_bytes + static_cast<std::size_t>(offset_));
    const fix::Extent extent =
        fix::extent_of(text, *separator, allowance - std::min(allowance, read_in_vain_));
    work_ += extent.read_in_vain;
    const bool is_settled = rest == Rest::perhaps && extent.has_checksum &&
                            (extent.size < text.size() || text.ends_with(*separator));
    if (!extent.is_certain && rest != Rest::none && !is_settled) {
        return Outcome::needs_more;
    }
    read_in_vain_ += extent.read_in_vain;
    text_ = fix::restored(text.substr(0, extent.size), *separator);
    begin_entry(Protocol::fix, extent.size);
    fix::check_frame(text_, entry_.problems);
    read_fields();
    return Outcome::found;
}

// A message is shown even where a field is not tag=value: that then stays with the field before it.
void LogScanner::read_fields() {
    entry_.text = text_;
    std::vector<fix::Field>& fields = entry_.fields.fields;
    const std::optional<std::string> problem =
        fix::parse(text_, vocabulary_.dictionary(), entry_.fields, fix::Strays::joined);
    const auto stray = std::ranges::find_if(fields, [](const fix::Field& field) {
        return !field.is_data && field.value.find(fix::soh) != Text::npos;
    });
    if (stray != fields.end()) {
        entry_.problems.push_back(fmt::format("what follows {} is not tag=value",
                                              vocabulary_.dictionary().describe(stray->tag)));
    } else if (problem && entry_.problems.empty()) {
        entry_.problems.push_back(*problem);
    }
}

// What comes before a message in the record becomes its prefix.
void LogScanner::unwrap(Json record, std::size_t size) {
    std::string values;
    for (const Json member : record) {
        if (member.kind() == JsonKind::string) {
            values += member.text();
        } else {
            JsonWriter(values).value(member);
        }
        values += member.text().find('=') == Text::npos ? " " : "\n";
    }
    if (!inner_) {
        inner_ = std::make_unique<LogScanner>(vocabulary_);
        inner_->layer_ = layer_ + 1;
    }
    inner_->feed(values + "\n");
    begin_entry(Protocol::fix, size);
}

// A note, or text that our own log has had to wrap.
std::optional<LogScanner::Outcome> LogScanner::take_own(Json object, std::size_t size) {
    const std::optional<Stamp> stamp = stamp_here();
    if (stamp && stamp->arrow == Arrow::note) {
        begin_entry(Protocol::jxtp, size);
        entry_.json = object;
        return notes_ == Notes::given ? Outcome::found : Outcome::passed;
    }
    std::optional<std::string> bytes = stamp ? bytes_in(object) : std::nullopt;
    if (!bytes) {
        return std::nullopt;
    }
    text_ = std::move(*bytes);
    const bool is_fix = text_.starts_with("8=FIX") && text_.ends_with(fix::soh);
    begin_entry(text_.find(fix::soh) != Text::npos ? Protocol::fix : Protocol::jxtp, size);
    entry_.text = text_;
    if (is_fix) {
        fix::check_frame(text_, entry_.problems);
        read_fields();
        return Outcome::found;
    }
    parser_.restart();
    if (parser_.feed(text_).state == JsonParser::State::complete && text_.starts_with('{')) {
        entry_.json = parser_.root();
    } else {
        entry_.problems.emplace_back("it is no message");
    }
    return Outcome::found;
}

LogScanner::Outcome LogScanner::take_json(Rest rest) {
    const Text text = unread().substr(0, max_json_bytes);
    parser_.restart();
    const JsonParser::Progress progress = parser_.feed(text);
    work_ += progress.consumed;
    if (progress.state == JsonParser::State::incomplete && rest != Rest::none &&
        text.size() < max_json_bytes) {
        return Outcome::needs_more;
    }
    if (progress.state != JsonParser::State::complete) {
        const std::optional<Protocol> protocol = intended_protocol(text);
        if (protocol) {
            begin_entry(*protocol,
                        std::min(text.substr(0, progress.consumed).find('\n'), progress.consumed));
            entry_.problems.push_back(
                fmt::format("it is not valid JSON from its byte {} on", progress.consumed + 1));
        }
        return protocol ? Outcome::found : Outcome::nothing_here;
    }
    const Json root = parser_.root();
    if (const std::optional<Outcome> own = take_own(root, progress.consumed)) {
        return *own;
    }
    // Any other object may be a log's own, with a message somewhere inside.
    if (is_fix_json(root)) {
        begin_entry(Protocol::fix, progress.consumed);
        const Result<fix::Tree> tree = fix::read_json(root, vocabulary_);
        Result<std::string> fields = tree ? fix::tag_value_of(*tree, vocabulary_) : tree.refusal();
        if (fields) {
            text_ = std::move(*fields);
            read_fields();
        } else {
            entry_.problems.push_back(fields.refusal().reason);
        }
        return Outcome::found;
    }
    const Text type = root["type"];
    if (type.empty() ||
        (!root.find("seq") && !enumerator_named<MessageType>(type, message_type_names))) {
        if (layer_ == max_layers || text.substr(0, progress.consumed).find('\\') == Text::npos) {
            return Outcome::nothing_here;
        }
        unwrap(root, progress.consumed);
        return Outcome::passed;
    }
    begin_entry(Protocol::jxtp, progress.consumed);
    entry_.json = root;
    return Outcome::found;
}

}  // namespace jxtp
