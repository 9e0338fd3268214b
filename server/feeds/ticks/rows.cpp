#include "server/feeds/ticks/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <system_error>

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_bytes_in_memory = std::size_t{4} << 20U;

void skip_to_rows(LineReader& lines, const TickFile& file) {
    while (lines.number() + 1 < file.first_line && lines.next()) {
    }
}

}  // namespace

LineBlocks::LineBlocks(const TickFile& file) : path_(file.path) {
    LineReader lines(file.path, file.fingerprint);
    skip_to_rows(lines, file);
    try {
        while (const std::optional<Text> line = lines.next()) {
            if (spilled_bytes_ + rest_.size() - starts_.back() >= piece_bytes) {
                end_block();
            }
            rest_ += '\n';
            rest_ += *line;
        }
        end_block();
    } catch (const std::system_error& error) {
        throw FileError(
            path_, fmt::format("it is newest first, and must be turned round: {}", error.what()));
    }
    last_line_ = lines.number();
}

void LineBlocks::end_block() {
    starts_.push_back(spilled_bytes_ + rest_.size());
    if (rest_.size() > max_bytes_in_memory) {
        (spilled_ ? *spilled_ : spilled_.emplace()).append(rest_);
        spilled_bytes_ += rest_.size();
        rest_.clear();
    }
}

std::string LineBlocks::block(std::size_t index) const {
    const std::size_t start = starts_.at(index);
    const std::size_t size = starts_.at(index + 1) - start;
    try {
        return spilled_ && start < spilled_bytes_ ? spilled_->read(start, size)
                                                  : rest_.substr(start - spilled_bytes_, size);
    } catch (const std::system_error& error) {
        throw FileError(path_, error.what());
    }
}

RowReader::RowReader(const TickFile& file) : file_(file) {
    if (file.json) {
        json_.emplace(*file.json);
    }
    if (file.newest_first) {
        blocks_left_ = file.newest_first->count();
        line_ = file.newest_first->last_line() + 1;
    } else {
        skip_to_rows(lines_.emplace(file.path, file.fingerprint), file);
    }
}

std::optional<std::string_view> RowReader::next_line() {
    if (!lines_) {
        return previous_line();
    }
    const std::optional<Text> line = lines_->next();
    line_ = lines_->number();
    return line;
}

std::optional<std::string_view> RowReader::previous_line() {
    while (unread_.empty()) {
        if (blocks_left_ == 0) {
            return std::nullopt;
        }
        unread_ = block_ = file_.newest_first->block(--blocks_left_);
    }
    const Text line = unread_.substr(unread_.rfind('\n') + 1);
    unread_.remove_suffix(line.size() + 1);
    --line_;
    return line;
}

bool RowReader::next() {
    while (const std::optional<Text> line = next_line()) {
        if (!json_) {
            split_cells(*line, file_.separator, cells_);
        } else if (!json_->split(*line, cells_) && !trimmed(*line).empty()) {
            return true;
        }
        if (filled_width(cells_) > 0) {
            return true;
        }
    }
    return false;
}

double RowReader::progress() const {
    return lines_ ? lines_->stream().bytes().progress().value_or(0)
                  : 1 - (static_cast<double>(blocks_left_) /
                         static_cast<double>(file_.newest_first->count()));
}

bool RowReader::repeats_header() const {
    return !cells_.empty() && std::ranges::equal(cells_, file_.header);
}

bool RowReader::has_usual_shape() const {
    const std::size_t width = filled_width(cells_);
    return width > 0 && cells_.size() >= file_.least_cells && width <= file_.most_cells;
}

std::string RowReader::shape_problem() const {
    const std::size_t width = filled_width(cells_);
    if (width == 0) {
        return "it is not one whole JSON value like the other rows";
    }
    return fmt::format("it has {} cell{}, and the other rows have {}", width, width == 1 ? "" : "s",
                       width > file_.most_cells ? file_.most_cells : file_.least_cells);
}

bool SymbolFilter::wants(const RowReader& rows) {
    const Text cell = file_.columns.cell(rows.cells(), Role::symbol);
    return wants(file_.json && cell == "null" ? Text() : cell, rows.line(), [&] {
        std::string scratch;
        return read_time(file_.columns.time_text(rows.cells(), scratch), file_.date_order)
            .has_value();
    });
}

void SymbolFilter::refuse(std::string_view symbol, std::int64_t line) const {
    throw FileError(file_.path,
                    fmt::format("line {} is about {}, and others are about {}; set symbol to the "
                                "one that you want",
                                line, in_quotes(symbol), in_quotes(first_)));
}

}  // namespace jxtp
