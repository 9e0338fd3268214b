// Goes once through a book's files, with its trades merged in by time.
#pragma once

#include "server/feeds/books/book_keeper.hpp"
#include "server/feeds/books/book_source.hpp"

namespace jxtp {

// The files must outlive it. It throws FileError.
class BookReader {
public:
    BookReader(const BookFiles& files, LeastSpread least, const BadRowHandler& on_bad_row);

    // The row that apply() will take; null at the end. It holds until a call after that.
    const BookRow* peek();
    void apply();

    // Whether that row is from the file of trades.
    [[nodiscard]] bool is_at_trade() const { return next_ == &trades_; }

    [[nodiscard]] const BookKeeper& keeper() const { return keeper_; }
    [[nodiscard]] const RecordedView& view() const { return view_; }
    [[nodiscard]] double progress() const { return rows_.source->progress(); }

    // About the rows so far.
    [[nodiscard]] std::vector<std::string> notes() const;

private:
    struct Stream {
        SourcePointer source;
        BookRow row{};
        bool has_row = false;
        bool has_ended = false;
        Timestamp previous = Timestamp::min();
        Oddity late{"a time before that of the row before it"};

        void fill();
    };

    const BookFiles& files_;
    Stream rows_;
    Stream trades_;
    Stream* next_ = nullptr;
    BookKeeper keeper_;
    RecordedView view_;
};

}  // namespace jxtp
