#include "support/random_commands.hpp"

#include <array>
#include <utility>

namespace jxtp::test {

FloorPlan RandomCommands::plan(int round, const std::string& database) {
    FloorPlan plan{database, "0.05", "0.5"};
    for (int account = 0; account < 3; ++account) {
        plan.prevention.push_back(static_cast<SelfTradePrevention>((round / 2 + account) % 4));
    }
    if (round % 2 == 1) {
        plan.limits.risk = {.order_amount = decimal("11"), .price_band = {{decimal("0.4")}}};
        plan.instrument_limits = {.position = decimal("60"),
                                  .price_band = {{decimal("0.35"), true}},
                                  .uptick = round % 4 == 1};
    }
    return plan;
}

FloorPlan RandomCommands::funded_plan(int round) {
    FloorPlan funded = plan(round % 5 == 4 ? round : 2 * round);
    funded.funded_accounts = 2;
    funded.multiplier =
        decimal(std::array{"1", "3", "0.7"}.at(static_cast<std::size_t>(round % 3)));
    if (round % 4 != 0) {
        funded.fees = {decimal("-0.0000123457"), decimal("0.0000456789"), decimal("0.001"),
                       decimal(round % 4 == 1 ? "0" : "0.02")};
    }
    if (round % 2 == 1 || round % 8 == 0) {
        funded.margin = {decimal("0.0031"), decimal("0.0027777777")};
    }
    return funded;
}

Command RandomCommands::next(Timestamp& now) {
    now += std::chrono::microseconds(random_.between(0, 3000));
    if (std::exchange(has_just_resumed_, false)) {
        return ResumeTrading{instrument_x};
    }
    if (largest_transfer_ > 0 && random_.one_in(20)) {
        const std::int64_t cents = 100 * largest_transfer_;
        return Transfer{account(), "USD", {random_.between(-cents, cents) | 1, 2}};
    }
    const std::int64_t kind = random_.between(1, 22);
    if (kind <= 9) {
        return new_order(now);
    }
    if (kind <= 13) {
        return CancelOrder{account(), recent_id()};
    }
    if (kind <= 18) {
        return amendment();
    }
    return kind <= 20 ? Command(house_quote()) : rare_command();
}

Command RandomCommands::rare_command() {
    if (state_.is_halted() || random_.one_in(20)) {
        has_just_resumed_ = state_.is_halted();
        state_.phase = has_just_resumed_ ? Phase::open : Phase::halted;
        return SetMarket{instrument_x, state_};
    }
    if (random_.one_in(4)) {
        return CancelAll{account(), random_.one_in(2) ? std::optional("X") : std::nullopt,
                         random_.one_in(2) ? std::optional(Side::sell) : std::nullopt};
    }
    return PassTime{};
}

PlainInstructions RandomCommands::instructions() {
    const auto size = [&] { return Decimal{Int128{5} * random_.between(1, 6), 1}; };
    PlainInstructions wanted;
    wanted.stop_price = random_.one_in(2) ? std::optional(price()) : std::nullopt;
    wanted.display = random_.one_in(3) ? std::optional(size()) : std::nullopt;
    wanted.minimum = random_.one_in(5) ? std::optional(size()) : std::nullopt;
    wanted.is_post_only = random_.one_in(5);
    return wanted;
}

NewOrder RandomCommands::new_order(Timestamp now) {
    NewOrder order{.account = account(), .instrument = random_.one_in(50) ? "Y" : "X"};
    if (random_.one_in(15)) {
        order.id = ClientId{recent_id()};
    } else if (!random_.one_in(15)) {
        // Some lie in the path of the ids that the exchange assigns.
        id_ = std::to_string(random_.one_in(20) ? 1'000'000'000 + random_.between(1, 60)
                                                : ++last_id_);
        order.id = ClientId{id_, random_.one_in(2)};
    }
    order.amount = amount();
    order.mode = random_.one_in(3) ? Mode::gtc : static_cast<Mode>(random_.between(0, 3));
    if (random_.one_in(2)) {
        order.instructions = instructions();
    }
    if ((!is_immediate(order.mode) && !order.instructions.stop_price) || !random_.one_in(4)) {
        order.price = price();
    }
    if (order.mode == Mode::gtd) {
        order.expiration =
            whole_milliseconds(now) + std::chrono::milliseconds(random_.between(-2, 60));
        order.is_day = random_.one_in(2);
        if (order.is_day) {  // many share their end, and some GTD orders meet it
            *order.expiration -= order.expiration->time_since_epoch() % 20;
        }
    }
    return order;
}

AmendOrder RandomCommands::amendment() {
    AmendOrder amendment{account(), recent_id()};
    if (random_.one_in(2)) {
        amendment.changes.price = price();
    }
    if (!amendment.changes.price || random_.one_in(2)) {
        amendment.changes.amount = amount();
    }
    if (random_.one_in(6)) {
        amendment.changes.stop_price = price();
    }
    return amendment;
}

QuoteHouse RandomCommands::house_quote() {
    if (random_.one_in(2)) {
        return {instrument_x, ladder_, false};
    }
    const std::int64_t middle = 10'000 + (5 * random_.between(-8, 8));
    ladder_.clear();
    for (const Side side : {Side::buy, Side::sell}) {
        for (std::int64_t level = 1, levels = random_.between(0, 3); level <= levels; ++level) {
            const std::int64_t away = side == Side::buy ? -5 * level : 5 * level;
            ladder_.push_back({side, {middle + away}, {5 * random_.between(1, 30)}});
        }
    }
    return {instrument_x, ladder_};
}

// Mostly one that may still be open, and sometimes one that is long gone.
std::string_view RandomCommands::recent_id() {
    id_ = std::to_string(random_.one_in(6) ? random_.between(0, last_id_)
                                           : last_id_ - random_.between(0, 5));
    return id_;
}

Decimal RandomCommands::price() {
    return {10'000 + (5 * random_.between(-6, 6)) + (random_.one_in(40) ? 1 : 0), 2};
}

Decimal RandomCommands::amount() {
    return {(5 * random_.between(-24, 24)) + (random_.one_in(40) ? 1 : 0), 1};
}

}  // namespace jxtp::test
