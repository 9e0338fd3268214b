// The rows of a tick file as cells, whatever its syntax and its order.
#pragma once

#include "matching/values/text.hpp"
#include "server/feeds/ticks/layout.hpp"
#include "server/system/streams.hpp"

namespace jxtp {

// A copy of a file's rows in blocks, so that they can be streamed from the last to the first.
class LineBlocks {
public:
    // Reads the whole file. Throws FileError.
    explicit LineBlocks(const TickFile& file);

    [[nodiscard]] std::size_t count() const { return starts_.size() - 1; }
    [[nodiscard]] std::int64_t last_line() const { return last_line_; }

    // Each line follows a line feed. Throws FileError.
    [[nodiscard]] std::string block(std::size_t index) const;

private:
    void end_block();

    std::string path_;
    std::vector<std::size_t> starts_{0};
    std::optional<ScratchFile> spilled_;
    std::size_t spilled_bytes_ = 0;
    std::string rest_;  // what follows those
    std::int64_t last_line_ = 0;
};

// The file must outlive it. It throws FileError.
class RowReader {
public:
    explicit RowReader(const TickFile& file);

    // Moves to the next row that holds anything.
    bool next();

    // None if the line should be JSON and is not.
    [[nodiscard]] const Cells& cells() const { return cells_; }
    [[nodiscard]] std::int64_t line() const { return line_; }
    [[nodiscard]] double progress() const;

    // As in files that have been joined.
    [[nodiscard]] bool repeats_header() const;

    // Whether it has as many cells as the others, and what to say if it has not.
    [[nodiscard]] bool has_usual_shape() const;
    [[nodiscard]] std::string shape_problem() const;

private:
    std::optional<std::string_view> next_line();
    std::optional<std::string_view> previous_line();

    const TickFile& file_;
    std::optional<LineReader> lines_;  // unless the file is read backwards
    std::size_t blocks_left_ = 0;
    std::string block_;
    std::string_view unread_;
    std::optional<JsonSplitter> json_;
    Cells cells_;
    std::int64_t line_ = 0;
};

// Picks the rows of one symbol: the one that is set, or else the only one.
class SymbolFilter {
public:
    explicit SymbolFilter(const TickFile& file) : file_(file) {}

    // Throws FileError at a second symbol, if `is_row` says that the line is more than a footnote.
    bool wants(std::string_view symbol, std::int64_t line, const auto& is_row) {
        if (!file_.options.symbol.empty()) {
            return equal_ignoring_case(symbol, file_.options.symbol);
        }
        if (first_.empty()) {
            first_ = symbol;
        } else if (symbol != first_ && !symbol.empty() && !equal_ignoring_case(symbol, first_) &&
                   is_row()) {
            refuse(symbol, line);
        }
        return true;
    }

    bool wants(const RowReader& rows);

private:
    [[noreturn]] void refuse(std::string_view symbol, std::int64_t line) const;

    const TickFile& file_;
    std::string first_;
};

}  // namespace jxtp
