// The files that a recorded book is played from, and how each is laid out.
#pragma once

#include "server/feeds/ticks/layout.hpp"

namespace jxtp {

enum class BookLayout : std::uint8_t {
    lobster,
    databento_orders,
    level_updates,
    binance_stream,
    snapshots,
    quotes,
};

constexpr std::size_t no_column = SIZE_MAX;

struct LevelColumns {
    std::size_t price = no_column;
    std::size_t size = no_column;
};

// Besides the time and the symbol, which a TickFile knows.
struct BookColumns {
    std::size_t action = no_column;
    std::size_t side = no_column;
    std::size_t price = no_column;
    std::size_t size = no_column;
    std::size_t order = no_column;
    std::size_t flags = no_column;
    std::size_t sequence = no_column;
    std::size_t received = no_column;  // the time at the recorder
    std::size_t is_snapshot = no_column;
    std::size_t first_update = no_column;
    std::size_t last_update = no_column;
    std::size_t previous_update = no_column;
    std::size_t buyer_is_maker = no_column;
    std::array<std::vector<LevelColumns>, 2> levels{};  // by side, best first
};

struct BookTable {
    TickFile file;
    BookColumns columns{};
};

struct BookFiles {
    BookLayout layout = BookLayout::quotes;
    BookTable rows;
    Timestamp origin{};  // LOBSTER's midnight, or the first time in Binance's stream
    std::optional<TickFile> lobster_book{};
    std::optional<BookTable> trades{};

    [[nodiscard]] bool has_levels() const {
        return layout != BookLayout::lobster && layout != BookLayout::databento_orders;
    }
};

// Empty where none is given.
struct CompanionPaths {
    std::string book_file{};
    std::string trades_file{};
};

// These read the starts of the files, and throw FileError.
[[nodiscard]] BookFiles recognise_book(const std::string& path, const TickOptions& options,
                                       const CompanionPaths& companions = {});
[[nodiscard]] bool has_depth_layout(const std::string& path, const TickOptions& options);

// Some lines for people.
[[nodiscard]] std::string describe(const BookFiles& files);

}  // namespace jxtp
