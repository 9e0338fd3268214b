#include "server/feeds/books/book_row.hpp"

#include <algorithm>
#include <functional>
#include <map>

namespace jxtp {

void put_in_order(BookLevels& snapshot) {
    for (const Side side : both_sides) {
        std::vector<RecordedLevel>& levels = snapshot.at(index_of(side));
        const auto is_before = [side](Exact a, Exact b) { return is_better(side, a, b); };
        if (std::ranges::adjacent_find(levels, std::not_fn(is_before), &RecordedLevel::price) !=
            levels.end()) {
            std::map<Exact, Exact, decltype(is_before)> sizes(is_before);
            for (const RecordedLevel& level : levels) {
                sizes[level.price] = level.size;
            }
            levels.clear();
            for (const auto& [price, size] : sizes) {
                levels.push_back({price, size});
            }
        }
        std::erase_if(levels, [](const RecordedLevel& level) { return level.size == 0; });
    }
}

}  // namespace jxtp
