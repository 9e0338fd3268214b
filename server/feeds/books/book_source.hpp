// Streams the rows of a book's file. Each layout has a source of its own.
#pragma once

#include "server/feeds/books/book_files.hpp"
#include "server/feeds/books/book_row.hpp"
#include "server/feeds/ticks/reader.hpp"

namespace jxtp {

// Its files must outlive it. It throws FileError for what is wrong with more than a row.
class BookSource {
public:
    BookSource() = default;
    BookSource(const BookSource&) = delete;
    BookSource& operator=(const BookSource&) = delete;
    virtual ~BookSource() = default;

    // Returns false at the end.
    virtual bool read(BookRow& row) = 0;

    [[nodiscard]] virtual double progress() const = 0;

    // About the rows so far.
    [[nodiscard]] virtual std::vector<std::string> notes() const { return {}; }
};

using BadRowHandler = TickReader::BadRowHandler;
using SourcePointer = std::unique_ptr<BookSource>;

// Keeps a quote's ask so far above the tick that its bid falls on.
struct LeastSpread {
    Exact tick = 1;
    Exact spread = 0;
};

[[nodiscard]] SourcePointer open_lobster(const BookFiles& files, const BadRowHandler& on_bad_row);
[[nodiscard]] SourcePointer open_databento_orders(const BookTable& table,
                                                  const BadRowHandler& on_bad_row);
[[nodiscard]] SourcePointer open_level_updates(const BookTable& table,
                                               const BadRowHandler& on_bad_row);
[[nodiscard]] SourcePointer open_binance_stream(const BookFiles& files,
                                                const BadRowHandler& on_bad_row);
[[nodiscard]] SourcePointer open_snapshots(const BookTable& table, const BadRowHandler& on_bad_row);
[[nodiscard]] SourcePointer open_quotes(const TickFile& file, LeastSpread least,
                                        const BadRowHandler& on_bad_row);
[[nodiscard]] SourcePointer open_trades(const BookTable& table, const BadRowHandler& on_bad_row);

}  // namespace jxtp
