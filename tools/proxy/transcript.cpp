#include "tools/proxy/transcript.hpp"

#include <fmt/core.h>

#include <system_error>

#include "matching/values/calendar.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/fix/parser.hpp"
#include "server/system/machine.hpp"
#include "tools/common/files.hpp"
#include "tools/decode/display.hpp"

namespace jxtp {
namespace {

std::string time_now() {
    std::string text;
    append_iso8601(text, std::chrono::floor<std::chrono::microseconds>(real_time()),
                   Precision::full);
    return text;
}

std::string clock_in(const std::string& time) {
    return time.substr(time.find('T') + 1, 12);
}

}  // namespace

Transcript::Transcript(const ProxyOptions& options, const fix::Vocabulary& vocabulary)
    : options_(options), vocabulary_(vocabulary) {
    if (!options.log_file.empty()) {
        log_.open(options.log_file, std::ios::binary | std::ios::app);
        if (!log_) {
            throw std::system_error(errno, std::generic_category(),
                                    "cannot write " + options.log_file);
        }
    }
}

void Transcript::add(std::int64_t session, Direction direction, std::string_view text,
                     const Rule* fault) {
    const std::string time = time_now();
    const char arrow = direction == Direction::in ? '>' : '<';
    if (log_.is_open()) {
        std::string line;
        append_stamp(line, real_time(), {session, {}, static_cast<Arrow>(arrow)});
        append_logged(line, text);
        log_ << line;
    }
    if (options_.is_quiet) {
        return;
    }
    parser_.restart();
    const bool is_fix =
        text.starts_with("8=") && !fix::parse(text, vocabulary_.dictionary(), entry_.fields);
    const bool is_jxtp =
        text.starts_with('{') && parser_.feed(text).state == JsonParser::State::complete;
    entry_.json = is_jxtp ? std::optional(parser_.root()) : std::nullopt;
    const std::string_view action = fault != nullptr ? fault->action->name : "";
    if (!options_.json) {
        out_ +=
            fmt::format("{} #{} {} {}{}\n", clock_in(time), session, arrow,
                        is_fix ? line_of(entry_.fields, vocabulary_) : printable(valid_utf8(text)),
                        action.empty() ? "" : fmt::format(" [{}]", action));
        return;
    }
    std::string line;
    JsonWriter json(line);
    json.begin_object().key("time").string(time).key("session").number(session);
    json.key("direction").string(direction_names.at(index_of(direction)));
    if (!action.empty()) {
        json.key("action").string(action);
    }
    if (is_fix || is_jxtp) {
        json.key("message");
        append_json_form(line, entry_, vocabulary_);
    } else {
        json.key("text").string(text);
    }
    out_ += printable(line) + "}\n";
}

void Transcript::add_event(std::int64_t session, std::string_view kind, std::string_view text) {
    const std::string time = time_now();
    std::string line;
    if (options_.json) {
        JsonWriter json(line);
        json.begin_object().key("time").string(time).key("session").number(session);
        json.key("event").string(kind).key("text").string(text).end_object();
    } else {
        line = fmt::format("{} #{} {}: {}", clock_in(time), session, kind, valid_utf8(text));
    }
    out_ += printable(line) + "\n";
}

void Transcript::flush() {
    print_piece(out_, true);
    if (log_.is_open() && !log_.flush()) {
        throw std::system_error(errno, std::generic_category(),
                                "cannot write " + options_.log_file);
    }
}

}  // namespace jxtp
