// The steps of recognise_book().
#pragma once

#include <functional>

#include "server/feeds/books/book_files.hpp"
#include "server/feeds/ticks/study.hpp"

namespace jxtp {

// The start of a file. All of it throws FileError.
struct BookSample {
    BookSample(const std::string& path, TickOptions options);

    // The first reading of it that fits. It leaves the file's syntax set to that one.
    std::optional<TickTable> find_table(const std::function<bool(const TickTable&)>& fits);

    // Completes the file, whose time column must be known. Returns whether it is newest first.
    bool study(const TickTable& table, const BookColumns& columns);

    // The same, and such a file is then read backwards.
    void study_and_turn(const TickTable& table, const BookColumns& columns);

    TickFile file;
    std::vector<SampleLine> lines;
};

// The first of these keys that the header has; see key_of().
[[nodiscard]] std::size_t column_named(const TickTable& table,
                                       std::initializer_list<std::string_view> keys);

// Of the time and the symbol.
[[nodiscard]] ColumnRoles time_and_symbol(const TickTable& table);

// Nothing for any file but one of orders, level updates or snapshots.
[[nodiscard]] std::optional<BookFiles> recognise_depth(BookSample& sample);

// Nothing unless the lines are Binance's depth messages.
[[nodiscard]] std::optional<BookFiles> recognise_binance_stream(const BookSample& sample);

[[nodiscard]] TickFile recognise_lobster_book(const std::string& path);
[[nodiscard]] BookTable recognise_trades(const std::string& path, TickOptions options);

}  // namespace jxtp
