#include "server/feeds/books/book_grid.hpp"

#include <algorithm>
#include <ranges>

namespace jxtp {
namespace {

// Negative, which none of LOBSTER's ids is. No other file has both orders and levels.
OrderId level_id(Side side, Int128 price) {
    constexpr Int128 most = (INT64_MAX / 2) - 1;
    return OrderId{-static_cast<std::int64_t>((2 * (price % most)) + index_of(side) + 1)};
}

OrderId entry_of(OrderId order, Side side, Exact price) {
    return order != OrderId{} ? order : level_id(side, price);
}

std::optional<Exact> unscaled_lot(Decimal lot, Decimal size_scale) {
    const std::optional<Int128> units = lot.mantissa_at(exact_decimals + size_scale.scale);
    return units && *units % size_scale.mantissa == 0 ? std::optional(*units / size_scale.mantissa)
                                                      : std::nullopt;
}

}  // namespace

BookGrid::BookGrid(const Recording& recording, const Instrument& instrument)
    : settings_(recording.settings),
      has_levels_(recording.book->has_levels()),
      tick_step_(instrument.tick),
      lot_(instrument.lot),
      tick_(exact_from(instrument.tick)),
      one_lot_(unscaled_lot(instrument.lot, settings_.size_scale)) {}

LeastSpread BookGrid::least_spread() const {
    return {tick_, exact_from({settings_.spread.units, tick_step_.scale})};
}

std::optional<Price> BookGrid::price_of(Side side, Exact price) const {
    const Division ticks = divide(price, tick_);
    const Int128 units =
        (ticks.quotient + (side == Side::sell && !ticks.is_whole ? 1 : 0)) * tick_step_.mantissa;
    if (units <= 0 || units > max_units) {
        return std::nullopt;
    }
    return Price{static_cast<std::int64_t>(units)};
}

Quantity BookGrid::lots_of(Exact size) const {
    if (size == 0) {
        return {};
    }
    if (size >= unknown_size) {
        return settings_.size;
    }
    if (one_lot_) {
        const Division lots = divide(size, *one_lot_);
        if (lots.is_whole && lots.quotient <= max_units &&
            lots.quotient * lot_.mantissa <= max_units) {
            return {static_cast<std::int64_t>(lots.quotient * lot_.mantissa)};
        }
    }
    return size_in_lots(decimal_from(size), settings_, lot_);
}

View BookGrid::view_of(const RecordedView& recorded) const {
    View view = recorded.is_blind ? View::of_nothing() : View();
    for (const Side side : both_sides) {
        if (const Exact worst = recorded.worst.at(index_of(side)); worst != 0) {
            Price& own = view.worst.at(index_of(side));
            own = price_of(side, worst).value_or(own);
        }
    }
    return view;
}

Print BookGrid::print_of(const KeptTrade& trade) const {
    Print print{trade.aggressor, decimal_from(trade.price),
                scaled_size(decimal_from(trade.size), settings_)};
    if (trade.maker && price_of(trade.maker->side, trade.maker->price)) {
        print.maker = entry_of(trade.maker->order, trade.maker->side, trade.maker->price);
    }
    return print;
}

void BookGrid::translate(const BookKeeper& keeper, DepthRow& row) {
    row.prints.clear();
    row.changes.clear();
    for (const KeptTrade& trade : keeper.trades()) {
        row.prints.push_back(print_of(trade));
    }
    if (has_levels_) {
        translate_levels(keeper.book(), row.changes);
        return;
    }
    for (const RecordedChange& change : keeper.book().changes()) {
        const std::optional<Price> price = price_of(change.side, change.price);
        const Quantity before = lots_of(change.before);
        const Quantity after = lots_of(change.after);
        if (price && before != after) {
            row.changes.push_back({entry_of(change.order, change.side, change.price), change.side,
                                   *price, before, after});
        }
    }
}

// Of all the vendor's levels that fall on it.
Exact BookGrid::size_at(const RecordedBook& book, Side side, Price price) const {
    const Exact worst = exact_from({price.units, tick_step_.scale});
    Exact size = 0;
    for (const RecordedBook::Level& level : book.levels_from(side, worst)) {
        if (magnitude(level.price - worst) >= tick_) {
            break;
        }
        size += level.size;
    }
    return size;
}

void BookGrid::translate_levels(const RecordedBook& book, std::vector<DepthChange>& changes) {
    moves_.clear();
    increases_.clear();
    for (const RecordedChange& change : book.changes()) {
        if (const std::optional<Price> price = price_of(change.side, change.price)) {
            moves_.push_back({change.side, *price, change.after - change.before});
        }
    }
    const auto place_of = [](const LevelMove& move) {
        return std::pair(move.side, move.side == Side::buy ? -move.price.units : move.price.units);
    };
    std::ranges::sort(moves_, {}, place_of);
    for (auto move = moves_.begin(); move != moves_.end();) {
        const LevelMove first = *move;
        const Exact size = size_at(book, first.side, first.price);
        Exact size_before = size;
        for (; move != moves_.end() && place_of(*move) == place_of(first); ++move) {
            size_before -= move->growth;
        }
        const DepthChange change{level_id(first.side, first.price.units), first.side, first.price,
                                 lots_of(size_before), lots_of(size)};
        if (change.before != change.after) {
            (change.after < change.before ? changes : increases_).push_back(change);
        }
    }
    changes.insert(changes.end(), increases_.begin(), increases_.end());
}

void BookGrid::list(const RecordedBook& book, std::vector<HouseOrder>& entries) const {
    entries.clear();
    for (const Side side : both_sides) {
        if (!has_levels_) {
            list_orders(book, side, entries);
            continue;
        }
        std::optional<Price> listed;
        for (const RecordedBook::Level& level : book.levels(side) | std::views::reverse) {
            const std::optional<Price> price = price_of(side, level.price);
            if (price && std::exchange(listed, price) != price) {
                entries.push_back({side, *price, lots_of(size_at(book, side, *price)),
                                   level_id(side, price->units)});
            }
        }
    }
}

// Where several of the vendor's prices fall on one tick, their orders queue as they came.
void BookGrid::list_orders(const RecordedBook& book, Side side,
                           std::vector<HouseOrder>& entries) const {
    std::vector<std::pair<std::uint64_t, HouseOrder>> queue;
    const auto end_queue = [&] {
        std::ranges::sort(queue, {}, [](const auto& each) { return each.first; });
        std::ranges::copy(queue | std::views::values, std::back_inserter(entries));
        queue.clear();
    };
    for (const RecordedBook::Level& level : book.levels(side) | std::views::reverse) {
        const std::optional<Price> price = price_of(side, level.price);
        if (!price) {
            continue;
        }
        if (!queue.empty() && queue.back().second.price != *price) {
            end_queue();
        }
        if (level.anonymous > 0) {
            queue.emplace_back(level.arrival, HouseOrder{side, *price, lots_of(level.anonymous),
                                                         level_id(side, level.price)});
        }
        for (const auto* order = book.order_in(level.first); order != nullptr;
             order = book.order_in(order->next)) {
            queue.emplace_back(order->arrival,
                               HouseOrder{side, *price, lots_of(order->size), order->id});
        }
    }
    end_queue();
}

}  // namespace jxtp
