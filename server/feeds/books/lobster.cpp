// LOBSTER's messages: a time, a type, an order's id, a size, a price and the order's side.
#include "server/feeds/books/lobster_book.hpp"

namespace jxtp {
namespace {

enum class LobsterType : std::uint8_t {
    add = 1,
    reduce,
    remove,
    execute,
    execute_hidden,
    auction_trade,
    halt,
};

class LobsterSource final : public BookSource {
public:
    LobsterSource(const BookFiles& files, const BadRowHandler& on_bad_row)
        : files_(files), columns_(files.rows.columns), table_(files.rows.file, on_bad_row) {
        if (files.lobster_book) {
            book_.emplace(*files.lobster_book, on_bad_row);
        }
    }

    bool read(BookRow& row) override {
        while (table_.next()) {
            row.begin(read_clock(), table_.line());
            read_message(row);
            const bool is_good = table_.accept();
            if (book_) {
                book_->read(row);  // beside a bad message too, to stay in step
            }
            if (is_good) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] double progress() const override { return table_.progress(); }

    [[nodiscard]] std::vector<std::string> notes() const override {
        std::vector<std::string> notes;
        halts_.tell(notes);
        return notes;
    }

private:
    // People turn its seconds into dates.
    Timestamp read_clock() {
        constexpr Exact day = 86'400 * power_of_ten(exact_decimals);
        const std::optional<Decimal> seconds =
            read_number(table_[0], files_.rows.file.decimal_mark);
        const Exact count = seconds ? exact_from(*seconds) : day;
        if (count < 0 || count >= day) {
            return table_.time(table_[0]);
        }
        // A float's digits may fall just short of the nanosecond.
        return files_.origin +
               std::chrono::nanoseconds((static_cast<std::int64_t>(count) + 500) / 1000);
    }

    void read_message(BookRow& row) {
        using enum LobsterType;
        const std::int64_t number = table_.integer(table_[columns_.action], "type");
        if (number < 1 || number > static_cast<int>(halt)) {
            table_.refuse("type", table_[columns_.action], "from 1 to 7");
            return;
        }
        const auto type = static_cast<LobsterType>(number);
        if (type == halt) {
            halts_.add(row.line);
            return;
        }
        const Exact size = table_.size(table_[columns_.size]);
        const Exact price = table_.price(table_[columns_.price]);
        const Side side = read_side();
        const OrderId order = type <= execute ? read_order() : OrderId{};
        if (type <= execute) {
            using Kind = BookEvent::Kind;
            constexpr std::array kinds{Kind::add, Kind::reduce, Kind::remove, Kind::reduce};
            row.events.push_back(
                {kinds.at(index_of(type) - 1), side, order, price, size, row.line});
        }
        if (type >= execute) {
            row.trades.push_back(
                {type == auction_trade ? std::nullopt : std::optional(opposite(side)), price, size,
                 order});
        }
    }

    Side read_side() {
        const std::int64_t sign = table_.integer(table_[columns_.side], "side");
        if (sign != 1 && sign != -1) {
            table_.refuse("side", table_[columns_.side], "1 or -1");
        }
        return sign > 0 ? Side::buy : Side::sell;
    }

    OrderId read_order() {
        const std::int64_t id = table_.integer(table_[columns_.order], "order");
        if (id <= 0) {
            table_.refuse("order", table_[columns_.order], "an id above 0");
        }
        return OrderId{id};
    }

    const BookFiles& files_;
    const BookColumns& columns_;
    TableReader table_;
    std::optional<LobsterBook> book_;
    Oddity halts_{"a halt or its end, which does not halt this market"};
};

}  // namespace

SourcePointer open_lobster(const BookFiles& files, const BadRowHandler& on_bad_row) {
    return std::make_unique<LobsterSource>(files, on_bad_row);
}

}  // namespace jxtp
