#include "server/feeds/books/lobster_book.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace jxtp {
namespace {

using Text = std::string_view;

std::size_t common_suffix(Text a, Text b) {
    constexpr std::size_t block = 16;
    const std::size_t most = std::min(a.size(), b.size());
    std::size_t length = 0;
    const auto agree = [&](std::size_t more) {
        return length + more <= most &&
               std::equal(a.end() - length - more, a.end() - length, b.end() - length - more);
    };
    while (agree(block)) {
        length += block;
    }
    while (agree(1)) {
        ++length;
    }
    return length;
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
    for (std::size_t place = 0; place < numbers_.size(); place += 2) {
        if (numbers_[place + 1] > 0) {
            const Side side = place % 4 == 0 ? Side::sell : Side::buy;
            row.snapshot[index_of(side)].push_back({numbers_[place], numbers_[place + 1]});
        }
    }
    put_in_order(row.snapshot);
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
    if (width != numbers_.size()) {
        values_.refuse(
            fmt::format("it has {} cells, and the other rows have {}", width, numbers_.size()));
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
    const Text same(line.begin(), std::ranges::mismatch(line, before).in1);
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
        first + cells_.size() > numbers_.size() || line.find('"') != Text::npos) {
        return false;
    }
    read_cells(first);
    return true;
}

// An empty level has the size 0, and a bid's price is then negative.
void LobsterBook::read_cells(std::size_t first) {
    for (std::size_t place = first; const Text cell : cells_) {
        if (place % 2 == 1) {
            numbers_[place] = values_.size(cell);
        } else {
            numbers_[place] = values_.price(cell.substr(cell.starts_with("-9") ? 1 : 0));
        }
        ++place;
    }
}

}  // namespace jxtp
