// Reads the values of one row, and remembers the first that is wrong.
#pragma once

#include "server/feeds/books/book_source.hpp"

namespace jxtp {

// What is wrong reads as 0 or nothing. A `name` is what an error calls the value.
class ValueReader {
public:
    using Text = std::string_view;

    ValueReader(const TickFile& file, BadRowHandler on_bad_row)
        : file_(file), on_bad_row_(std::move(on_bad_row)) {}

    Timestamp time(Text text);
    Exact size(Text text, Text name = "size") { return number(text, name, 0); }
    Exact price(Text text, Text name = "price") {
        return number(text, name, file_.implied_decimals);
    }

    // Nothing if it is blank, or the number that stands for none.
    std::optional<Exact> optional_price(Text text, Text name = "price");

    // One that needs all 64 bits comes out negative.
    std::int64_t integer(Text text, Text name);

    // Nothing if it is blank, or says that the side is unknown.
    std::optional<Side> optional_side(Text text);
    Side side(Text text);

    bool boolean(Text text, Text name);

    void refuse(std::string problem);
    void refuse(Text name, Text text, Text wanted);

    // Ends the row. Returns whether it is good, and reports it otherwise.
    bool accept(std::int64_t line) {
        if (problem_.empty()) {
            return true;
        }
        report(line);
        return false;
    }

private:
    Exact number(Text text, Text name, int implied_decimals);
    Exact checked(std::optional<Decimal> number, Text text, Text name, int implied_decimals);
    void report(std::int64_t line);

    const TickFile& file_;
    BadRowHandler on_bad_row_;
    std::string problem_;
    Timestamp previous_time_ = Timestamp::min();
    std::string previous_second_;  // as it was written, if it had nanoseconds
};

// The rows of one symbol in a table.
class TableReader : public ValueReader {
public:
    TableReader(const TickFile& file, BadRowHandler on_bad_row)
        : ValueReader(file, std::move(on_bad_row)),
          roles_(file.columns),
          rows_(file),
          symbols_(file) {}

    // The row may be bad already. Each must be ended with accept().
    bool next();
    bool accept() { return ValueReader::accept(line()); }

    // Empty if there is no such column.
    [[nodiscard]] Text operator[](std::size_t place) const {
        return place < rows_.cells().size() ? rows_.cells()[place] : Text();
    }
    [[nodiscard]] Text time_text() { return roles_.time_text(rows_.cells(), scratch_); }
    [[nodiscard]] std::int64_t line() const { return rows_.line(); }
    [[nodiscard]] double progress() const { return rows_.progress(); }

private:
    const ColumnRoles& roles_;
    RowReader rows_;
    SymbolFilter symbols_;
    std::string scratch_;
};

// A cell of one letter, in upper case; or else 0.
[[nodiscard]] inline char letter_in(std::string_view cell) {
    return cell.size() == 1 ? static_cast<char>(cell[0] & ~0x20) : '\0';
}

}  // namespace jxtp
