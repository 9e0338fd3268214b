// Files whose every row is all of a book: snapshots of several levels, and quotes.
#include <algorithm>

#include "server/feeds/books/value_reader.hpp"

namespace jxtp {
namespace {

Exact size_among(const std::vector<RecordedLevel>& levels, Exact price) {
    const auto found = std::ranges::find(levels, price, &RecordedLevel::price);
    return found == levels.end() ? 0 : found->size;
}

class SnapshotSource final : public BookSource {
public:
    SnapshotSource(const BookTable& table, const BadRowHandler& on_bad_row)
        : columns_(table.columns), table_(table.file, on_bad_row) {}

    bool read(BookRow& row) override {
        while (table_.next()) {
            row.begin(table_.time(table_.time_text()), table_.line());
            read_levels(row);
            if (letter_in(table_[columns_.action]) == 'T') {
                read_trade(row);
            }
            if (table_.accept()) {
                previous_ = row.snapshot;
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] double progress() const override { return table_.progress(); }

private:
    void read_levels(BookRow& row) {
        for (const Side side : both_sides) {
            for (const LevelColumns& level : columns_.levels.at(index_of(side))) {
                const Exact price = table_.optional_price(table_[level.price]).value_or(0);
                if (price > 0) {
                    row.snapshot.at(index_of(side))
                        .push_back({price, table_.size(table_[level.size])});
                }
            }
        }
        row.has_snapshot = true;
        put_in_order(row.snapshot);
        row.limit_view(columns_.levels[0].size());
    }

    // Databento names the aggressor, and changes the book in a later row. Those who rebuild such
    // files from orders have one row for both, with the side whose level shrinks.
    void read_trade(BookRow& row) {
        std::optional<Side> side = table_.optional_side(table_[columns_.side]);
        const Exact price = table_.price(table_[columns_.price]);
        const Exact size = table_.size(table_[columns_.size]);
        if (side &&
            size_among(previous_.at(index_of(*side)), price) ==
                size_among(row.snapshot.at(index_of(*side)), price) + size &&
            size_among(row.snapshot.at(index_of(opposite(*side))), price) == 0) {
            side = opposite(*side);
        }
        row.trades.push_back({side, price, size});
    }

    const BookColumns& columns_;
    TableReader table_;
    BookLevels previous_;
};

class QuoteSource final : public BookSource {
public:
    QuoteSource(const TickFile& file, LeastSpread least, const BadRowHandler& on_bad_row)
        : ticks_(file, on_bad_row), least_(least) {}

    bool read(BookRow& row) override {
        const Tick* tick = ticks_.next();
        if (tick == nullptr) {
            return false;
        }
        row.begin(tick->time, tick->line);
        row.has_snapshot = true;
        Exact least = 0;
        for (std::size_t side = 0; side < 2; ++side) {
            if (const std::optional<Decimal> written = tick->prices.at(side)) {
                const std::optional<Decimal> size = tick->sizes.at(side);
                const Exact price = std::max(exact_from(*written), least);
                row.snapshot.at(side).push_back(
                    {price, size ? std::max<Exact>(exact_from(*size), 1) : unknown_size});
                least = least_.spread > 0 ? price - (price % least_.tick) + least_.spread : 0;
            }
        }
        row.limit_view(1);
        return true;
    }

    [[nodiscard]] double progress() const override { return ticks_.progress(); }
    [[nodiscard]] std::vector<std::string> notes() const override { return ticks_.notes(); }

private:
    TickReader ticks_;
    LeastSpread least_;
};

}  // namespace

SourcePointer open_snapshots(const BookTable& table, const BadRowHandler& on_bad_row) {
    return std::make_unique<SnapshotSource>(table, on_bad_row);
}

SourcePointer open_quotes(const TickFile& file, LeastSpread least,
                          const BadRowHandler& on_bad_row) {
    return std::make_unique<QuoteSource>(file, least, on_bad_row);
}

}  // namespace jxtp
