// Databento's MBO. A trade is a T, an F for each order that it met, and then a C or an M for each.
#include <algorithm>

#include "server/feeds/books/value_reader.hpp"

namespace jxtp {
namespace {

constexpr std::int64_t gap_flag = 4;
constexpr std::int64_t snapshot_flag = 32;

struct OrderRecord {
    Timestamp time;
    char action = 0;
    std::optional<Side> side;
    std::optional<Exact> price;
    Exact size = 0;
    OrderId order{};
    std::int64_t line = 0;
    std::int64_t flags = 0;
    std::int64_t sequence = 0;

    [[nodiscard]] bool is_trade() const { return action == 'T' || action == 'F'; }
};

class DatabentoOrders final : public BookSource {
public:
    DatabentoOrders(const BookTable& table, const BadRowHandler& on_bad_row)
        : columns_(table.columns), table_(table.file, on_bad_row) {}

    bool read(BookRow& row) override {
        if (!std::exchange(is_read_ahead_, false) && !read_record()) {
            return false;
        }
        row.begin(record_.time, record_.line);
        row.view.is_blind = record_.action == 'R' || (record_.flags & snapshot_flag) != 0;
        if (record_.is_trade()) {
            read_match(row);
        } else {
            add_event(row);
        }
        return true;
    }

    [[nodiscard]] double progress() const override { return table_.progress(); }

    [[nodiscard]] std::vector<std::string> notes() const override {
        std::vector<std::string> notes;
        unplaced_.tell(notes);
        flagged_.tell(notes);
        if (steps_ >= gaps_.count) {  // or else the file leaves out its channel's other symbols
            gaps_.tell(notes);
        }
        return notes;
    }

private:
    bool read_record() {
        while (table_.next()) {
            // A snapshot's orders have the times at which they came, which may be days ago.
            record_.flags = number_in(columns_.flags);
            record_.sequence = number_in(columns_.sequence);
            const bool is_snapshot =
                columns_.received != no_column && (record_.flags & snapshot_flag) != 0;
            record_.time =
                table_.time(is_snapshot ? table_[columns_.received] : table_.time_text());
            record_.line = table_.line();
            record_.action = letter_in(table_[columns_.action]);
            if (record_.action != 'R' && record_.action != 'N') {
                read_order();
            }
            if (table_.accept()) {
                look_for_gap();
                return true;
            }
        }
        return false;
    }

    // The book does without them, so one that a spreadsheet has mangled counts as none.
    std::int64_t number_in(std::size_t column) {
        return column != no_column ? parse_integer(table_[column]).value_or(0) : 0;
    }

    void look_for_gap() {
        if ((record_.flags & gap_flag) != 0) {
            flagged_.add(record_.line);
        }
        const std::int64_t now = (record_.flags & snapshot_flag) == 0 ? record_.sequence : 0;
        if (const std::int64_t before = std::exchange(sequence_, now); before > 0 && now > before) {
            now - before == 1 ? static_cast<void>(++steps_) : gaps_.add(record_.line);
        }
    }

    void read_order() {
        const char action = record_.action;
        if (action != 'A' && action != 'C' && action != 'M' && !record_.is_trade()) {
            table_.refuse("action", table_[columns_.action], "A, C, M, R, T, F or N");
        }
        record_.side = table_.optional_side(table_[columns_.side]);
        record_.price = table_.optional_price(table_[columns_.price]);
        record_.size = table_.size(table_[columns_.size]);
        record_.order =
            OrderId{action == 'T' ? 0 : table_.integer(table_[columns_.order], "order_id")};
        if (record_.order == OrderId{} && !record_.is_trade()) {
            table_.refuse("order_id is 0, as in a feed without orders, whose MBP file can be read");
        }
    }

    void add_event(BookRow& row) {
        using Kind = BookEvent::Kind;
        // An order without a price waits for an auction, and has no place in a book.
        const bool can_rest = record_.side && record_.price;
        if (!can_rest && (record_.action == 'A' || record_.action == 'M')) {
            unplaced_.add(record_.line);
        }
        Kind kind = Kind::reduce;
        if (record_.action == 'N' || (record_.action == 'A' && !can_rest)) {
            return;
        }
        if (record_.action == 'R') {
            kind = Kind::clear;
        } else if (record_.action == 'A') {
            kind = Kind::add;
        } else if (record_.action == 'M') {
            kind = can_rest ? Kind::modify : Kind::remove;
        }
        row.events.push_back({kind, record_.side.value_or(Side::buy), record_.order,
                              record_.price.value_or(0), record_.size, record_.line});
    }

    // It goes on until every order that was filled has been changed, or the time has.
    void read_match(BookRow& row) {
        filled_.clear();
        trade_ = {};
        maker_changes_ = 0;
        for (;; ++row.file_rows) {
            if (record_.action == 'T') {
                end_trade(row);
                trade_ = {record_.side, record_.price.value_or(0), record_.size};
            } else if (record_.action == 'F') {
                add_fill(row);
            } else {
                add_change(row);
            }
            row.rows_before_events += row.events.empty() ? 1 : 0;
            is_read_ahead_ = read_record();
            if (!is_read_ahead_ || record_.time != row.time ||
                (filled_.empty() && record_.action != 'F')) {
                break;
            }
        }
        end_trade(row);
    }

    // The fills take their sizes out of the T, so that nothing is told twice.
    void add_fill(BookRow& row) {
        filled_.push_back(record_.order);
        const std::optional<Side> aggressor =
            record_.side ? std::optional(opposite(*record_.side)) : std::nullopt;
        if (trade_.size == 0 && trade_.price != record_.price) {
            row.trades.push_back(
                {aggressor, record_.price.value_or(0), record_.size, record_.order});
            return;
        }
        // The aggressor has a fill too if it rested before, and so has each side of an auction.
        trade_.aggressor = trade_.aggressor ? trade_.aggressor : aggressor;
        if (!aggressor || aggressor == trade_.aggressor) {
            const Exact size = std::min(record_.size, trade_.size);
            row.trades.push_back({trade_.aggressor, trade_.price, size, record_.order});
            trade_.size -= size;
        }
    }

    // What is left of the aggressor may come before its makers have gone, and would cross them.
    void add_change(BookRow& row) {
        const bool is_maker =
            std::erase(filled_, record_.order) > 0 && record_.side != trade_.aggressor;
        add_event(row);
        const auto others = row.events.begin() + maker_changes_;
        if (is_maker && (record_.action == 'C' || record_.action == 'M') &&
            std::ranges::count(others, row.events.end(), record_.order, &BookEvent::order) == 1) {
            std::rotate(others, row.events.end() - 1, row.events.end());
            ++maker_changes_;
        }
    }

    void end_trade(BookRow& row) const {
        if (trade_.size > 0) {
            row.trades.push_back(trade_);
        }
    }

    const BookColumns& columns_;
    TableReader table_;
    OrderRecord record_;
    bool is_read_ahead_ = false;
    RecordedTrade trade_;               // the last T, less its fills so far
    std::vector<OrderId> filled_;       // and not yet changed
    std::ptrdiff_t maker_changes_ = 0;  // which lead the row's events
    std::int64_t sequence_ = 0;
    std::int64_t steps_ = 0;  // of one, in the sequence
    Oddity gaps_{"a gap in the sequence before it"};
    Oddity flagged_{"the vendor's flag for a gap, after which the book may be wrong"};
    Oddity unplaced_{"an order without a price or a side, which is left out"};
};

}  // namespace

SourcePointer open_databento_orders(const BookTable& table, const BadRowHandler& on_bad_row) {
    return std::make_unique<DatabentoOrders>(table, on_bad_row);
}

}  // namespace jxtp
