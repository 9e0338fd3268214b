#include "server/feeds/books/book_reader.hpp"

#include <utility>

namespace jxtp {
namespace {

SourcePointer open_rows(const BookFiles& files, LeastSpread least,
                        const BadRowHandler& on_bad_row) {
    switch (files.layout) {
        case BookLayout::lobster: return open_lobster(files, on_bad_row);
        case BookLayout::databento_orders: return open_databento_orders(files.rows, on_bad_row);
        case BookLayout::level_updates: return open_level_updates(files.rows, on_bad_row);
        case BookLayout::binance_stream: return open_binance_stream(files, on_bad_row);
        case BookLayout::snapshots: return open_snapshots(files.rows, on_bad_row);
        default: return open_quotes(files.rows.file, least, on_bad_row);
    }
}

}  // namespace

BookReader::BookReader(const BookFiles& files, LeastSpread least, const BadRowHandler& on_bad_row)
    : files_(files),
      rows_{open_rows(files, least, on_bad_row)},
      trades_{.source = files.trades ? open_trades(*files.trades, on_bad_row) : nullptr,
              .has_ended = !files.trades} {
    rows_.fill();
    if (rows_.has_row && files.lobster_book) {
        keeper_.open_before(rows_.row);
    }
}

void BookReader::Stream::fill() {
    if (has_row || has_ended) {
        return;
    }
    has_row = source->read(row);
    has_ended = !has_row;
    if (has_row && row.time < std::exchange(previous, row.time)) {
        late.add(row.line);
    }
}

const BookRow* BookReader::peek() {
    rows_.fill();
    trades_.fill();
    const bool is_trade = trades_.has_row && (!rows_.has_row || trades_.row.time <= rows_.row.time);
    next_ = is_trade ? &trades_ : &rows_;
    return next_->has_row ? &next_->row : nullptr;
}

void BookReader::apply() {
    if (files_.trades && !is_at_trade()) {
        next_->row.trades.clear();  // the file of trades has them too
    }
    if (!is_at_trade()) {
        view_ = next_->row.view;
    }
    keeper_.apply(next_->row);
    next_->has_row = false;
}

std::vector<std::string> BookReader::notes() const {
    std::vector<std::string> notes = rows_.source->notes();
    if (files_.layout != BookLayout::quotes) {  // whose reader has said it
        rows_.late.tell(notes);
    }
    keeper_.tell(notes);
    if (trades_.late.count > 0) {
        trades_.late.tell(notes);
        notes.back().insert(0, "in its trades, ");
    }
    return notes;
}

}  // namespace jxtp
