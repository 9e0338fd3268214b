#include "support/floor.hpp"

#include "support/event_text.hpp"

namespace jxtp::test {
namespace {

std::optional<Decimal> optional_decimal(std::string_view text) {
    return text.empty() ? std::nullopt : std::optional(decimal(text));
}

}  // namespace

Decimal decimal(std::string_view text) {
    return *Decimal::parse(text);
}

Floor::Floor(const FloorPlan& plan) {
    venue.add_instrument({.symbol = plan.symbol,
                          .tick = decimal(plan.tick),
                          .lot = decimal(plan.lot),
                          .currency = "USD",
                          .limits = plan.instrument_limits,
                          .multiplier = plan.multiplier,
                          .fees = plan.fees,
                          .margin = plan.margin});
    for (std::size_t index = 0; index < plan.accounts.size(); ++index) {
        venue.add_account({.name = plan.accounts[index],
                           .limits = plan.limits,
                           .self_trade_prevention = index < plan.prevention.size()
                                                        ? plan.prevention[index]
                                                        : SelfTradePrevention::off,
                           .is_funded = index < plan.funded_accounts,
                           .liquidates = index == 0 && plan.funded_accounts > 0});
    }
    if (!plan.database.empty()) {
        store = std::make_unique<Store>(StoreOptions{plan.database}, venue, now);
    }
    engine_ = std::make_unique<Engine>(venue, store.get());
}

Floor::Lines Floor::apply(const Command& command) {
    const Events& events = engine_->apply(command, now);
    last_events = &events;
    reason = events.refusal ? events.refusal->reason : "";
    if (store) {
        store->record(events);
    }
    return text_of(events);
}

Floor::Lines Floor::order(Mode mode, AccountId account, Text id, Text amount, Text price) {
    return apply(NewOrder{account, id.empty() ? std::nullopt : std::optional(ClientId{id}), "X",
                          decimal(amount), optional_decimal(price), mode});
}

Floor::Lines Floor::gtd(AccountId account, Text id, Text amount, Text price,
                        std::chrono::milliseconds life) {
    return apply(NewOrder{account, ClientId{id}, "X", decimal(amount), decimal(price), Mode::gtd,
                          whole_milliseconds(now) + life});
}

Floor::Lines Floor::amend(AccountId account, Text id, Text amount, Text price) {
    return apply(AmendOrder{account, id, {optional_decimal(price), optional_decimal(amount)}});
}

Floor::Lines Floor::depth(Side side) const {
    const Market& market = venue.market(instrument_x);
    std::vector<DepthLevel> levels;
    market.book.depth(side, 1000, levels);
    Lines lines;
    for (const DepthLevel& level : levels) {
        lines.push_back(Decimal{level.volume, market.instrument.lot.scale}.to_string() + " @ " +
                        market.instrument.decimal(level.price).to_string());
    }
    return lines;
}

std::string Floor::position(AccountId account) {
    return text_of(venue.position(account, instrument_x));
}

}  // namespace jxtp::test
