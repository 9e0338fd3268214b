#include "server/feeds/books/book_replay.hpp"

namespace jxtp {

BookReplay::BookReplay(std::shared_ptr<const Recording> recording, const Instrument& instrument)
    : recording_(std::move(recording)), grid_(*recording_, instrument), laps_(*recording_) {
    const BookFiles& files = *recording_->book;
    row_.has_levels = files.has_levels();
    file_watches_.emplace_back(files.rows.file);
    if (files.lobster_book) {
        file_watches_.emplace_back(*files.lobster_book);
    }
    if (files.trades) {
        file_watches_.emplace_back(files.trades->file);
    }
}

// The rows before the start make the book that a lap begins with. If the files can no longer be
// read, the old book stays.
void BookReplay::begin_lap(std::int64_t lap) {
    laps_.begin(lap);
    applied_ = lap > 0 ? std::optional(laps_.start_of(lap)) : std::nullopt;
    try {
        auto reader = std::make_unique<BookReader>(*recording_->book, grid_.least_spread(),
                                                   [](const std::string&) {});  // told before
        for (const BookRow* row = reader->peek(); row != nullptr && row->time < recording_->start;
             row = reader->peek()) {
            reader->apply();
        }
        reader_ = std::move(reader);
    } catch (const FileError& error) {
        log_early_end(error);
        next_due_.reset();
        return;
    }
    look_ahead();
}

void BookReplay::look_ahead() {
    next_due_.reset();
    try {
        const BookRow* row = reader_->peek();
        is_lap_next_ = row == nullptr && recording_->settings.loops;
        if (row != nullptr) {
            next_due_ = laps_.schedule(row->time);
        } else if (is_lap_next_) {
            next_due_ = laps_.start_of(laps_.current() + 1);
        }
    } catch (const FileError& error) {
        log_early_end(error);
    }
}

void BookReplay::apply_row() {
    applied_ = next_due_;
    reader_->apply();
    look_ahead();
}

void BookReplay::list(std::vector<HouseOrder>& orders) const {
    orders.clear();
    if (reader_) {
        grid_.list(reader_->keeper().book(), orders);
    }
}

void BookReplay::turn_lap() {
    std::vector<HouseOrder> entries;
    row_.prints.clear();
    row_.changes.clear();
    row_.view = {};
    list(entries);
    for (const HouseOrder& entry : entries) {
        row_.changes.push_back({entry.id, entry.side, entry.price, entry.quantity, {}});
    }
    begin_lap(laps_.current() + 1);
    list(entries);
    for (const HouseOrder& entry : entries) {
        row_.changes.push_back({entry.id, entry.side, entry.price, {}, entry.quantity});
    }
}

const DepthRow* BookReplay::take_row() {
    if (is_whole_next_ || !next_due_) {
        return nullptr;
    }
    const Elapsed now = *next_due_;
    if (is_lap_next_) {
        turn_lap();
    } else {
        apply_row();
        grid_.translate(reader_->keeper(), row_);
        row_.view = grid_.view_of(reader_->view());
    }
    for (FileWatch& watch : file_watches_) {
        watch.look(now, !next_due_);
    }
    return &row_;
}

void BookReplay::take(std::vector<HouseOrder>& orders) {
    take_row();
    is_whole_next_ = false;
    list(orders);
}

bool BookReplay::skip(Elapsed limit, const Watch& /*watch*/) {
    if (!next_due_ || *next_due_ > limit) {
        return false;
    }
    if (laps_.lap_at(limit) > laps_.current()) {
        begin_lap(laps_.lap_at(limit));
    }
    while (next_due_ && *next_due_ <= limit) {
        apply_row();
    }
    is_whole_next_ = true;
    return true;
}

void BookReplay::seek(Elapsed time) {
    if (!reader_ || applied_ > time) {
        begin_lap(laps_.lap_at(time));
    }
    skip(time, {});
    is_whole_next_ = true;
}

}  // namespace jxtp
