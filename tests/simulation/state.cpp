#include "simulation/state.hpp"

#include <fmt/format.h>

#include <set>

#include "matching/auction.hpp"
#include "storage/market_texts.hpp"

namespace jxtp::simulation {
namespace {

constexpr std::string_view moving_house = "moving house";

template <typename Amount>
std::int64_t units_of(const std::optional<Amount>& amount) {
    return amount.value_or(Amount{}).units;
}

std::string text_of(const std::optional<Decimal>& value) {
    return value ? value->to_string() : "none";
}

std::int64_t count_of(auto time) {
    return time.time_since_epoch().count();
}

std::string text_of(const Pending& request) {
    const Amendment& changes = request.changes;
    const auto place = [](const auto& choice) { return choice ? static_cast<int>(*choice) : -1; };
    return fmt::format(
        ", pending {} {} of session {}: {} {} {} {}, type {}, mode {} {} {}, flags {} {} {}, {}",
        index_of(request.kind), request.new_id, request.session, text_of(changes.price),
        text_of(changes.amount), text_of(changes.stop_price), text_of(changes.display),
        place(changes.type), place(changes.mode),
        count_of(changes.expiration.value_or(Expiration{})), changes.is_day,
        place(changes.is_post_only), changes.is_uptick_exempt, changes.follows_matrices,
        changes.repeated.value_or("none"));
}

std::string line_of(const jxtp::Plan& plan) {
    const DeskAction& action = plan.action;
    return fmt::format("plan {} at {}: {} {} of {}, trade {}, {} at {}, late {}, {} {} {}\n",
                       plan.id, count_of(plan.due), index_of(action.kind), action.order,
                       index_of(action.account), index_of(action.trade), text_of(action.amount),
                       text_of(action.price), action.is_late, index_of(action.code), action.reason,
                       action.fields);
}

std::string line_of(const Order& order) {
    const Instructions& instructions = order.instructions();
    std::string line = fmt::format(
        "order {} {} of {} in {}: {} {} {} at {}, filled {} for {}, hidden {}, priority {}, "
        "times {} {} {}, session {}, day {}, held {}, waiting {}, tethered {}, "
        "instructions {} {} {} {}, aliases [{}]",
        index_of(order.id), order.client_id.view(), order.account().name, order.instrument().symbol,
        name_of(order.mode), side_names.at(index_of(order.side)), order.quantity.units,
        units_of(order.price), order.filled.units, order.filled_value, order.hidden().units,
        order.priority, count_of(order.created), count_of(order.updated),
        order.mode == Mode::gtd ? count_of(order.expiration) : 0, order.session, +order.is_day,
        +order.is_held, +order.is_waiting, order.tether().has_value(),
        units_of(instructions.stop_price), units_of(instructions.display),
        units_of(instructions.minimum), instructions.is_post_only, fmt::join(order.aliases(), " "));
    if (order.extras) {
        for (const Step& step : order.extras->steps) {
            line += fmt::format(", step {} {} {} {}", count_of(step.due), step.cancels.has_value(),
                                units_of(step.quantity), units_of(step.price));
        }
        const OrderNotes notes = order.notes();
        const Renewal renewal = order.extras->renewal.value_or(Renewal{{-1}});
        line += order.extras->echo + notes.repeated + notes.remark + notes.script_fields;
        line +=
            instructions.auction ? fmt::format(", for {}", index_of(*instructions.auction)) : "";
        line += order.follows_matrices() ? ", standard" : "";
        line += order.is_suspended
                    ? fmt::format(", suspended {}", count_of(order.wakes().value_or(Expiration{})))
                    : "";
        line += order.extras->renewal ? fmt::format(", renewed at {} {}", renewal.filled.units,
                                                    index_of(renewal.last_trade))
                                      : "";
        line +=
            order.extras->costs
                ? fmt::format(", costs {} {} {}", order.costs().fees.to_string(),
                              order.costs().charged.to_string(), order.costs().reserved_at.units)
                : "";
        line += order.pending() != nullptr ? text_of(*order.pending()) : "";
    }
    return line + "\n";
}

// Whether it is closed follows from its hours.
std::string line_of(const Market& market) {
    const MarketState& state = market.state;
    std::string line = fmt::format(
        "market {}: halted {}, held {}, began {}, last {} at {}, up {}", market.instrument.symbol,
        state.is_halted(), state.is_book_held, count_of(state.walk_began.value_or(Expiration{})),
        text_of(market.last_size), text_of(market.last_price), market.has_ticked_up);
    line += fmt::format(", auction {}, shocks {}, candles {}, taken {}, unseen {}",
                        jxtp::text_of(state.auction), jxtp::text_of(state.shocks),
                        jxtp::text_of(market.candles), jxtp::text_of(market.taken),
                        jxtp::text_of(market.unseen));
    for (const HousePlace& place :
         market.has_depth() ? market.house_places() : std::vector<HousePlace>()) {
        line += fmt::format(", {} ahead at {}", units_of(place.size), place.priority);
    }
    for (const HouseOrder& order : market.waiting_house_orders) {
        line += fmt::format(", waiting {} at {}", signed_by(order.side, order.quantity).units,
                            order.price.units);
    }
    return line + "\n";
}

std::string lines_of_account(const Venue& venue, AccountId id) {
    const Account& account = venue.account(id);
    std::string lines = fmt::format("account {}\n", account.name);
    for (const auto& [instrument, position] : venue.positions(id)) {
        if (position.id || !position.is_blank()) {
            lines += fmt::format("position {} of {} in {}: {}, cost {}, cash {}\n",
                                 index_of(position.id.value_or(PositionId{})), account.name,
                                 position.instrument->symbol, position.amount.units,
                                 position.cost.to_string(), position.cash.to_string());
        }
    }
    for (const auto& [currency, cash] : venue.funds(id).cash) {
        if (cash.id != 0 || !cash.reserved.is_zero()) {
            lines += fmt::format("cash {} of {}: {} {}, fees {}, reserved {}, called {}\n", cash.id,
                                 account.name, cash.cash.to_string(), currency,
                                 cash.fees.to_string(), cash.reserved.to_string(), cash.is_called);
        }
    }
    return lines;
}

}  // namespace

State::State(Exchange& exchange) : time(exchange.sequencer().now()) {
    const Venue& venue = exchange.sequencer().venue();
    const Counters& counters = venue.counters();
    lasting = fmt::format("counters: order {}, trade {}, position {}, priority {}, client id {}\n",
                          counters.order, counters.trade, counters.position, counters.priority,
                          counters.client_id);
    lasting += fmt::format("so far: plans {}, cash {}, entries {}\n", counters.plan,
                           counters.cash_account, counters.ledger_entry);
    for (const auto& [key, plan] : exchange.sequencer().desk().plans()) {
        lasting += line_of(plan);
    }
    for (const auto& [id, session] : exchange.fix_sessions().all()) {
        fix::Numbers numbers = session.numbers;
        numbers.next_out += session.overtaken.empty() ? 0 : 1;  // a start numbers it
        if (numbers.next_in > 1 || numbers.next_out > 1 || session.executions > 0) {
            lasting += fmt::format("FIX session {}: in {}, out {}, executions {}\n", id,
                                   numbers.next_in, numbers.next_out, session.executions);
        }
    }
    for (const Market& market : venue.markets()) {
        lasting += line_of(market);
    }
    for (std::size_t index = 0; index < venue.account_count(); ++index) {
        lasting += lines_of_account(venue, static_cast<AccountId>(index));
    }
    add_orders(venue);
}

void State::add_orders(const Venue& venue) {
    std::map<std::tuple<InstrumentId, std::size_t, Side, Price>, const Order*> fronts;
    const auto note_front = [&](const Order& order) {
        if (order.level != nullptr) {
            fronts.emplace(
                std::tuple(order.instrument().id, is_gathered(order) ? gathering_of(order) + 1 : 0,
                           order.side, order.level->price),
                order.level->first);
        }
    };
    for (std::size_t index = 1; index < venue.account_count(); ++index) {
        for (const Order* order : venue.orders().open_orders(static_cast<AccountId>(index))) {
            lasting += line_of(*order);
            note_front(*order);
        }
    }
    for (const Market& market : venue.markets()) {
        for (const HouseOrder& order : market.house.all()) {
            note_front(*market.house.last_part_of(order.id));
        }
    }
    for (const auto& [place, first] : fronts) {
        add_queue(*first, venue.market(std::get<InstrumentId>(place)));
    }
}

void State::add_queue(const Order& first, const Market& market) {
    const std::string name =
        fmt::format("{} {} {} at {}", market.instrument.symbol,
                    is_gathered(first) ? gathering_of(first) + 1 : 0,
                    side_names.at(index_of(first.side)), first.level->price.units);
    std::string staying;
    for (const Order* order = &first; order != nullptr; order = order->behind) {
        const bool is_house = index_of(order->account().id) == 0;
        const bool is_moving = is_house && !market.state.is_frozen();
        // With what is left in its name, an iceberg's next part counts as another order.
        const std::string& entry = queues[name].emplace_back(
            is_moving ? fmt::format("{} {}", moving_house, index_of(order->id))
                      : fmt::format("{} {} with {}", order->account().name, index_of(order->id),
                                    order->unfilled().units));
        staying += is_moving ? "" : ", " + entry;
    }
    if (!staying.empty()) {
        lasting += fmt::format("queue {}{}\n", name, staying);
    }
}

std::optional<std::string> State::queue_upset_in(const State& later) const {
    // At a later time the house may have taken a step, which puts it behind.
    const auto part_of = [&](Queue queue, const Queue& other) {
        std::erase_if(queue, [&](const std::string& entry) {
            return std::ranges::count(other, entry) == 0 ||
                   (time != later.time && entry.starts_with(moving_house));
        });
        // The parts of a recorded level come back as one, unless a client stands between them.
        queue.erase(std::ranges::unique(queue).begin(), queue.end());
        return queue;
    };
    for (const auto& [name, before] : queues) {
        const auto after = later.queues.find(name);
        if (after != later.queues.end() &&
            part_of(before, after->second) != part_of(after->second, before)) {
            return fmt::format("{} was [{}], and is [{}]", name, fmt::join(before, ", "),
                               fmt::join(after->second, ", "));
        }
    }
    return std::nullopt;
}

std::string difference(const State& expected, const State& found) {
    std::string lines;
    const auto add = [&](const State& one, const State& other, std::string_view label) {
        for (const std::string_view line : split(one.lasting, '\n')) {
            if (other.lasting.find(fmt::format("{}\n", line)) == std::string::npos) {
                lines += fmt::format("\n  {} {}", label, line);
            }
        }
    };
    add(expected, found, "committed:");
    add(found, expected, "recovered:");
    return lines;
}

}  // namespace jxtp::simulation
