// The reference's commands, and its reasons to refuse them.
#include "reference_engine.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace jxtp::test {
namespace {

using Maybe = std::optional<Fraction>;

Maybe maybe(std::optional<Decimal> value) {
    return value ? Maybe(fraction(*value)) : std::nullopt;
}

bool is_price(const Maybe& price) {
    return !price || (*price > 0 && denominator(*price * 20) == 1);
}

bool is_amount(const Maybe& amount) {
    return !amount || (*amount != 0 && denominator(*amount * 2) == 1);
}

}  // namespace

ReferenceEngine::Lines ReferenceEngine::apply(const Command& command, Timestamp now) {
    now_ = now;
    lines_.clear();
    statuses_.clear();
    changed_.clear();
    touched_.clear();
    paid_.reset();
    expire();
    const int code = std::visit([this](const auto& kind) { return this->execute(kind); }, command);
    run_stops();
    for (const Entry* order : statuses_) {
        lines_.push_back((order->is_open() ? "restated: " : "ended: ") + status_line(*order));
    }
    for (const Entry* order : changed_) {
        if (std::ranges::count(statuses_, order) == 0) {
            lines_.push_back("left open: " + status_line(*order));
        }
    }
    for (const AccountId account : touched_) {
        const Holding& holding = holdings_[account];
        lines_.push_back(fmt::format("position: {} holds {} @ {}, realized {}", name_of(account),
                                     text_of(holding.amount), text_of(holding.average),
                                     text_of(holding.realized * fraction(plan_.multiplier))));
    }
    if (std::holds_alternative<SetMarket>(command)) {
        lines_.emplace_back(is_halted_ ? "phase: halted" : "phase: open");
    }
    review_funds();
    if (code != 0) {
        lines_.push_back(fmt::format("refused: {}", code));
    }
    std::erase_if(orders_, [](const Entry& order) {
        return order.account == house_account && !order.is_open();
    });
    return lines_;
}

void ReferenceEngine::expire() {
    std::multimap<Expiration, Entry*> due;
    for (Entry& order : orders_) {
        if (order.is_open() && order.expiration && *order.expiration <= now_) {
            due.emplace(*order.expiration, &order);
        }
    }
    for (const auto& [time, order] : due) {
        tell(*order, "CANCELLED expired");
    }
}

int ReferenceEngine::execute(const NewOrder& command) {
    if (command.is_liquidation &&
        (!is_liquidating(command.account) || command.price ||
         fraction(command.amount) != -holdings_[command.account].amount)) {
        return -1;
    }
    if (!command.is_liquidation && is_too_fast(command.account)) {
        return 15;
    }
    if (command.instrument != "X") {
        return 7;
    }
    if (command.id && find(command.account, command.id->text) != nullptr) {
        return 9;
    }
    const PlainInstructions& wanted = command.instructions;
    Entry order{command.account,
                command.id ? std::string(command.id->text) : "",
                fraction(command.amount),
                maybe(command.price),
                command.mode,
                command.expiration,
                maybe(wanted.stop_price),
                maybe(wanted.display),
                maybe(wanted.minimum),
                wanted.is_post_only,
                wanted.stop_price.has_value()};
    if (const int code = check_new(order, command.is_liquidation)) {
        return code;
    }
    if (!command.is_liquidation && lacks_funds(order, nullptr)) {
        return 20;
    }
    while (order.id.empty() || find(order.account, order.id) != nullptr) {
        order.id = (command.is_liquidation ? "liquidation-" : "") + std::to_string(++assigned_id_);
    }
    lines_.push_back("accepted: " + status_line(order));
    enter(orders_.emplace_back(order));
    return 0;
}

int ReferenceEngine::check_new(const Entry& order, bool is_liquidation) {
    const bool can_rest = order.price && !is_immediate(order.mode);
    if (((order.display || order.is_post_only) && !can_rest) ||
        (order.is_post_only && (order.stop || order.minimum))) {
        return 2;
    }
    if (!is_price(order.price) || !is_amount(order.amount) || !is_price(order.stop) ||
        order.display > order.left() || order.minimum > order.left()) {
        return 10;
    }
    if (is_halted_) {
        return 13;
    }
    if (order.expiration && *order.expiration <= now_) {
        return 10;
    }
    if (!is_liquidation && is_too_risky(order, order.left(), true)) {
        return 12;
    }
    if (!order.stop && (order.minimum || is_immediate(order.mode))) {
        const Fraction found = could_fill(order);
        const Fraction least = order.mode == Mode::fok ? order.left() : order.minimum.value_or(0);
        return found == 0 || found < least ? 11 : 0;
    }
    return order.is_post_only && maker_for(order) != nullptr ? 19 : 0;
}

int ReferenceEngine::execute(const CancelOrder& command) {
    if (is_too_fast(command.account)) {
        return 15;
    }
    Entry* order = find(command.account, command.order);
    if (order == nullptr || !order->is_open()) {
        return order == nullptr ? 8 : 17;
    }
    tell(*order, "CANCELLED requested");
    return 0;
}

int ReferenceEngine::execute(const AmendOrder& command) {
    if (is_too_fast(command.account)) {
        return 15;
    }
    Entry* order = find(command.account, command.order);
    if (order == nullptr || !order->is_open()) {
        return order == nullptr ? 8 : 17;
    }
    Entry wanted = *order;
    wanted.amount = maybe(command.changes.amount).value_or(order->amount);
    wanted.price = command.changes.price ? maybe(command.changes.price) : order->price;
    wanted.stop = command.changes.stop_price ? maybe(command.changes.stop_price) : order->stop;
    if (is_halted_ || (!order->is_waiting && wanted.stop != order->stop)) {
        return is_halted_ ? 13 : 2;
    }
    if (!is_price(wanted.price) || !is_price(wanted.stop) || !is_amount(wanted.amount) ||
        wanted.direction() != order->direction() || abs(wanted.amount) <= abs(order->filled)) {
        return 10;
    }
    const Fraction growth = wanted.left() - order->left();
    const bool has_new_price = wanted.price != order->price || wanted.stop != order->stop;
    if (is_too_risky(wanted, growth, has_new_price)) {
        return 12;
    }
    if (wanted.is_post_only && maker_for(wanted) != nullptr) {
        return 19;
    }
    if ((has_new_price || growth > 0) && lacks_funds(wanted, order, true)) {
        return 20;
    }
    *order = wanted;
    order->shown = std::min(order->shown, order->left());
    lines_.push_back("replaced: " + status_line(*order));
    if (has_new_price || growth > 0) {
        enter(*order);
    }
    tell(*order, order->status);
    return 0;
}

int ReferenceEngine::execute(const CancelAll& command) {
    int count = 0;
    for (Entry& order : orders_) {
        if (order.is_open() && order.account == command.account &&
            (!command.side || (*command.side == Side::buy) == (order.amount > 0))) {
            tell(order, command.is_liquidation ? "CANCELLED liquidation" : "CANCELLED requested");
            ++count;
        }
    }
    lines_.push_back(fmt::format("cancelled all: {}", count));
    return 0;
}

ReferenceEngine::Entry ReferenceEngine::entry_for(const HouseOrder& order, std::size_t id) {
    const Fraction size = fraction({order.quantity.units, 1});
    return {house_account, fmt::format("#{}", id), order.side == Side::buy ? size : -size,
            fraction({order.price.units, 2})};
}

int ReferenceEngine::execute(const QuoteHouse& command) {
    const bool is_repeat = !command.may_trade && waiting_.empty();
    std::vector<Entry> ladder;
    for (const HouseOrder& wanted : command.orders) {
        ladder.push_back(entry_for(wanted, ladder.size() + 1));
    }
    std::map<std::string, int> places;
    for (const Entry& order : orders_) {
        if (is_repeat && order.account == house_account) {
            places.emplace(order.id, order.arrival);
        }
    }
    std::erase_if(orders_, [](const Entry& order) { return order.account == house_account; });
    waiting_.clear();
    quote(ladder, is_repeat);
    for (Entry& order : orders_) {
        if (order.account == house_account && places.contains(order.id)) {
            order.arrival = places.at(order.id);
        }
    }
    return 0;
}

void ReferenceEngine::quote(const std::vector<Entry>& ladder, bool is_repeat) {
    const bool may_trade = !is_repeat && !is_halted_;
    std::map<int, Fraction> best_prices;
    for (const Entry& order : ladder) {
        best_prices.emplace(order.direction(), order.price.value_or(0));
        if (may_trade || maker_for(order) == nullptr) {
            enter(orders_.emplace_back(order));
        } else if (!is_repeat) {
            waiting_.push_back(order);
        }
    }
    for (const auto& [direction, price] : best_prices) {
        if (may_trade) {
            passed_.emplace_back(-direction, price);
        }
    }
}

int ReferenceEngine::execute(const ResumeTrading& /*command*/) {
    if (is_halted_) {
        return 0;
    }
    quote(std::exchange(waiting_, {}), false);
    for (const int direction : {1, -1}) {
        if (const Maybe price = price_for_stops(direction)) {
            passed_.emplace_back(direction, *price);
        }
    }
    return 0;
}

int ReferenceEngine::execute(const SetMarket& command) {
    is_halted_ = command.state.is_halted();
    return 0;
}

ReferenceEngine::Entry* ReferenceEngine::find(AccountId account, std::string_view id) {
    const auto found = std::ranges::find_if(
        orders_, [&](const Entry& order) { return order.account == account && order.id == id; });
    return found == orders_.end() ? nullptr : &*found;
}

bool ReferenceEngine::is_too_fast(AccountId account) {
    const auto recent = std::ranges::count_if(messages_, [&](const auto& message) {
        return message.first == account && now_ - message.second < std::chrono::seconds(1);
    });
    const std::optional<std::int64_t> limit = plan_.limits.risk.messages_per_second;
    if (limit && recent < *limit) {
        messages_.emplace(account, now_);
    }
    return limit && recent >= *limit;
}

bool ReferenceEngine::is_too_risky(const Entry& order, const Fraction& growth, bool has_new_price) {
    return breaks(plan_.limits.risk, order, growth, has_new_price) ||
           breaks(plan_.instrument_limits, order, growth, has_new_price);
}

bool ReferenceEngine::breaks(const RiskLimits& limits, const Entry& order, const Fraction& growth,
                             bool has_new_price) {
    Fraction worst = (holdings_[order.account].amount * order.direction()) + growth;
    for (const Entry& other : orders_) {
        if (other.is_open() && other.account == order.account &&
            other.direction() == order.direction()) {
            worst += other.left();
        }
    }
    if (growth > 0 && (abs(order.amount) > maybe(limits.order_amount).value_or(1000) ||
                       worst > maybe(limits.position).value_or(1'000'000))) {
        return true;
    }
    const Maybe last = prints_.empty() ? Maybe() : prints_.back();
    Maybe centre = order.is_waiting ? order.stop : last;
    if (!order.is_waiting && best(1) != nullptr && best(-1) != nullptr) {
        centre = (best(1)->price.value_or(0) + best(-1)->price.value_or(0)) / 2;
    }
    if (const auto& band = limits.price_band; band && has_new_price && centre && order.price) {
        const Fraction width = fraction(band->width) * (band->is_percent ? *centre / 100 : 1);
        if (abs(*order.price - *centre) > width) {
            return true;
        }
    }
    const bool was_up = prints_.size() > 1 && prints_.back() > prints_[prints_.size() - 2];
    return limits.uptick && order.amount < 0 && worst > 0 && (growth > 0 || has_new_price) &&
           last && (order.price < last || (order.price == last && !was_up));
}

}  // namespace jxtp::test
