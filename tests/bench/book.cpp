// The book alone, against the one that most people would write first, in the same run.
#include "matching/book.hpp"

#include <fmt/core.h>

#include <list>
#include <unordered_map>

#include "bench/timing.hpp"
#include "matching/order_pool.hpp"
#include "matching/values/hash.hpp"

namespace {

using namespace jxtp;

constexpr std::size_t resting_orders = 10'000;
constexpr std::size_t operations = 4'000'000;
constexpr std::int64_t middle = 1000;
constexpr std::uint64_t ticks_each_side = 100;
constexpr std::size_t rounds = 7;

// An id is free again once its order is gone.
struct Operation {
    std::uint32_t id;
    Side side = Side::buy;
    std::int32_t price = 0;
    std::int32_t size = 0;  // 0 cancels
};

class PlainBook {
public:
    void apply(const Operation& operation) {
        operation.size == 0 ? cancel(operation.id) : add(operation);
    }

    [[nodiscard]] bool holds(std::uint32_t id) const { return places_.contains(id); }
    [[nodiscard]] std::size_t size() const { return places_.size(); }

    std::int64_t turnover = 0;

private:
    using Queue = std::list<Operation>;

    static std::int64_t key(const Operation& order) {
        return order.side == Side::buy ? -order.price : order.price;
    }

    void add(Operation order) {
        auto& others = sides_.at(index_of(opposite(order.side)));
        while (order.size > 0 && !others.empty() && others.begin()->first <= -key(order)) {
            Operation& maker = others.begin()->second.front();
            const std::int32_t both = std::min(order.size, maker.size);
            turnover += std::int64_t{both} * maker.price;
            order.size -= both;
            maker.size -= both;
            if (maker.size == 0) {
                cancel(maker.id);
            }
        }
        if (order.size > 0) {
            Queue& queue = sides_.at(index_of(order.side))[key(order)];
            places_.emplace(order.id, queue.insert(queue.end(), order));
        }
    }

    void cancel(std::uint32_t id) {
        const auto place = places_.find(id);
        auto& levels = sides_.at(index_of(place->second->side));
        const auto level = levels.find(key(*place->second));
        level->second.erase(place->second);
        if (level->second.empty()) {
            levels.erase(level);
        }
        places_.erase(place);
    }

    std::array<std::map<std::int64_t, Queue>, 2> sides_;
    std::unordered_map<std::uint32_t, Queue::iterator> places_;
};

// The engine finds an order by its text id before it comes to the book, so here an array does.
class OurBook {
public:
    explicit OurBook(std::size_t ids) : orders_(ids) {}

    void apply(const Operation& operation) {
        operation.size == 0 ? remove(*orders_[operation.id]) : add(operation);
    }

    std::int64_t turnover = 0;

private:
    void add(const Operation& operation) {
        const Price price{operation.price};
        Quantity left{operation.size};
        while (!left.is_zero() && book_.is_reached_by(operation.side, price)) {
            Order& maker = *book_.best(opposite(operation.side))->first;
            const Quantity both = std::min(left, maker.visible());
            turnover += both.units * maker.level->price.units;
            left -= both;
            maker.filled += both;
            maker.level->volume -= both.units;
            if (maker.unfilled().is_zero()) {
                remove(maker);
            }
        }
        if (!left.is_zero()) {
            Order& order = pool_.allocate();
            order.side = operation.side;
            order.quantity = left;
            book_.add(order, price);
            orders_[operation.id] = &order;
        }
    }

    void remove(Order& order) {
        book_.remove(order);
        pool_.recycle(order);
    }

    std::pmr::unsynchronized_pool_resource nodes_;
    Book book_{&nodes_};
    OrderPool pool_;
    std::vector<Order*> orders_;
};

// A new order while fewer than 10,000 rest, or else a cancel; one new order in ten crosses.
std::vector<Operation> make_operations() {
    std::vector<Operation> made;
    std::vector<std::uint32_t> placed;
    std::vector<std::uint32_t> free_ids;
    PlainBook book;
    std::uint64_t draws = 0;
    const auto draw = [&](std::uint64_t choices) { return mix(1, ++draws) % choices; };
    while (made.size() < operations) {
        if (book.size() + draw(200) >= resting_orders + 100) {
            std::swap(placed[draw(placed.size())], placed.back());
            free_ids.push_back(placed.back());
            placed.pop_back();
            if (book.holds(free_ids.back())) {
                book.apply(made.emplace_back(Operation{free_ids.back()}));
            }
            continue;
        }
        if (free_ids.empty()) {
            free_ids.push_back(static_cast<std::uint32_t>(placed.size()));
        }
        placed.push_back(free_ids.back());
        free_ids.pop_back();
        const bool buys = draw(2) == 0;
        const auto distance =
            static_cast<std::int64_t>(draw(10) == 0 ? -ticks_each_side : 1 + draw(ticks_each_side));
        book.apply(made.emplace_back(
            Operation{placed.back(), buys ? Side::buy : Side::sell,
                      static_cast<std::int32_t>(buys ? middle - distance : middle + distance),
                      static_cast<std::int32_t>(100 * (1 + draw(10)))}));
    }
    return made;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape)
    const std::vector<Operation> all = make_operations();
    const auto rate_of = [&](auto& book) {
        return operations / seconds_of([&] {
                   for (const Operation& operation : all) {
                       book.apply(operation);
                   }
               });
    };
    std::vector<double> ours;
    std::vector<double> plain;
    std::vector<double> ratios;
    for (std::size_t round = 0; round < rounds; ++round) {
        OurBook our_book(std::ranges::max(all, {}, &Operation::id).id + 1);
        PlainBook plain_book;
        ours.push_back(rate_of(our_book));
        plain.push_back(rate_of(plain_book));
        ratios.push_back(ours.back() / plain.back());
        if (our_book.turnover != plain_book.turnover) {
            fmt::print(stderr, "the two books disagree\n");
            return 1;
        }
    }
    fmt::print(
        "book    {:.0f} operations a second ({}% cancels), a plain one {:.0f}: {:.1f} times as "
        "many\n",
        median(ours), 100 * std::ranges::count(all, 0, &Operation::size) / std::ssize(all),
        median(plain), median(ratios));
    return 0;
}
