#include "tools/client/words.hpp"

#include <fmt/core.h>

#include <cctype>
#include <iomanip>
#include <sstream>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

struct Pieces {
    std::vector<std::string> commands{""};
    int open_braces = 0;
};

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

Pieces cut(std::string_view text) {
    Pieces pieces;
    bool in_string = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        std::string& command = pieces.commands.back();
        if (letter == '\n' && pieces.open_braces > 0 && starts_anew(command, text.substr(at + 1))) {
            pieces.open_braces = 0;
        }
        const bool is_plain = !in_string && pieces.open_braces == 0;
        if (is_plain && letter == '#' && trimmed(command).empty()) {
            at = std::min(text.find('\n', at), text.size());
        } else if (pieces.open_braces == 0 && (letter == '\n' || (is_plain && letter == ';'))) {
            pieces.commands.emplace_back();
            in_string = false;
        } else if (in_string && letter == '\\') {
            command += text.substr(at++, 2);
        } else {
            in_string = in_string != (letter == '"');
            if (!in_string && letter == '{' && (!is_plain || trimmed(command).empty())) {
                ++pieces.open_braces;
            } else if (!in_string && letter == '}' && pieces.open_braces > 0) {
                --pieces.open_braces;
            }
            command += letter;
        }
    }
    return pieces;
}

}  // namespace

std::vector<std::string> split_commands(std::string_view text) {
    std::vector<std::string> commands;
    for (const std::string& piece : cut(text).commands) {
        if (!trimmed(piece).empty()) {
            commands.emplace_back(trimmed(piece));
        }
    }
    return commands;
}

bool has_open_object(std::string_view text) {
    return cut(text).open_braces > 0;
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
