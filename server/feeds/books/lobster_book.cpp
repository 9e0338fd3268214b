#include "server/feeds/books/lobster_book.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace jxtp {
namespace {

using Text = std::string_view;

// What two lines have in common is counted in whole words.
constexpr std::size_t word_bytes = 8;

bool have_same_word(const char* a, const char* b) {
    return std::memcmp(a, b, word_bytes) == 0;
}

std::size_t common_prefix(Text a, Text b) {
    const std::size_t most = std::min(a.size(), b.size());
    std::size_t length = 0;
    while (length + word_bytes <= most && have_same_word(&a[length], &b[length])) {
        length += word_bytes;
    }
    return length;
}

std::size_t common_suffix(Text a, Text b) {
    const std::size_t most = std::min(a.size(), b.size());
    std::size_t length = word_bytes;
    while (length <= most && have_same_word(&a[a.size() - length], &b[b.size() - length])) {
        length += word_bytes;
    }
    return length - word_bytes;
}

}  // namespace

void LobsterBook::read(BookRow& row) {
    std::optional<Text> line = lines_.next();
    while (line && (lines_.number() < file_.first_line || !read_line(*line))) {
        line = lines_.next();
    }
    if (!line) {
        throw FileError(file_.path, fmt::format("it ends before the message on line {}, and must "
                                                "have a row for each",
                                                row.line));
    }
    row.has_snapshot = values_.accept(lines_.number());
    if (!row.has_snapshot) {
        previous_.clear();
        return;
    }
    row.snapshot = levels_;
    for (std::vector<RecordedLevel>& side : row.snapshot) {
        while (!side.empty() && side.back().size == 0) {
            side.pop_back();
        }
    }
    put_in_order(row.snapshot);
    row.limit_view(levels_[0].size());
}

// Returns whether it is a row.
bool LobsterBook::read_line(Text line) {
    if (read_difference(line)) {
        previous_ = line;
        return true;
    }
    split_cells(line, file_.separator, cells_);
    const std::size_t width = filled_width(cells_);
    if (width == 0 || std::ranges::equal(cells_, file_.header)) {
        return false;
    }
    if (width != file_.most_cells) {
        values_.refuse(
            fmt::format("it has {} cells, and the other rows have {}", width, file_.most_cells));
        return true;
    }
    cells_.resize(width);
    read_cells(0);
    previous_ = file_.separator != ' ' && line.find('"') == Text::npos ? line : Text();
    return true;
}

// Of a row's hundreds of cells, mostly one differs from the row before.
bool LobsterBook::read_difference(Text line) {
    const char separator = file_.separator;
    if (previous_.empty() || line.empty() || !is_digit(line.front())) {
        return false;
    }
    Text before = previous_;
    const Text same = line.substr(0, common_prefix(line, before));
    const std::size_t head = same.rfind(separator) + 1;
    line.remove_prefix(head);
    before.remove_prefix(head);
    const std::size_t end = line.find(separator, line.size() - common_suffix(line, before));
    const std::size_t tail = line.size() - std::min(end, line.size());
    line.remove_suffix(tail);
    before.remove_suffix(tail);
    split_cells(line, separator, cells_);
    const auto first = static_cast<std::size_t>(std::ranges::count(same, separator));
    if (std::ssize(cells_) != std::ranges::count(before, separator) + 1 ||
        first + cells_.size() > file_.most_cells || line.find('"') != Text::npos) {
        return false;
    }
    read_cells(first);
    return true;
}

// An empty level has the size 0, and a bid's price is then negative.
void LobsterBook::read_cells(std::size_t first) {
    for (std::size_t place = first; const Text cell : cells_) {
        RecordedLevel& level = levels_[index_of(place % 4 < 2 ? Side::sell : Side::buy)][place / 4];
        if (place % 2 == 1) {
            level.size = values_.size(cell);
        } else {
            level.price = values_.price(cell.substr(cell.starts_with("-9") ? 1 : 0));
        }
        ++place;
    }
}

}  // namespace jxtp
