// A house market that follows a recorded order book, row by row.
#pragma once

#include "server/feeds/books/book_grid.hpp"
#include "server/feeds/books/book_reader.hpp"

namespace jxtp {

// It stands nowhere until the first seek(). After that, or a skip() that has passed a row, its next
// move is the whole book, which is due when the last row that it holds was. It ignores watches.
class BookReplay final : public Path {
public:
    // The recording must be a book's.
    BookReplay(std::shared_ptr<const Recording> recording, const Instrument& instrument);

    [[nodiscard]] std::optional<Elapsed> due() const override {
        return is_whole_next_ ? applied_.value_or(Elapsed{}) : next_due_;
    }
    [[nodiscard]] bool has_depth() const override { return true; }
    void take(std::vector<HouseOrder>& orders) override;
    const DepthRow* take_row() override;
    bool skip(Elapsed limit, const Watch& watch) override;
    bool skip_some(Elapsed /*limit*/, Elapsed /*sure*/, const Watch& /*watch*/) override {
        return false;
    }

    // At -1 ms, the book is as the rows that are due at 0 find it.
    void seek(Elapsed time) override;

private:
    void begin_lap(std::int64_t lap);
    void apply_row();
    void look_ahead();
    void turn_lap();
    void list(std::vector<HouseOrder>& orders) const;

    std::shared_ptr<const Recording> recording_;
    BookGrid grid_;
    Laps laps_;
    std::vector<FileWatch> file_watches_;
    std::unique_ptr<BookReader> reader_;
    std::optional<Elapsed> applied_;  // when the last row was due
    std::optional<Elapsed> next_due_;
    bool is_lap_next_ = false;
    bool is_whole_next_ = false;
    DepthRow row_;
};

}  // namespace jxtp
