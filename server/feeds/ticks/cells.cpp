#include "server/feeds/ticks/cells.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_plain_digits = 18;

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

// Besides blanks, these come from copying out of web pages and from joining files.
Text without_padding(Text cell) {
    constexpr std::array<Text, 5> paddings{" ", "\t", "\xC2\xA0", "\xEF\xBB\xBF", "\xE2\x80\x8B"};
    while (!cell.empty()) {
        const std::size_t before = cell.size();
        for (const Text padding : paddings) {
            cell.remove_prefix(cell.starts_with(padding) ? padding.size() : 0);
            cell.remove_suffix(cell.ends_with(padding) ? padding.size() : 0);
        }
        if (cell.size() == before) {
            break;
        }
    }
    return cell;
}

bool is_visible_ascii(char letter) {
    return letter > ' ' && letter <= '~';
}

inline Text stripped(Text cell) {
    return cell.empty() || (is_visible_ascii(cell.front()) && is_visible_ascii(cell.back()))
               ? cell
               : without_padding(cell);
}

// Where the quotes that open `text` close; a doubled quote is part of the cell.
std::size_t closing_quote(Text text) {
    std::size_t at = text.find('"', 1);
    while (at != Text::npos && text.substr(at + 1).starts_with('"')) {
        at = text.find('"', at + 2);
    }
    return at;
}

// The length of a thousands separator at the front, or 0.
std::size_t group_mark_in(Text text, char decimal_mark) {
    constexpr std::array<Text, 8> marks{
        ",", ".", " ", "'", "\xA0", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x99"};
    const auto* mark =
        std::ranges::find_if(marks, [&](Text each) { return text.starts_with(each); });
    return mark == marks.end() || text.front() == decimal_mark ? 0 : mark->size();
}

std::optional<Decimal> read_dressed_number(Text text, char decimal_mark) {
    for (const Text sign : {"$", "€", "£", "¥"}) {
        text = stripped(text.substr(text.starts_with(sign) ? sign.size() : 0));
        text = stripped(text.substr(0, text.size() - (text.ends_with(sign) ? sign.size() : 0)));
    }
    std::string plain;
    bool is_whole_part = true;
    while (!text.empty()) {
        const std::size_t mark = group_mark_in(text, decimal_mark);
        if (mark == 0) {
            is_whole_part = is_whole_part && text.front() != decimal_mark;
            plain += text.front() == decimal_mark ? '.' : text.front();
            text.remove_prefix(1);
            continue;
        }
        // Three digits follow each, and one to three go first, or "1,5" would read as 15.
        text.remove_prefix(mark);
        const auto digits = std::ranges::find_if_not(text, is_digit) - text.begin();
        const bool is_first = plain.find('_') == Text::npos;
        if (!is_whole_part || digits != 3 ||
            (is_first && (plain.empty() || plain.size() > 3 || plain.front() == '0'))) {
            return std::nullopt;
        }
        plain += '_';
    }
    std::erase(plain, '_');
    const Result<Decimal> number = Decimal::parse(plain);
    return number ? std::optional(*number) : std::nullopt;
}

}  // namespace

void split_cells(std::string_view line, char separator, Cells& cells) {
    const auto separates = [&](char letter) {
        return letter == separator || (separator == ' ' && letter == '\t');
    };
    cells.clear();
    line = separator == ' ' ? trimmed(line) : line;
    for (;;) {
        while (!line.empty() && is_blank(line.front()) &&
               (separator == ' ' || line.front() == ' ')) {
            line.remove_prefix(1);
        }
        const std::size_t quote = line.starts_with('"') ? closing_quote(line) : Text::npos;
        const auto* end =
            std::find_if(line.begin() + (quote == Text::npos ? 0 : quote), line.end(), separates);
        cells.emplace_back() =
            stripped(quote == Text::npos ? Text(line.begin(), end) : line.substr(1, quote - 1));
        if (end == line.end()) {
            return;
        }
        line = {end + 1, line.end()};
    }
}

std::size_t filled_width(const Cells& cells) {
    std::size_t width = cells.size();
    while (width > 0 && cells[width - 1].empty()) {
        --width;
    }
    return width;
}

bool is_nothing(std::string_view cell) {
    constexpr std::array<Text, 8> words{"null", "nan", "na", "n/a", "#n/a", "none", "-", "\\n"};
    return cell.empty() ||
           (!is_digit(cell[0]) && enumerator_named<std::size_t>(cell, words).has_value());
}

std::optional<Decimal> read_number(std::string_view text, char decimal_mark) {
    std::uint64_t mantissa = 0;
    std::size_t point = Text::npos;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (is_digit(text[at]) && at < max_plain_digits) {
            mantissa = (mantissa * 10) + static_cast<std::uint64_t>(text[at] - '0');
        } else if (text[at] == decimal_mark && point == Text::npos && text.size() > 1) {
            point = at;
        } else {
            return read_dressed_number(text, decimal_mark);
        }
    }
    if (text.empty()) {
        return std::nullopt;
    }
    return Decimal{mantissa, point == Text::npos ? 0 : static_cast<int>(text.size() - point - 1)};
}

}  // namespace jxtp
