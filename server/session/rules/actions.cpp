#include "server/session/rules/actions.hpp"

#include <algorithm>
#include <array>

#include "server/session/rules/read_outcome.hpp"

namespace jxtp {
namespace {

using std::chrono::milliseconds;
using Text = std::string_view;
using Grid = const Instrument*;
using Desks = DeskAction::Kind;
using enum Action::Kind;

constexpr std::int64_t max_wire_delay_ms = 3'600'000;

constexpr MessageTypes types_up_to(MessageType last) {
    return {(2ULL << index_of(last)) - 1};
}

constexpr MessageTypes orders = types_up_to(MessageType::order);
constexpr MessageTypes trading = types_up_to(MessageType::amend);
constexpr MessageTypes from_client = types_up_to(MessageType::auth);
constexpr MessageTypes any_type = types_up_to(MessageType::beat);
constexpr MessageTypes trades{1ULL << index_of(MessageType::trade)};
constexpr MessageTypes trading_and_trades{(1ULL << index_of(MessageType::order)) |
                                          (1ULL << index_of(MessageType::amend)) |
                                          (1ULL << index_of(MessageType::trade))};

constexpr milliseconds usual_overtaking{2000};

bool is_above_session(const Node& table) {
    constexpr std::array<Text, 2> levels{"session", "application"};
    return table.optional_choice<bool>("level", levels).value_or(false);
}

std::int64_t read_count(const Node& table, std::int64_t most = 1'000'000) {
    return table.integer_or("count", 1, most, 1);
}

milliseconds read_duration(const Node& table, milliseconds otherwise) {
    return milliseconds(table.integer_or("duration_ms", 1, max_script_delay_ms, otherwise.count()));
}

void read_wire_delay(const Node& node, Delivery& delivery) {
    constexpr std::array<Text, 2> keys{"min", "max"};
    constexpr Text wanted = "a number of milliseconds";
    const bool is_range = node.kind == Node::Kind::table;
    if (is_range) {
        node.allow_only(keys);
    }
    const std::int64_t min =
        (is_range ? node.require("min", wanted) : node).integer(0, max_wire_delay_ms);
    delivery.min_delay = milliseconds(min);
    delivery.max_delay = milliseconds(
        (is_range ? node.require("max", wanted) : node).integer(min, max_wire_delay_ms));
}

using ActionReader = decltype(Action::read);

constexpr Action scripted(Text name, Text keys, MessageTypes types, ActionReader read) {
    return {name, outcome, keys, types, orders, false, false, read};
}

constexpr Action revising(Text name, Text keys, ActionReader read) {
    return {name, outcome, keys, trades, trades, false, false, read};
}

constexpr Action following(Text name, Text keys, ActionReader read) {
    return {name, outcome, keys, trading_and_trades, orders, false, false, read};
}

constexpr Action pending(Text name, Text keys, ActionReader read) {
    return {name, outcome, keys, trading, trading, false, false, read};
}

constexpr Action fault(Text name, Text keys, ActionReader read) {
    return {name, wire_fault, keys, any_type, trading, false, true, read};
}

constexpr Action fix_fault(Text name, Text keys, ActionReader read, MessageTypes types = any_type) {
    return {name, wire_fault, keys, types, trading, true, true, read};
}

using KeyKind = ActionKey::Kind;

constexpr std::array all_keys{
    ActionKey{"code", KeyKind::integer, "Code", "16"},
    ActionKey{"reason", KeyKind::text, "Reason"},
    ActionKey{"amount", KeyKind::size, "Amount", "all, or 50%"},
    ActionKey{"parts", KeyKind::parts, "Parts", "3, or 25%, 100"},
    ActionKey{"price", KeyKind::decimal, "Price", "the order's"},
    ActionKey{"delay_ms", KeyKind::delay, "Delay (ms)"},
    ActionKey{"rest", KeyKind::choice, "The rest", "", "hold:stays held,cancel:is cancelled"},
    ActionKey{"count", KeyKind::integer, "Count", "1"},
    ActionKey{"bytes", KeyKind::integer, "Bytes a piece", "1"},
    ActionKey{"at", KeyKind::choice, "At", "", "after:after,before:before"},
    ActionKey{"duration_ms", KeyKind::integer, "Duration (ms)"},
    ActionKey{"late", KeyKind::flag, "After the cancel"},
    ActionKey{"level", KeyKind::choice, "Level", "", "session:session,application:application"},
    ActionKey{"fields", KeyKind::fields, "Set fields", "30=XTST, -58"},
};

constexpr std::array all_actions{
    Action{"reject", outcome, "code reason fields", from_client, trading, false, false,
           [](const Node& table, Grid, Effect& effect) {
               effect.refusal = read_refusal(table, {Code::by_rule, "rejected by a rule"});
               effect.edits_reply = true;
           }},
    Action{"ignore", outcome, "", from_client, trading, false, true,
           [](const Node&, Grid, Effect& effect) { effect.is_ignored = true; }},
    scripted("hold", "fields", orders,
             [](const Node&, Grid, Effect& effect) {
                 effect.script = Script{};
                 effect.edits_reply = true;
             }),
    scripted("fill", "amount parts price delay_ms rest late fields", trading,
             [](const Node& table, Grid grid, Effect& effect) {
                 if (table.flag("late")) {
                     effect.follow_up = read_late_fill(table, grid);
                 } else {
                     effect.script = read_fill_script(table, grid);
                 }
             }),
    scripted(
        "cancel", "delay_ms reason fields", orders,
        [](const Node& table, Grid, Effect& effect) { effect.script = read_cancel_script(table); }),
    revising("bust", "delay_ms fields",
             [](const Node& table, Grid grid, Effect& effect) {
                 effect.follow_up = read_follow_up(Desks::bust, table, grid);
             }),
    revising("correct", "price amount delay_ms fields",
             [](const Node& table, Grid grid, Effect& effect) {
                 require_new_terms(table, "that the trade should have had");
                 effect.follow_up = read_follow_up(Desks::correct, table, grid);
             }),
    pending("pend", "delay_ms fields",
            [](const Node& table, Grid grid, Effect& effect) {
                const FollowUp acceptance = read_follow_up(Desks::accept, table, grid);
                const bool is_timed = table.find("delay_ms") != nullptr;
                effect.pause =
                    is_timed && acceptance.delay.count() == 0 ? Pause::brief : Pause::lasting;
                effect.follow_up =
                    acceptance.delay.count() > 0 ? std::optional(acceptance) : std::nullopt;
                effect.edits_reply = true;
            }),
    pending("refuse", "code reason delay_ms fields",
            [](const Node& table, Grid grid, Effect& effect) {
                const Refusal refusal = read_refusal(table, {Code::by_rule, "refused by a rule"});
                FollowUp& later =
                    effect.follow_up.emplace(read_follow_up(Desks::refuse, table, grid));
                later.action.code = refusal.code;
                later.action.reason = refusal.reason;
                effect.pause = Pause::lasting;
            }),
    following("restate", "amount price delay_ms fields",
              [](const Node& table, Grid grid, Effect& effect) {
                  require_new_terms(table, "that the order is to have");
                  effect.follow_up = read_follow_up(Desks::restate, table, grid);
              }),
    following("done_for_day", "delay_ms fields",
              [](const Node& table, Grid grid, Effect& effect) {
                  effect.follow_up = read_follow_up(Desks::done_for_day, table, grid);
              }),
    fault("edit", "fields",
          [](const Node& table, Grid, Effect&) {
              static_cast<void>(
                  table.require("fields", "a table of FIX tags or JXTP keys, with their values"));
          }),
    fault("delay", "delay_ms fields",
          [](const Node& table, Grid, Effect& effect) {
              read_wire_delay(
                  table.require("delay_ms", "milliseconds, or a table with min and max"),
                  effect.delivery);
          }),
    fault("drop", "", [](const Node&, Grid, Effect& effect) { effect.delivery.is_lost = true; }),
    fault("duplicate", "count level fields",
          [](const Node& table, Grid, Effect& effect) {
              (is_above_session(table) ? effect.repeats : effect.spoiling.copies) =
                  read_count(table, 100);
          }),
    fault("reorder", "level duration_ms fields",
          [](const Node& table, Grid, Effect& effect) {
              if (is_above_session(table)) {
                  effect.overtaken_within = read_duration(table, usual_overtaking);
              } else if (const Node* duration = table.find("duration_ms")) {
                  duration->refuse(duration->path + R"( needs the level "application")");
              } else {
                  effect.delivery.is_overtaken = true;
              }
          }),
    fault("garble", "", [](const Node&, Grid, Effect& effect) { effect.spoiling.garbles = true; }),
    fault("split", "bytes delay_ms fields",
          [](const Node& table, Grid, Effect& effect) {
              Delivery& delivery = effect.delivery;
              delivery.piece_bytes = table.integer_or("bytes", 1, 1'000'000, 1);
              delivery.min_delay = delivery.max_delay =
                  milliseconds(table.integer_or("delay_ms", 0, max_wire_delay_ms, 1));
          }),
    fault("gap", "count fields",
          [](const Node& table, Grid, Effect& effect) {
              effect.spoiling.skipped_numbers = read_count(table);
          }),
    fault("disconnect", "at",
          [](const Node& table, Grid, Effect& effect) {
              constexpr std::array<Text, 2> names{"after", "before"};
              effect.delivery.ends_connection = true;
              effect.is_ignored = effect.delivery.is_lost =
                  table.optional_choice<bool>("at", names).value_or(false);
          }),
    fault("silence", "duration_ms",
          [](const Node& table, Grid, Effect& effect) {
              effect.delivery.is_lost = true;
              effect.delivery.silence = read_duration(table, milliseconds::max());
          }),
    fix_fault("bad_checksum", "",
              [](const Node&, Grid, Effect& effect) { effect.spoiling.checksum_error = 1; }),
    fix_fault("bad_amounts", "",
              [](const Node&, Grid, Effect& effect) {
                  effect.spoiling.checksum_error = 1;
                  effect.spoiling.alters_amounts = true;
              }),
    // Too short a length spoils this message alone, where too long a one would take the next along.
    fix_fault("bad_length", "",
              [](const Node&, Grid, Effect& effect) { effect.spoiling.length_error = -1; }),
    fix_fault("stale_time", "duration_ms",
              [](const Node& table, Grid, Effect& effect) {
                  effect.spoiling.staleness = read_duration(table, std::chrono::minutes(10));
              }),
    fix_fault("low_seq", "count",
              [](const Node& table, Grid, Effect& effect) {
                  effect.spoiling.lowered_number = read_count(table);
              }),
    fix_fault(
        "resend_request", "",
        [](const Node&, Grid, Effect& effect) { effect.is_asked_for_again = true; },
        types_up_to(MessageType::unsubscribe)),
};

}  // namespace

DeskAction FollowUp::action_for(const Instrument& instrument, Quantity size) const {
    DeskAction own = action;
    if (share > 0) {
        const Int128 lot = instrument.lot.mantissa;
        own.amount = {std::max<Int128>(size.units / lot * share / hundred_percent, 1) * lot,
                      instrument.lot.scale};
    }
    return own;
}

std::vector<ActionKey> keys_of(const Action& action) {
    std::vector<ActionKey> keys;
    for (const Text name : split(action.keys, ' ')) {
        const auto* key = std::ranges::find(all_keys, name, &ActionKey::name);
        keys.push_back(key != all_keys.end() ? *key : ActionKey{name, KeyKind::text, name});
    }
    return keys;
}

std::span<const Action> actions() {
    return all_actions;
}

std::vector<std::string_view> action_names() {
    std::vector<std::string_view> names;
    names.reserve(all_actions.size());
    for (const Action& action : all_actions) {
        names.push_back(action.name);
    }
    return names;
}

}  // namespace jxtp
