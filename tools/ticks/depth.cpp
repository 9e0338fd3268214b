#include "tools/ticks/depth.hpp"

#include <fmt/core.h>

#include "server/feeds/books/book_reader.hpp"
#include "tools/common/files.hpp"
#include "tools/ticks/tick_listing.hpp"

namespace jxtp {
namespace {

std::string depth_header(std::size_t depth, bool has_trades) {
    std::string header = "time,bid,ask,bid_size,ask_size";
    for (std::size_t level = 2; level <= depth; ++level) {
        header += fmt::format(",bid_{0},ask_{0},bid_size_{0},ask_size_{0}", level);
    }
    return has_trades ? header + ",trade_price,trade_amount" : header;
}

void write_levels(std::string& cells, const RecordedBook& book, std::size_t depth) {
    using Level = RecordedBook::Level;
    cells.clear();
    for (std::size_t rank = 1; rank <= depth; ++rank) {
        for (const auto value : {&Level::price, &Level::size}) {
            for (const Side side : both_sides) {
                const std::span<const Level> levels = book.levels(side);
                cells += ',';
                if (rank <= levels.size() && levels[levels.size() - rank].*value != unknown_size) {
                    decimal_from(levels[levels.size() - rank].*value).append_to(cells);
                }
            }
        }
    }
}

void append_trade(std::string& cells, std::span<const KeptTrade> trades) {
    if (trades.empty()) {
        cells += ",,";
        return;
    }
    const KeptTrade& trade = trades.front();
    cells +=
        fmt::format(",{},{}{}", decimal_from(trade.price).to_string(),
                    trade.aggressor == Side::sell ? "-" : "", decimal_from(trade.size).to_string());
}

}  // namespace

ExitStatus list_depth(const BookFiles& files, std::size_t depth, bool skips_bad_rows) {
    remark(describe(files));
    TickListing listing(depth_header(depth, files.trades.has_value()));
    BookReader reader(files, {}, listing.bad_row_handler());
    std::string cells;
    write_levels(cells, reader.keeper().book(), depth);
    while (const BookRow* row = reader.peek()) {
        reader.apply();
        for (std::int64_t index = 0; index < row->file_rows; ++index) {
            if (index == row->rows_before_events) {
                write_levels(cells, reader.keeper().book(), depth);
                if (files.trades) {
                    append_trade(cells, reader.keeper().trades());
                }
            }
            if (!listing.add(row->time, cells, reader)) {
                return ExitStatus::success;
            }
        }
    }
    return listing.finish(reader.notes(), skips_bad_rows);
}

}  // namespace jxtp
