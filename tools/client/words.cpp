#include "tools/client/words.hpp"

#include <fmt/core.h>

#include <cctype>
#include <iomanip>
#include <sstream>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// Whether a line cannot be more of an unfinished object, which must then not swallow it.
bool starts_anew(std::string_view object, std::string_view line) {
    if (line.starts_with('{')) {
        const char last = trimmed(object).back();
        return last != ':' && last != '[' && last != ',';
    }
    const bool is_literal =
        line.starts_with("true") || line.starts_with("false") || line.starts_with("null");
    return !line.empty() && !is_literal &&
           std::isalpha(static_cast<unsigned char>(line.front())) != 0;
}

}  // namespace

void CommandSplitter::add(std::string_view lines) {
    while (!lines.empty()) {
        const std::string_view line = lines.substr(0, std::min(lines.find('\n'), lines.size()) + 1);
        lines.remove_prefix(line.size());
        if (has_open_object() && starts_anew(commands_.back(), line)) {
            begin_command();
        }
        add_line(line);
    }
}

void CommandSplitter::begin_command() {
    commands_.emplace_back();
    open_braces_ = 0;
    is_in_string_ = false;
}

void CommandSplitter::add_line(std::string_view line) {
    for (std::size_t at = 0; at < line.size(); ++at) {
        const char letter = line[at];
        std::string& command = commands_.back();
        const bool is_plain = !is_in_string_ && open_braces_ == 0;
        if (is_plain && letter == '#' && trimmed(command).empty()) {
            return;
        }
        if (open_braces_ == 0 && (letter == '\n' || (is_plain && letter == ';'))) {
            begin_command();
        } else if (is_in_string_ && letter == '\\') {
            command += line.substr(at++, 2);
        } else {
            is_in_string_ = is_in_string_ != (letter == '"');
            if (!is_in_string_ && letter == '{' && (!is_plain || trimmed(command).empty())) {
                ++open_braces_;
            } else if (!is_in_string_ && letter == '}' && open_braces_ > 0) {
                --open_braces_;
            }
            command += letter;
        }
    }
}

std::vector<std::string> split_commands(std::string_view text) {
    CommandSplitter splitter;
    splitter.add(text);
    std::vector<std::string> commands;
    for (const std::string& piece : splitter.commands()) {
        if (!trimmed(piece).empty()) {
            commands.emplace_back(trimmed(piece));
        }
    }
    return commands;
}

Words::Words(std::string_view command) {
    std::istringstream stream{std::string(command)};
    while (stream >> std::ws && !stream.eof()) {
        std::string word;
        if (stream.peek() == '@') {
            word = static_cast<char>(stream.get());
        } else if (!(stream >> std::quoted(word))) {
            throw UsageError("a quote is not closed");
        }
        words_.push_back(word);
    }
}

const std::string& Words::take(std::string_view wanted) {
    if (at_end()) {
        throw UsageError(fmt::format("{} is missing", wanted));
    }
    return words_[next_++];
}

bool Words::take_if(std::string_view word) {
    const bool found = !at_end() && equal_ignoring_case(words_[next_], word);
    next_ += found ? 1 : 0;
    return found;
}

void Words::expect_end() const {
    if (!at_end()) {
        throw UsageError(fmt::format("{} is not expected here", in_quotes(words_[next_])));
    }
}

}  // namespace jxtp
