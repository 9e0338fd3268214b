#include "server/feeds/books/book_files.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "matching/values/calendar.hpp"
#include "matching/values/text.hpp"
#include "server/feeds/books/book_sample.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

void refuse_logs_and_bare_books(BookSample& sample) {
    if (std::ranges::any_of(sample.lines, [](const SampleLine& line) {
            return line.text.find("8=FIX") != Text::npos;
        })) {
        throw FileError(sample.file.path,
                        "it is a log of FIX messages, and no recorded book; jxtp decode reads it");
    }
    if (sample.find_table(
            [](const TickTable& table) { return mostly(table.rows(), is_lobster_book); })) {
        throw FileError(sample.file.path,
                        "it is LOBSTER's order book, which has no times; give its messages as the "
                        "file, and this as book_file");
    }
}

BookFiles recognise_quotes(const std::string& path, const TickOptions& options) {
    BookFiles files;
    try {
        files.rows.file = recognise(path, options);
    } catch (const OtherKindError& error) {
        throw FileError(path, error.finding +
                                  ", and a book is read only from quotes and from the layouts of "
                                  "LOBSTER, Databento, Tardis and Binance");
    }
    if (const ColumnRoles& roles = files.rows.file.columns;
        !roles.has_quotes() && !roles.has_bars()) {
        throw FileError(path,
                        "it holds trades alone, and no book; give it as trades_file, beside a file "
                        "of levels or quotes");
    }
    return files;
}

BookFiles recognise_rows(const std::string& path, const TickOptions& options) {
    if (!options.columns) {
        BookSample sample(path, options);
        if (std::optional<BookFiles> files = recognise_depth(sample)) {
            return *std::move(files);
        }
        refuse_logs_and_bare_books(sample);
    }
    return recognise_quotes(path, options);
}

// Empty if there is none.
std::string lobster_book_beside(const std::string& path) {
    constexpr Text word = "message";
    std::string name = std::filesystem::path(path).filename();
    const std::size_t at = name.rfind(word);
    if (at == Text::npos) {
        return {};
    }
    const std::filesystem::path book =
        std::filesystem::path(path).replace_filename(name.replace(at, word.size(), "orderbook"));
    std::error_code ignored;
    return is_regular_file(book, ignored) ? book : "";
}

std::string layout_name(const BookFiles& files) {
    const std::size_t levels = files.rows.columns.levels[0].size();
    switch (files.layout) {
        case BookLayout::lobster: return "order by order, LOBSTER's messages";
        case BookLayout::databento_orders: return "order by order, Databento's MBO";
        case BookLayout::level_updates: return "level updates";
        case BookLayout::binance_stream: return "level updates, Binance's stream";
        case BookLayout::snapshots:
            return fmt::format("snapshots of {} level{}", levels, levels == 1 ? "" : "s");
        default: return "quotes";
    }
}

}  // namespace

BookFiles recognise_book(const std::string& path, const TickOptions& options,
                         const CompanionPaths& companions) {
    BookFiles files = recognise_rows(path, options);
    std::string book = companions.book_file;
    if (files.layout != BookLayout::lobster && !book.empty()) {
        throw FileError(
            path, fmt::format("it holds {}, and only LOBSTER's messages have a "
                              "book_file; leave that out",
                              files.has_levels() ? layout_name(files) : "Databento's orders"));
    }
    if (files.layout == BookLayout::lobster && book.empty()) {
        book = lobster_book_beside(path);
    }
    if (!book.empty()) {
        files.lobster_book = recognise_lobster_book(book);
    }
    if (!companions.trades_file.empty()) {
        if (!files.has_levels()) {
            throw FileError(path, "it holds orders, with their trades; leave trades_file out");
        }
        files.trades = recognise_trades(companions.trades_file, options);
    }
    return files;
}

bool has_depth_layout(const std::string& path, const TickOptions& options) {
    BookSample sample(path, options);
    return !options.columns && recognise_depth(sample);
}

std::string describe(const BookFiles& files) {
    const TickFile& file = files.rows.file;
    std::string text;
    if (files.layout == BookLayout::quotes) {
        text = describe(file);
    } else {
        text = fmt::format("layout   {}\ntext     {}\ntimes    {}\n", layout_name(files),
                           describe_text(file),
                           files.layout == BookLayout::lobster && !file.has_zones
                               ? "seconds after " + iso8601(files.origin)
                               : describe_times(file));
    }
    if (files.lobster_book) {
        text += fmt::format("book     {}, {} levels\n", printable(files.lobster_book->path),
                            files.lobster_book->least_cells / 4);
    } else if (files.layout == BookLayout::lobster) {
        text += "book     none beside it, so it starts empty\n";
    }
    if (files.trades) {
        text += fmt::format("prints   {}, {}\n", printable(files.trades->file.path),
                            describe_text(files.trades->file));
    }
    return text;
}

}  // namespace jxtp
