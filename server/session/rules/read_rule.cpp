#include "server/session/rules/read_rule.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

using std::chrono::milliseconds;
using Text = std::string_view;

constexpr std::int64_t max_parts = 1000;
constexpr std::int64_t max_script_delay_ms = 366LL * 86'400'000;
constexpr std::int64_t max_wire_delay_ms = 3'600'000;
constexpr std::size_t max_reason_characters = 1000;
constexpr int percent_decimals = 4;
constexpr std::int64_t hundred_percent = 1'000'000;

Decimal read_size(const Node& node) {
    constexpr Text wanted =
        "a decimal from 0 up, with at most 12 decimals (side tells a sale from a purchase)";
    const Decimal value = node.decimal(wanted);
    if (value.mantissa < 0 || !value.mantissa_at(max_grid_decimals)) {
        node.refuse_value(wanted);
    }
    return value;
}

DecimalRange read_range(const Node& node) {
    constexpr std::array<Text, 2> keys{"min", "max"};
    if (node.kind != Node::Kind::table) {
        return {read_size(node), read_size(node)};
    }
    node.allow_only(keys);
    const DecimalRange range{node.optional("min", read_size), node.optional("max", read_size)};
    const bool is_empty =
        range.min && range.max &&
        range.min->mantissa_at(max_grid_decimals) > range.max->mantissa_at(max_grid_decimals);
    if (is_empty || node.children.empty()) {
        node.refuse_value("a decimal, or a table with min, max or both, and min no more than max");
    }
    return range;
}

// Refuses a type of message that the action can do nothing with.
MessageType read_type(const Node& node, Action action) {
    Names types = message_type_names;
    if (action == Action::hold || action == Action::cancel) {
        types = types.first(index_of(MessageType::order) + 1);
    } else if (action == Action::fill) {
        types = types.first(index_of(MessageType::amend) + 1);
    } else if (is_revision(action)) {
        types = types.subspan(index_of(MessageType::trade), 1);
    } else if (action == Action::resend_request) {
        types = types.first(index_of(MessageType::auth));
    } else if (!is_wire_fault(action)) {
        types = types.first(index_of(MessageType::hello));
    }
    const auto type = node.choice<MessageType>(message_type_names);
    if (!enumerator_named<std::size_t>(node.text, types)) {
        node.refuse_value(
            fmt::format("{}, for the action {}", one_of(types), action_names.at(index_of(action))));
    }
    return type;
}

Conditions read_conditions(const Node& table, Action action) {
    constexpr std::array<Text, 8> keys{"type", "account", "protocol", "instrument",
                                       "side", "mode",    "amount",   "price"};
    table.allow_only(keys);
    Conditions when;
    if (const Node* type = table.find("type")) {
        for (const Node& each : type->one_or_more()) {
            when.types.set(index_of(read_type(each, action)));
        }
    } else {
        // A scripted fate is for orders alone.
        const bool is_script = action >= Action::hold && action <= Action::cancel;
        when.types.set(index_of(MessageType::order));
        when.types.set(index_of(MessageType::cancel), !is_script);
        when.types.set(index_of(MessageType::amend), !is_script);
    }
    const auto name = [](const Node& node) { return read_name(node); };
    when.account = table.optional("account", name);
    when.instrument = table.optional("instrument", name);
    when.protocol = table.optional_choice<Protocol>("protocol", protocol_names);
    if (action >= Action::bad_checksum) {
        if (when.protocol == Protocol::jxtp) {
            table.find("protocol")->refuse_value("fix, since JXTP has no such fault");
        }
        when.protocol = Protocol::fix;
    }
    when.side = table.optional_choice<Side>("side", side_names);
    when.mode = table.optional_choice<Mode>("mode", mode_names);
    when.amount = table.optional("amount", read_range);
    when.price = table.optional("price", read_range);
    return when;
}

milliseconds read_script_delay(const Node& table, milliseconds otherwise) {
    return milliseconds(table.integer_or("delay_ms", 0, max_script_delay_ms, otherwise.count()));
}

Decimal read_positive(const Node& node) {
    constexpr Text wanted = "a positive decimal";
    const Decimal value = node.decimal(wanted);
    if (value.mantissa <= 0) {
        node.refuse_value(wanted);
    }
    return value;
}

// "25%" is a share of the order, and anything else an amount.
void read_part_size(const Node& node, const Instrument* instrument, Part& part) {
    if (!node.text.ends_with('%')) {
        part.amount = read_positive(node);
        if (instrument != nullptr) {
            node.accept(instrument->to_quantity(*part.amount, node.path));
        }
        return;
    }
    const Result<Decimal> percent =
        Decimal::parse(trimmed(Text(node.text).substr(0, node.text.size() - 1)));
    const Int128 share = percent ? percent->mantissa_at(percent_decimals).value_or(0) : 0;
    if (share <= 0 || share > hundred_percent) {
        node.refuse_value(R"(an amount, or a share from "0.0001%" to "100%")");
    }
    part.share = static_cast<std::int64_t>(share);
}

Part read_part(const Node& node, const Instrument* instrument, const Part& common) {
    constexpr std::array<Text, 3> keys{"amount", "price", "delay_ms"};
    Part part = common;
    if (node.kind != Node::Kind::table) {
        read_part_size(node, instrument, part);
        return part;
    }
    node.allow_only(keys);
    part = read_fill(node, instrument);
    part.price = part.price ? part.price : common.price;
    part.delay = read_script_delay(node, common.delay);
    return part;
}

Script read_fill_script(const Node& table, const Instrument* instrument) {
    constexpr std::array<Text, 2> rest_names{"hold", "cancel"};
    Part common = read_fill(table, instrument);
    common.delay = read_script_delay(table, {});
    Script script{.parts = {common}, .shares = hundred_percent};
    if (const Node* parts = table.find("parts")) {
        if (const Node* amount = table.find("amount")) {
            amount->refuse(fmt::format("{} and {} exclude each other", amount->path, parts->path));
        }
        script.parts.clear();
        if (parts->kind != Node::Kind::array) {
            script.shares = parts->integer(1, max_parts);
            common.share = 1;
            script.parts.resize(static_cast<std::size_t>(script.shares), common);
        } else if (parts->children.empty() || std::ssize(parts->children) > max_parts) {
            parts->refuse_value(fmt::format("a count, or a list of 1 to {} parts", max_parts));
        }
        for (const Node& part : parts->children) {
            script.parts.push_back(read_part(part, instrument, common));
        }
    }
    if (table.optional_choice<bool>("rest", rest_names).value_or(false)) {
        script.cancel_after = milliseconds{};
    }
    return script;
}

void read_wire_delay(const Node& node, Effect& effect) {
    constexpr std::array<Text, 2> keys{"min", "max"};
    constexpr Text wanted = "a number of milliseconds";
    const bool is_range = node.kind == Node::Kind::table;
    if (is_range) {
        node.allow_only(keys);
    }
    const std::int64_t min =
        (is_range ? node.require("min", wanted) : node).integer(0, max_wire_delay_ms);
    effect.min_delay = milliseconds(min);
    effect.max_delay = milliseconds(
        (is_range ? node.require("max", wanted) : node).integer(min, max_wire_delay_ms));
}

std::vector<Text> keys_of(Action action) {
    switch (action) {
        case Action::reject: return {"action", "code", "reason"};
        case Action::fill: return {"action", "amount", "parts", "price", "delay_ms", "rest"};
        case Action::cancel:
        case Action::delay: return {"action", "delay_ms"};
        case Action::duplicate:
        case Action::low_seq:
        case Action::gap: return {"action", "count"};
        case Action::split: return {"action", "bytes", "delay_ms"};
        case Action::disconnect: return {"action", "at"};
        case Action::correct: return {"action", "price"};
        case Action::stale_time:
        case Action::silence: return {"action", "duration_ms"};
        default: return {"action"};
    }
}

Effect read_effect(const Node& table, Action action, const Instrument* instrument) {
    constexpr std::array<Text, 2> at_names{"after", "before"};
    table.allow_only(keys_of(action));
    Effect effect;
    effect.action = action;
    effect.refusal = read_refusal(table, {Code::by_rule, "rejected by a rule"});
    effect.count = table.integer_or("count", 1, action == Action::duplicate ? 100 : 1'000'000, 1);
    effect.is_before = table.optional_choice<bool>("at", at_names).value_or(false);
    effect.duration = table.optional("duration_ms", [](const Node& node) {
        return milliseconds(node.integer(1, max_script_delay_ms));
    });
    if (action == Action::fill) {
        effect.script = read_fill_script(table, instrument);
    } else if (action == Action::cancel) {
        effect.script.cancel_after = read_script_delay(table, {});
    } else if (action == Action::correct) {
        static_cast<void>(table.require("price", "the price that the trade should have had"));
        effect.corrected_price = read_fill(table, instrument).price;
    } else if (action == Action::delay) {
        read_wire_delay(table.require("delay_ms", "milliseconds, or a table with min and max"),
                        effect);
    } else if (action == Action::split) {
        effect.count = table.integer_or("bytes", 1, 1'000'000, 1);
        effect.min_delay = effect.max_delay =
            milliseconds(table.integer_or("delay_ms", 0, max_wire_delay_ms, 1));
    }
    return effect;
}

std::uint64_t read_chance(const Node& node) {
    constexpr Text wanted = "a decimal from 0 to 1";
    const Decimal value = node.decimal(wanted);
    // A client may well send 0.3333333333333333, so spare decimals are dropped.
    const int spare = std::max(value.scale - Rule::chance_decimals, 0);
    const Decimal cut{value.mantissa / power_of_ten(spare), value.scale - spare};
    const Int128 chance = cut.mantissa_at(Rule::chance_decimals).value_or(-1);
    if (value.mantissa < 0 || chance < 0 || chance > Rule::certain_chance) {
        node.refuse_value(wanted);
    }
    return static_cast<std::uint64_t>(chance);
}

void refuse_late_fill(const Rule& rule, const Node& then) {
    const bool races = rule.when.types.test(index_of(MessageType::cancel)) ||
                       rule.when.types.test(index_of(MessageType::amend));
    for (const Part& part : rule.then.script.parts) {
        if (races && part.delay.count() > 0) {
            then.refuse(fmt::format(
                "{}.delay_ms must be 0 in a fill that meets a cancel or an amend", then.path));
        }
    }
}

}  // namespace

Refusal read_refusal(const Node& table, Refusal refusal) {
    refusal.code = static_cast<Code>(
        table.integer_or("code", 1, UINT16_MAX, static_cast<std::int64_t>(refusal.code)));
    if (const Node* reason = table.find("reason")) {
        constexpr Text wanted = "text of 1 to 1000 characters";
        refusal.reason = reason->string(wanted);
        if (refusal.reason.empty() || character_count(refusal.reason) > max_reason_characters) {
            reason->refuse_value(wanted);
        }
    }
    return refusal;
}

Part read_fill(const Node& table, const Instrument* instrument) {
    Part part;
    if (const Node* amount = table.find("amount")) {
        read_part_size(*amount, instrument, part);
    }
    if (const Node* price = table.find("price")) {
        part.price = read_positive(*price);
        if (instrument != nullptr) {
            price->accept(instrument->to_price(*part.price, price->path));
        }
    }
    return part;
}

Rule read_rule(const Node& table, const InstrumentLookup& instruments) {
    constexpr std::array<Text, 6> keys{"name", "when", "then", "times", "skip", "probability"};
    table.allow_only(keys);
    if (const Node* name = table.find("name")) {
        static_cast<void>(read_name(*name));
    }
    const Node& then = table.require("then", "a table with an action");
    const auto action = then.require("action", one_of(action_names)).choice<Action>(action_names);

    Rule rule;
    const Node* when = table.find("when");
    const Node anything;
    rule.when = read_conditions(when != nullptr ? *when : anything, action);
    rule.then = read_effect(then, action,
                            rule.when.instrument ? instruments(*rule.when.instrument) : nullptr);
    refuse_late_fill(rule, then);
    rule.times =
        table.optional("times", [](const Node& node) { return node.integer(1, INT32_MAX); });
    rule.skip = table.integer_or("skip", 0, INT32_MAX, 0);
    rule.chance = table.optional("probability", read_chance).value_or(Rule::certain_chance);
    rule.definition = to_json(table);
    return rule;
}

Rule read_proxy_rule(const Node& table) {
    Rule rule = read_rule(table, [](Text /*symbol*/) -> const Instrument* { return nullptr; });
    if (!is_wire_fault(rule.then.action) && rule.then.action != Action::ignore) {
        table.require("then", "")
            .require("action", "")
            .refuse_value("ignore or a wire fault, since a proxy has no books");
    }
    return rule;
}

}  // namespace jxtp
