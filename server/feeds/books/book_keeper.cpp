#include "server/feeds/books/book_keeper.hpp"

#include <algorithm>
#include <ranges>

namespace jxtp {

void BookKeeper::open_before(const BookRow& first) {
    BookLevels snapshot = first.snapshot;
    for (const BookEvent& event : first.events) {
        std::vector<RecordedLevel>& levels = snapshot.at(index_of(event.side));
        const auto found = std::ranges::find(levels, event.price, &RecordedLevel::price);
        const Exact after = found == levels.end() ? 0 : found->size;
        const Exact before =
            after + (event.kind == BookEvent::Kind::add ? -event.size : event.size);
        levels.push_back({event.price, std::max<Exact>(before, 0)});
    }
    put_in_order(snapshot);
    uncross(snapshot);
    match(snapshot);
}

void BookKeeper::apply(BookRow& row) {
    book_.forget_changes();
    trades_.clear();
    is_crossed_ = false;
    if (std::exchange(time_, row.time) != row.time) {
        just_crossed_.clear();
    }
    for (const RecordedTrade& trade : row.trades) {
        keep_trade(trade);
    }
    if (row.has_snapshot) {
        uncross(row.snapshot);
    }
    for (const BookEvent& event : row.events) {
        apply_event(event, !row.has_snapshot);
    }
    if (!row.has_snapshot) {
        uncross_levels(row);
        bring_back_crossed();
    } else if (match(row.snapshot) && !row.events.empty() && !is_crossed_) {
        unexplained_.add(row.line);
    }
    if (is_crossed_) {
        crossed_.add(row.line);
    }
}

void BookKeeper::keep_trade(const RecordedTrade& trade) {
    if (trade.size == 0 || trade.price == 0) {
        return;
    }
    KeptTrade kept{trade.aggressor ? *trade.aggressor : likely_aggressor(trade.price), trade.price,
                   trade.size};
    if (trade.maker != OrderId{}) {
        const Side side = opposite(kept.aggressor);
        if (const RecordedBook::Order* order = book_.find(trade.maker)) {
            kept.maker = {order->id, order->side, order->price};
            kept.aggressor = opposite(order->side);
        } else if (const auto* level = book_.level(side, trade.price);
                   level != nullptr && level->anonymous > 0) {
            kept.maker = {{}, side, trade.price};
        }
    }
    trades_.push_back(kept);
    last_trade_ = kept;
}

// The nearer of the best prices tells, or else the move from the trade before.
Side BookKeeper::likely_aggressor(Exact price) const {
    const auto bids = book_.levels(Side::buy);
    const auto asks = book_.levels(Side::sell);
    Exact lean = 0;
    if (!bids.empty() && !asks.empty()) {
        lean = (2 * price) - bids.back().price - asks.back().price;
    } else if (!bids.empty() && price <= bids.back().price) {
        lean = -1;
    } else if (!asks.empty() && price >= asks.back().price) {
        lean = 1;
    }
    lean = lean != 0 ? lean : price - last_trade_.price;
    if (lean == 0) {
        return last_trade_.aggressor;
    }
    return lean > 0 ? Side::buy : Side::sell;
}

void BookKeeper::apply_event(const BookEvent& event, bool keeps_crossed) {
    using enum BookEvent::Kind;
    if (event.kind == set_level) {
        book_.set_level(event.side, event.price, event.size);
        return;
    }
    if (event.kind == clear) {
        book_.clear();
        crossed_out_.clear();
        return;
    }
    const RecordedBook::Order* order = book_.find(event.order);
    const bool rests = event.kind == add || event.kind == modify;
    if (order == nullptr) {
        if (!follow_crossed(event) && event.kind != add) {
            take_from_unknown(event);
        }
    } else if (event.kind == modify && event.side == order->side && event.price == order->price &&
               event.size <= order->size) {
        book_.reduce(*order, order->size - event.size);
        return;
    } else {
        if (event.kind == add) {
            repeated_.add(event.line);
        }
        book_.reduce(*order, event.kind == reduce ? event.size : order->size);
    }
    if (rests && event.size > 0) {
        make_way_for(event, keeps_crossed);
        book_.add(event.order, event.side, event.price, event.size);
    }
}

void BookKeeper::make_way_for(const BookEvent& event, bool keeps_crossed) {
    const std::size_t earlier = book_.changes().size();
    is_crossed_ = book_.make_way_for(event.side, event.price) || is_crossed_;
    for (const RecordedChange& gone : book_.changes().subspan(earlier)) {
        if (keeps_crossed && gone.order != OrderId{}) {
            crossed_out_[gone.order] = {BookEvent::Kind::add, gone.side, gone.order, gone.price,
                                        gone.before};
            just_crossed_.push_back(gone.order);
        }
    }
}

// Returns whether the event is for an order that a cross has removed.
bool BookKeeper::follow_crossed(const BookEvent& event) {
    const auto found = crossed_out_.empty() ? crossed_out_.end() : crossed_out_.find(event.order);
    if (found == crossed_out_.end()) {
        return false;
    }
    found->second.size -= event.size;
    if (event.kind != BookEvent::Kind::reduce || found->second.size <= 0) {
        crossed_out_.erase(found);
    }
    return true;
}

// A cross within one of the venue's events is no sign of a lost cancel. One that lasts may be.
void BookKeeper::bring_back_crossed() {
    for (; !just_crossed_.empty(); just_crossed_.pop_back()) {
        const auto found = crossed_out_.find(just_crossed_.back());
        if (found == crossed_out_.end()) {
            continue;
        }
        const BookEvent& order = found->second;
        if (const auto others = book_.levels(opposite(order.side));
            !others.empty() && crosses(order.side, order.price, others.back().price)) {
            return;
        }
        book_.add(order.order, order.side, order.price, order.size);
        crossed_out_.erase(found);
    }
}

void BookKeeper::take_from_unknown(const BookEvent& event) {
    const RecordedBook::Level* level = book_.level(event.side, event.price);
    if (level == nullptr || level->anonymous == 0) {
        unknown_.add(event.line);
        return;
    }
    anonymous_.add(event.line);
    book_.set_level(event.side, event.price, level->size - std::min(event.size, level->anonymous));
}

// An update may cross the book on its way, so only where it ends counts.
void BookKeeper::uncross_levels(const BookRow& row) {
    const auto bids = book_.levels(Side::buy);
    const auto asks = book_.levels(Side::sell);
    if (bids.empty() || asks.empty() || bids.back().price < asks.back().price) {
        return;
    }
    is_crossed_ = true;
    for (const BookEvent& event : row.events | std::views::reverse) {
        if (book_.level(event.side, event.price) != nullptr) {
            book_.make_way_for(event.side, event.price);
        }
    }
}

// The same side gives way for as long as the cross lasts, or the two would take turns.
void BookKeeper::uncross(BookLevels& snapshot) {
    const auto& [bids, asks] = snapshot;
    if (bids.empty() || asks.empty() || bids.front().price < asks.front().price) {
        outrun_.reset();
        return;
    }
    is_crossed_ = true;
    const bool has_new_ask = book_.level(Side::sell, asks.front().price) == nullptr;
    const bool has_new_bid = book_.level(Side::buy, bids.front().price) == nullptr;
    const Side older = outrun_.value_or(has_new_ask && !has_new_bid ? Side::buy : Side::sell);
    const Exact newer = snapshot.at(index_of(opposite(older))).front().price;
    std::erase_if(snapshot.at(index_of(older)),
                  [&](const RecordedLevel& level) { return crosses(older, level.price, newer); });
    outrun_ = older;
}

// Returns whether they differed by more than levels that came into view or left it.
bool BookKeeper::match(const BookLevels& snapshot) {
    targets_.clear();
    bool has_differed = false;
    for (const Side side : both_sides) {
        has_differed = find_targets(side, snapshot[index_of(side)]) || has_differed;
    }
    for (const Target& target : targets_) {
        if (target.is_decrease) {
            book_.set_level(target.side, target.level.price, target.level.size);
        }
    }
    // With the worst first, a side that is built anew moves no level.
    for (const Target& target : targets_ | std::views::reverse) {
        if (!target.is_decrease) {
            book_.set_level(target.side, target.level.price, target.level.size);
        }
    }
    return has_differed;
}

bool BookKeeper::find_targets(Side side, std::span<const RecordedLevel> wanted) {
    const std::span<const RecordedBook::Level> levels = book_.levels(side);
    const std::size_t before = targets_.size();
    auto have = levels.rbegin();
    auto want = wanted.begin();
    while (have != levels.rend() && want != wanted.end()) {
        if (have->price == want->price) {
            if (have->size != want->size) {
                targets_.push_back({side, *want, want->size < have->size});
            }
            ++have;
            ++want;
        } else if (is_better(side, have->price, want->price)) {
            targets_.push_back({side, {(have++)->price, 0}, true});
        } else {
            targets_.push_back({side, *want++, false});
        }
    }
    const bool has_differed = targets_.size() > before;
    for (; have != levels.rend(); ++have) {
        targets_.push_back({side, {have->price, 0}, true});
    }
    for (; want != wanted.end(); ++want) {
        targets_.push_back({side, *want, false});
    }
    return has_differed;
}

void BookKeeper::tell(std::vector<std::string>& notes) const {
    for (const Oddity* oddity : {&unknown_, &anonymous_, &repeated_, &unexplained_, &crossed_}) {
        oddity->tell(notes);
    }
}

}  // namespace jxtp
