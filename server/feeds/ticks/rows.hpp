// The rows of a tick file as cells, whatever its syntax and its order.
#pragma once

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

}  // namespace jxtp
