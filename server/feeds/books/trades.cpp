// A file of trades, beside one of levels or quotes.
#include "server/feeds/books/value_reader.hpp"

namespace jxtp {
namespace {

class TradeSource final : public BookSource {
public:
    TradeSource(const BookTable& table, const BadRowHandler& on_bad_row)
        : columns_(table.columns), table_(table.file, on_bad_row) {}

    bool read(BookRow& row) override {
        while (table_.next()) {
            row.begin(table_.time(table_.time_text()), table_.line());
            row.trades.push_back({read_aggressor(), table_.price(table_[columns_.price]),
                                  table_.size(table_[columns_.size])});
            if (table_.accept()) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] double progress() const override { return table_.progress(); }

private:
    std::optional<Side> read_aggressor() {
        if (columns_.buyer_is_maker == no_column) {
            return table_.optional_side(table_[columns_.side]);
        }
        return table_.boolean(table_[columns_.buyer_is_maker], "is_buyer_maker") ? Side::sell
                                                                                 : Side::buy;
    }

    const BookColumns& columns_;
    TableReader table_;
};

}  // namespace

SourcePointer open_trades(const BookTable& table, const BadRowHandler& on_bad_row) {
    return std::make_unique<TradeSource>(table, on_bad_row);
}

}  // namespace jxtp
