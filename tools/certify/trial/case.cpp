#include "tools/certify/trial/case.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <map>

#include "matching/values/json/writer.hpp"
#include "server/feeds/read_grid.hpp"
#include "server/session/rules/read_rule.hpp"
#include "tools/check/step_file.hpp"
#include "tools/check/variables.hpp"

namespace jxtp::certify {
namespace {

using Text = std::string_view;

constexpr std::array<Text, verb_names.size()> keys_by_verb{
    "ref then",  "ref then amount price trade late reason code fields repeat",
    "",          "",
    "body then", "expect",
    ""};

constexpr std::array<Text, request_kind_names.size()> keys_by_request{
    "instrument amount price mode expiration", "", "amount price"};

Case read_heading(const Node& table) {
    constexpr std::array<Text, 3> keys{"case", "about", "protocol"};
    table.allow_only(keys);
    return {read_name(*table.find("case")),
            table.optional("about", [](const Node& node) { return node.string("a sentence"); })
                .value_or(""),
            table.optional_choice<Protocol>("protocol", protocol_names)};
}

// Follows one case's orders from step to step.
class StepReader {
public:
    StepReader(const InstrumentLookup& instruments, std::optional<Protocol> protocol)
        : instruments_(&instruments), protocol_(protocol) {
        for (const Text name : variable_names) {
            variables_.set(std::string(name), {.kind = Node::Kind::bare, .text = "1"});
        }
    }

    Step read(Node table) {
        Step step{static_cast<Verb>(verb_in(table, verb_names))};
        const Text verb = verb_names.at(index_of(step.verb));
        const Node expanded = variables_.expand(table);
        check(step, expanded, *expanded.find(verb));
        step.is_at_once = table.flag("at_once");
        step.then =
            table.optional("then", [](const Node& node) { return to_json(node); }).value_or("");
        if (!step.then.empty()) {
            static_cast<void>(read_rule(variables_.expand(parse_json(step.rule())), *instruments_));
        }
        std::erase_if(table.children, [&](const Node& child) {
            return child.key == "ref" || child.key == "then" || child.key == "at_once" ||
                   child.key == "note" || (child.key == verb && !step.action.empty());
        });
        step.rest = to_json(table);
        return step;
    }

private:
    void check(Step& step, const Node& table, const Node& subject) {
        std::vector<Text> keys = split(keys_by_verb.at(index_of(step.verb)), ' ');
        keys.insert(keys.end(), {subject.key, "at_once", "note"});
        const auto choose = [&](Names names) {
            const auto index = subject.choice<std::size_t>(names);
            step.action = names[index];
            return index;
        };
        if (step.verb == Verb::instruct) {
            std::ranges::copy(split(keys_by_request.at(choose(request_kind_names)), ' '),
                              std::back_inserter(keys));
        } else if (step.verb == Verb::desk) {
            choose(desk_action_names);
        } else if (step.verb == Verb::exchange) {
            choose(outage_names);
        } else if (step.verb == Verb::rule) {
            static_cast<void>(read_rule(subject, *instruments_));
        } else if (step.verb == Verb::api) {
            check_call(subject);
        } else if (step.verb == Verb::send) {
            check_message(table, subject);
        } else {
            static_cast<void>(subject.integer(1, 600'000));
        }
        table.allow_only(keys);
        if (step.verb <= Verb::desk) {
            step.ref = read_name(table.require("ref", R"(a name for the order, such as "o1")"));
            check_terms(step, table);
        }
    }

    void check_message(const Node& table, const Node& message) const {
        const bool is_fix = message.kind == Node::Kind::string;
        if (!is_fix && message.kind != Node::Kind::table) {
            message.refuse_value(R"(FIX fields such as "35=1|112=a", or a JXTP message)");
        }
        if (protocol_ != (is_fix ? Protocol::fix : Protocol::jxtp)) {
            message.refuse(fmt::format(R"(this message needs a case with "protocol": "{}")",
                                       is_fix ? "fix" : "jxtp"));
        }
        if (const Node* answer = table.find("expect")) {
            static_cast<void>(answer->string(R"(the answer's fields, such as "35=0|112=a")"));
            if (!is_fix) {
                answer->refuse("expect is for FIX, since a JXTP client answers no message");
            }
        }
    }

    void check_terms(const Step& step, const Node& table) {
        const Node& ref = *table.find("ref");
        if (step.is_order() == orders_.contains(step.ref)) {
            ref.refuse_value(step.is_order() ? "a name that no earlier order has"
                                             : "the name of an earlier step's order");
        }
        if (step.is_order()) {
            orders_[step.ref] = read_order(table);
        }
        const auto& [instrument, side] = orders_[step.ref];
        if (const Node* amount = table.find("amount")) {
            const Decimal value = amount->decimal("a decimal");
            amount->accept(instrument->to_quantity(value));
            if (step.verb == Verb::instruct && side_of(value) != side) {
                amount->refuse_value("the order's new total, with the order's sign");
            }
        }
        if (const Node* price = table.find("price")) {
            static_cast<void>(read_price(*price, *instrument));
        }
        if (step.action == "amend" && table.find("price") == nullptr) {
            static_cast<void>(table.require("amount", "the new total, unless there is a price"));
        }
        static_cast<void>(table.integer_or("trade", 1, 1'000'000, 1));
        static_cast<void>(table.integer_or("repeat", 1, 10'000, 1));
    }

    [[nodiscard]] std::pair<const Instrument*, Side> read_order(const Node& table) const {
        const Node& symbol = table.require("instrument", "a symbol");
        const Instrument* instrument = (*instruments_)(symbol.string("a symbol"));
        if (instrument == nullptr) {
            symbol.refuse_value("X, Y, Z, COIN, or an instrument in the file of --config");
        }
        if (table.require("mode", one_of(mode_names)).choice<Mode>(mode_names) == Mode::gtd) {
            static_cast<void>(table.require("expiration", R"(a time such as "${now+60000}")")
                                  .integer(0, INT64_MAX));
        }
        return {
            instrument,
            side_of(
                table.require("amount", "a decimal, negative for a sale").decimal("a decimal"))};
    }

    const InstrumentLookup* instruments_;
    std::optional<Protocol> protocol_;
    Variables variables_;
    std::map<std::string, std::pair<const Instrument*, Side>> orders_;
};

}  // namespace

std::string Step::to_json() const {
    std::string text;
    JsonWriter json(text);
    json.begin_object();
    if (!action.empty()) {
        json.key(verb_names.at(index_of(verb))).string(action);
    }
    if (!ref.empty()) {
        json.key("ref").string(ref);
    }
    if (rest.size() > 2) {
        json.raw(Text(rest).substr(1, rest.size() - 2));
    }
    if (!then.empty()) {
        json.key("then").raw(then);
    }
    if (is_at_once) {
        json.key("at_once").boolean(true);
    }
    json.end_object();
    return text;
}

std::string Step::rule() const {
    constexpr Text reports = R"(["trade","status","reject"])";
    return fmt::format(R"({{"when":{{"type":{}}},"then":{},"times":1}})",
                       verb == Verb::instruct ? json_string(action) : std::string(reports), then);
}

std::string Case::to_text() const {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("case").string(name).key("about").string(about);
    if (protocol) {
        json.key("protocol").string(protocol_names.at(index_of(*protocol)));
    }
    json.end_object();
    for (const Step& step : steps) {
        text += '\n' + step.to_json();
    }
    return text + '\n';
}

std::vector<Case> read_cases(std::string_view text, const std::string& path,
                             const InstrumentLookup& instruments) {
    std::vector<Case> cases;
    StepReader reader(instruments, std::nullopt);
    read_step_file(text, path, [&](Node table, std::size_t /*line*/) {
        if (table.find("case") != nullptr) {
            reader = StepReader(instruments, cases.emplace_back(read_heading(table)).protocol);
            return;
        }
        if (cases.empty()) {
            cases.push_back({std::filesystem::path(path).stem()});
        }
        cases.back().steps.push_back(reader.read(std::move(table)));
    });
    if (cases.empty()) {
        throw SettingsError(fmt::format("{} has no steps", printable(path)));
    }
    return cases;
}

}  // namespace jxtp::certify
