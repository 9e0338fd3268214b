#include "server/session/rules/actions.hpp"

#include <algorithm>
#include <array>

#include "server/session/rules/read_outcome.hpp"

namespace jxtp {
namespace {

using std::chrono::milliseconds;
using Text = std::string_view;
using Grid = const Instrument*;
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
    return {name, revision, keys, trades, trades, false, false, read};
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
    ActionKey{"amount", KeyKind::size, "Fill amount", "all"},
    ActionKey{"parts", KeyKind::parts, "Parts", "3, or 25%, 100"},
    ActionKey{"price", KeyKind::decimal, "Fill price", "the order's"},
    ActionKey{"delay_ms", KeyKind::delay, "Delay (ms)"},
    ActionKey{"rest", KeyKind::choice, "The rest", "", "hold:stays held,cancel:is cancelled"},
    ActionKey{"count", KeyKind::integer, "Count", "1"},
    ActionKey{"bytes", KeyKind::integer, "Bytes a piece", "1"},
    ActionKey{"at", KeyKind::choice, "At", "", "after:after,before:before"},
    ActionKey{"duration_ms", KeyKind::integer, "Duration (ms)"},
};

constexpr std::array all_actions{
    Action{"reject", outcome, "code reason", from_client, trading, false, false,
           [](const Node& table, Grid, Effect& effect) {
               effect.refusal = read_refusal(table, {Code::by_rule, "rejected by a rule"});
           }},
    Action{"ignore", outcome, "", from_client, trading, false, true,
           [](const Node&, Grid, Effect& effect) { effect.is_ignored = true; }},
    scripted("hold", "", orders,
             [](const Node&, Grid, Effect& effect) { effect.script = Script{}; }),
    scripted("fill", "amount parts price delay_ms rest", trading,
             [](const Node& table, Grid grid, Effect& effect) {
                 effect.script = read_fill_script(table, grid);
             }),
    scripted("cancel", "delay_ms", orders,
             [](const Node& table, Grid, Effect& effect) {
                 effect.script = Script{.cancel_after = read_script_delay(table, {})};
             }),
    revising("bust", "", [](const Node&, Grid, Effect&) {}),
    revising("correct", "price",
             [](const Node& table, Grid grid, Effect& effect) {
                 static_cast<void>(
                     table.require("price", "the price that the trade should have had"));
                 effect.corrected_price = read_fill(table, grid).price;
             }),
    fault("delay", "delay_ms",
          [](const Node& table, Grid, Effect& effect) {
              read_wire_delay(
                  table.require("delay_ms", "milliseconds, or a table with min and max"),
                  effect.delivery);
          }),
    fault("drop", "", [](const Node&, Grid, Effect& effect) { effect.delivery.is_lost = true; }),
    fault("duplicate", "count",
          [](const Node& table, Grid, Effect& effect) {
              effect.spoiling.copies = read_count(table, 100);
          }),
    fault("reorder", "",
          [](const Node&, Grid, Effect& effect) { effect.delivery.is_overtaken = true; }),
    fault("garble", "", [](const Node&, Grid, Effect& effect) { effect.spoiling.garbles = true; }),
    fault("split", "bytes delay_ms",
          [](const Node& table, Grid, Effect& effect) {
              Delivery& delivery = effect.delivery;
              delivery.piece_bytes = table.integer_or("bytes", 1, 1'000'000, 1);
              delivery.min_delay = delivery.max_delay =
                  milliseconds(table.integer_or("delay_ms", 0, max_wire_delay_ms, 1));
          }),
    fault("gap", "count",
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
