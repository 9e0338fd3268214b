// Any selection of a random case's steps is a case too, and one that a correct client can pass.
#include <fmt/core.h>

#include "matching/values/hash.hpp"
#include "tools/certify/explore.hpp"

namespace jxtp::certify {
namespace {

using Text = std::string_view;

constexpr std::array<Text, 11> faults_of_reports{R"({"action":"drop"})",
                                                 R"({"action":"duplicate"})",
                                                 R"({"action":"duplicate","level":"application"})",
                                                 R"({"action":"reorder"})",
                                                 R"({"action":"garble"})",
                                                 R"({"action":"split","bytes":16})",
                                                 R"({"action":"gap","count":2})",
                                                 R"({"action":"delay","delay_ms":300})",
                                                 R"({"action":"disconnect","at":"before"})",
                                                 R"({"action":"disconnect","at":"after"})",
                                                 R"({"action":"silence","duration_ms":400})"};

constexpr std::array<Text, 5> fates_of_requests{
    R"({"action":"reject"})", R"({"action":"ignore"})", R"({"action":"pend","delay_ms":200})",
    R"({"action":"refuse","delay_ms":200})", R"({"action":"fill","amount":"10%"})"};

class Author {
public:
    explicit Author(std::uint64_t seed) : state_(seed) {
        // With a few kinds of fault in each case, any three of them meet more often.
        const std::size_t kinds = 3 + below(5);
        while (faults_.size() < kinds) {
            if (const Text fault = one_from(faults_of_reports);
                std::ranges::count(faults_, fault) == 0) {
                faults_.push_back(fault);
            }
        }
    }

    std::vector<Step> write() {
        for (const std::size_t count = 10 + below(7); steps_.size() < count;) {
            const std::size_t roll = below(100);
            if (orders_.empty() || roll < 12) {
                place();
            } else if (roll < 60) {
                fill();
            } else if (roll < 64) {
                swap_fills();
            } else if (roll < 76) {
                change();
            } else if (roll < 90) {
                intervene();
            } else {
                add({Verb::exchange, std::string(one_from(std::array<Text, 4>{
                                         "disconnect", "disconnect", "restart", "crash"}))},
                    "");
            }
        }
        return std::move(steps_);
    }

private:
    struct OpenOrder {
        std::string ref;
        int sign;
        int fills = 0;
    };

    std::size_t below(std::size_t limit) { return mix(state_, ++draws_) % limit; }
    bool chance(std::size_t percent) { return below(100) < percent; }
    Text one_from(const auto& choices) { return choices[below(choices.size())]; }
    OpenOrder& some_order() { return orders_[below(orders_.size())]; }

    Text some_fault() { return chance(75) ? faults_[next_fault_++ % faults_.size()] : ""; }
    Text some_fate() { return chance(35) ? one_from(fates_of_requests) : some_fault(); }

    // Each is new, so that it tells its order apart, and no two orders meet.
    std::string new_price(int sign) { return Decimal{1000 - (sign * ++prices_), 2}.to_string(); }

    void add(Step step, Text then) {
        step.then = then;
        step.rest = step.rest.empty() ? "{}" : step.rest;
        step.is_at_once = !std::exchange(needs_calm_, false) && chance(30);
        steps_.push_back(std::move(step));
    }

    void place() {
        const bool is_immediate = !orders_.empty() && chance(30);
        const OpenOrder order{fmt::format("o{}", ++refs_), chance(50) ? 1 : -1};
        const Text symbol = chance(70) ? "X" : "Y";
        const auto size = static_cast<int>(500 + (10 * below(50)));
        add({Verb::instruct, "order", order.ref,
             fmt::format(R"({{"instrument":"{}","amount":"{}","price":"{}","mode":"{}"}})", symbol,
                         order.sign * size, new_price(order.sign), is_immediate ? "IOC" : "GTC")},
            is_immediate ? R"({"action":"fill","parts":["10%","20%"]})" : some_fault());
        if (!is_immediate) {
            orders_.push_back(order);
            needs_calm_ = true;
        }
    }

    Step fill_of(OpenOrder& order) {
        ++order.fills;
        return {Verb::desk, "fill", order.ref, fmt::format(R"({{"amount":"{}"}})", 3 + below(17))};
    }

    void fill() {
        Step step = fill_of(some_order());
        add(std::move(step), some_fault());
    }

    // Only between fills does a report's running total say which is the later.
    void swap_fills() {
        OpenOrder& order = some_order();
        needs_calm_ = true;
        add(fill_of(order), R"({"action":"reorder","level":"application","duration_ms":200})");
        add(fill_of(order), "");
        steps_.back().is_at_once = needs_calm_ = true;
    }

    void change() {
        const std::size_t place = below(orders_.size());
        const OpenOrder order = orders_[place];
        if (orders_.size() > 1 && chance(40)) {
            add({Verb::instruct, "cancel", order.ref}, some_fate());
            orders_.erase(orders_.begin() + static_cast<std::ptrdiff_t>(place));
            return;
        }
        const auto size = static_cast<int>(500 + (10 * below(50)));
        Step step{Verb::instruct, "amend", order.ref,
                  fmt::format(R"({{"amount":"{}","price":"{}"}})", order.sign * size,
                              new_price(order.sign))};
        add(std::move(step), some_fate());
    }

    void intervene() {
        const std::size_t place = below(orders_.size());
        const OpenOrder& order = orders_[place];
        const std::size_t roll = below(100);
        if (order.fills > 0 && roll < 60) {
            add({Verb::desk, roll < 30 ? "bust" : "correct", order.ref,
                 roll < 30 ? "" : R"({"amount":"2"})"},
                some_fault());
        } else if (orders_.size() > 1 && roll % 2 == 0) {
            const std::string ref = order.ref;
            orders_.erase(orders_.begin() + static_cast<std::ptrdiff_t>(place));
            add({Verb::desk, "cancel", ref}, some_fault());
            if (chance(50)) {
                add({Verb::desk, "fill", ref, R"({"amount":"5","late":true})"}, some_fault());
            }
        } else {
            Step step{Verb::desk, "restate", order.ref,
                      fmt::format(R"({{"amount":"{}"}})", 400 + below(90))};
            add(std::move(step), some_fault());
        }
    }

    std::uint64_t state_;
    std::uint64_t draws_ = 0;
    std::vector<Text> faults_;
    std::size_t next_fault_ = 0;
    std::vector<OpenOrder> orders_;
    std::vector<Step> steps_;
    int refs_ = 0;
    int prices_ = 0;
    bool needs_calm_ = true;
};

}  // namespace

Case random_case(std::uint64_t seed, std::size_t number) {
    return {fmt::format("explore-{}-{}", seed, number),
            fmt::format("Random mix {} of seed {}", number, seed), std::nullopt,
            Author(mix(seed, number)).write()};
}

}  // namespace jxtp::certify
