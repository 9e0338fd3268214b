#include "tools/common/csv.hpp"

#include <algorithm>
#include <array>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

bool is_negative_number(Text text) {
    return text.size() > 1 && text.front() == '-' && is_digit(text[1]) && is_digit(text.back()) &&
           text.find_first_not_of("0123456789.", 1) == Text::npos &&
           std::ranges::count(text, '.') <= 1;
}

bool starts_formula(Text text) {
    // In some languages a spreadsheet takes the full-width signs too.
    constexpr std::array<Text, 8> signs{"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    const Text start = trimmed(text);
    return text.find_first_of("\t\r\n") == 0 ||
           std::ranges::any_of(signs, [&](Text sign) { return start.starts_with(sign); });
}

}  // namespace

void append_cell(std::string& out, std::string_view text) {
    if (is_negative_number(text) ||
        (!starts_formula(text) && text.find_first_of("\",;\t\r\n") == Text::npos)) {
        out += text;
        return;
    }
    out += '"';
    // Where the list separator is a semicolon or a tab, a cell can begin after one, quotes or not.
    bool may_begin_cell = true;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (may_begin_cell && starts_formula(text.substr(at)) && (at == 0 || text[at] != '\n')) {
            out += '\'';
        }
        out += text[at] == '"' ? "\"\"" : text.substr(at, 1);
        may_begin_cell = Text(";\t\r\n").find(text[at]) != Text::npos;
    }
    out += '"';
}

}  // namespace jxtp
