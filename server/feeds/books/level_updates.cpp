// Tables with a row for each level that changes: Tardis's incremental_book_L2, Binance's T_DEPTH.
#include <algorithm>

#include "matching/values/text.hpp"
#include "server/feeds/books/update_sequence.hpp"
#include "server/feeds/books/value_reader.hpp"

namespace jxtp {
namespace {

// What the rows of one of the vendor's messages have in common.
struct UpdateHeading {
    Timestamp time;
    Timestamp received;
    bool is_snapshot = false;
    std::optional<UpdateIds> ids;

    // A snapshot's levels may each have the time at which they last changed.
    [[nodiscard]] bool is_shared_by(const UpdateHeading& other) const {
        return received == other.received && is_snapshot == other.is_snapshot && ids == other.ids &&
               (is_snapshot || time == other.time);
    }
};

class LevelUpdates final : public BookSource {
public:
    LevelUpdates(const BookTable& table, const BadRowHandler& on_bad_row)
        : columns_(table.columns), table_(table.file, on_bad_row) {}

    bool read(BookRow& row) override {
        while (is_read_ahead_ || read_level()) {
            const UpdateHeading heading = heading_;
            row.begin(heading.time, level_.line);
            do {
                row.time = std::max(row.time, heading_.time);
                row.events.push_back(level_);
                is_read_ahead_ = read_level();
            } while (is_read_ahead_ && heading.is_shared_by(heading_));
            row.file_rows = std::ssize(row.events);
            const bool follows_snapshot = std::exchange(was_snapshot_, heading.is_snapshot);
            if (heading.is_snapshot && !(follows_snapshot && has_one_side(row))) {
                make_snapshot(heading, row);
            }
            if (heading.is_snapshot || !heading.ids || sequence_.admit(*heading.ids, row)) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] double progress() const override { return table_.progress(); }
    [[nodiscard]] std::vector<std::string> notes() const override { return sequence_.notes(); }

private:
    bool read_level() {
        while (table_.next()) {
            heading_.time = table_.time(table_.time_text());
            heading_.received = columns_.received == no_column
                                    ? heading_.time
                                    : table_.time(table_[columns_.received]);
            heading_.is_snapshot = read_is_snapshot();
            if (columns_.last_update != no_column) {
                heading_.ids = read_ids();
            }
            level_ = {BookEvent::Kind::set_level,
                      table_.side(table_[columns_.side]),
                      {},
                      table_.price(table_[columns_.price]),
                      table_.size(table_[columns_.size]),
                      table_.line()};
            if (table_.accept()) {
                return true;
            }
        }
        return false;
    }

    bool read_is_snapshot() {
        constexpr std::array<std::string_view, 4> types{"set", "snap", "update", "snapshot"};
        const std::string_view cell = table_[columns_.is_snapshot];
        const std::optional<int> type = enumerator_named<int>(cell, types);
        if (!type && columns_.last_update != no_column) {
            table_.refuse("update_type", cell, "snap or set");
        }
        return type ? *type % 2 == 1 : table_.boolean(cell, "is_snapshot");
    }

    UpdateIds read_ids() {
        UpdateIds ids{.last = table_.integer(table_[columns_.last_update], "last_update_id")};
        if (!heading_.is_snapshot && columns_.first_update != no_column) {
            ids.first = table_.integer(table_[columns_.first_update], "first_update_id");
        }
        if (!heading_.is_snapshot && !is_nothing(table_[columns_.previous_update])) {
            ids.previous = table_.integer(table_[columns_.previous_update], "pu");
        }
        return ids;
    }

    // Then it is the rest of a snapshot that has come in pieces.
    static bool has_one_side(const BookRow& row) {
        return std::ranges::count(row.events, row.events.front().side, &BookEvent::side) ==
               std::ssize(row.events);
    }

    void make_snapshot(const UpdateHeading& heading, BookRow& row) {
        for (const BookEvent& event : row.events) {
            row.snapshot.at(index_of(event.side)).push_back({event.price, event.size});
        }
        row.events.clear();
        row.has_snapshot = true;
        if (heading.ids) {
            sequence_.catch_up(heading.ids->last, row);
        }
        put_in_order(row.snapshot);
    }

    const BookColumns& columns_;
    TableReader table_;
    UpdateHeading heading_;
    BookEvent level_;
    bool is_read_ahead_ = false;
    bool was_snapshot_ = false;
    UpdateSequence sequence_;
};

}  // namespace

SourcePointer open_level_updates(const BookTable& table, const BadRowHandler& on_bad_row) {
    return std::make_unique<LevelUpdates>(table, on_bad_row);
}

}  // namespace jxtp
