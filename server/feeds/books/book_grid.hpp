// Shows a vendor's book on an instrument's ticks and lots.
#pragma once

#include "server/feeds/books/book_keeper.hpp"
#include "server/feeds/books/book_source.hpp"
#include "server/feeds/recording.hpp"

namespace jxtp {

// The recording must outlive it.
class BookGrid {
public:
    BookGrid(const Recording& recording, const Instrument& instrument);

    [[nodiscard]] LeastSpread least_spread() const;
    [[nodiscard]] bool is_on_tick(Exact price) const { return divide(price, tick_).is_whole; }

    [[nodiscard]] bool is_on_lot(Exact size) const {
        return size >= unknown_size || !one_lot_ || divide(size, *one_lot_).is_whole;
    }

    // Away from the other side. Nothing if the grid cannot hold it.
    [[nodiscard]] std::optional<Price> price_of(Side side, Exact price) const;

    [[nodiscard]] View view_of(const RecordedView& recorded) const;

    // Replaces the prints and the changes with those of the keeper's last row.
    void translate(const BookKeeper& keeper, DepthRow& row);

    // Replaces `entries`: bids and then asks, best first, and at one price in their queue's order.
    void list(const RecordedBook& book, std::vector<HouseOrder>& entries) const;

private:
    struct LevelMove {
        Side side;
        Price price;
        Exact growth;
    };

    [[nodiscard]] Quantity lots_of(Exact size) const;
    [[nodiscard]] Exact size_at(const RecordedBook& book, Side side, Price price) const;
    [[nodiscard]] Print print_of(const KeptTrade& trade) const;
    void translate_levels(const RecordedBook& book, std::vector<DepthChange>& changes);
    void list_orders(const RecordedBook& book, Side side, std::vector<HouseOrder>& entries) const;

    const ReplaySettings& settings_;
    bool has_levels_;
    Decimal tick_step_;
    Decimal lot_;
    Exact tick_;
    std::optional<Exact> one_lot_;  // as the file would write it
    std::vector<LevelMove> moves_;
    std::vector<DepthChange> increases_;
};

}  // namespace jxtp
