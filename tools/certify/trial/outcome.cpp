#include "tools/certify/trial/outcome.hpp"

#include "matching/values/types.hpp"

namespace jxtp::certify {
namespace {

constexpr std::array<std::string_view, 4> lane_names{"instruction", "from_client", "to_client",
                                                     "connection"};

void write_text(JsonWriter& json, std::string_view key, const std::string& text) {
    if (!text.empty()) {
        json.key(key).string(text);
    }
}

void write_list(JsonWriter& json, std::string_view key, const auto& items, const auto& write) {
    if (!items.empty()) {
        json.key(key).begin_array();
        std::ranges::for_each(items, write);
        json.end_array();
    }
}

std::string text_in(const Node& table, std::string_view key) {
    const Node* node = table.find(key);
    return node != nullptr ? node->text : "";
}

std::vector<std::string> texts_in(const Node& table, std::string_view key) {
    std::vector<std::string> texts;
    if (const Node* list = table.find(key)) {
        std::ranges::transform(list->children, std::back_inserter(texts), &Node::text);
    }
    return texts;
}

}  // namespace

void write_outcome(JsonWriter& json, const Outcome& outcome) {
    const auto write_string = [&](const std::string& text) { json.string(text); };
    json.begin_object().key("name").string(outcome.name).key("about").string(outcome.about);
    json.key("status").string(status_names.at(index_of(outcome.status)));
    json.key("ms").number(outcome.ms).key("steps").number(outcome.steps);
    write_text(json, "code", outcome.code);
    write_text(json, "cause", outcome.cause);
    write_list(json, "happened", outcome.happened, write_string);
    write_list(json, "differences", outcome.differences, [&](const Disagreement& each) {
        json.begin_object().key("subject").string(each.subject).key("client").string(each.client);
        json.key("exchange").string(each.exchange).end_object();
    });
    write_list(json, "messages", outcome.messages, [&](const Line& line) {
        json.begin_object().key("ms").number(line.ms);
        json.key("lane").string(lane_names.at(index_of(line.lane)));
        json.key("summary").string(line.summary);
        write_text(json, "fault", line.fault);
        write_text(json, "text", line.text);
        json.end_object();
    });
    write_list(json, "warnings", outcome.warnings, write_string);
    write_list(json, "log", outcome.log, write_string);
    write_text(json, "file", outcome.file);
    json.end_object();
}

Outcome read_outcome(const Node& table) {
    Outcome outcome{
        .name = text_in(table, "name"),
        .about = text_in(table, "about"),
        .status = table.require("status", "a status").choice<Outcome::Status>(status_names),
        .ms = table.integer_or("ms", 0, INT64_MAX, 0),
        .steps = table.integer_or("steps", 0, INT64_MAX, 0),
        .code = text_in(table, "code"),
        .cause = text_in(table, "cause"),
        .happened = texts_in(table, "happened"),
        .warnings = texts_in(table, "warnings"),
        .log = texts_in(table, "log")};
    for (const Node& each : table.tables("differences")) {
        outcome.differences.push_back(
            {text_in(each, "subject"), text_in(each, "client"), text_in(each, "exchange")});
    }
    for (const Node& each : table.tables("messages")) {
        outcome.messages.push_back({each.integer_or("ms", INT64_MIN, INT64_MAX, 0),
                                    each.require("lane", "a lane").choice<Lane>(lane_names),
                                    text_in(each, "summary"), text_in(each, "fault"),
                                    text_in(each, "text")});
    }
    return outcome;
}

std::string in_seconds(std::chrono::milliseconds time) {
    return Decimal{time.count(), 3}.to_string() + (time.count() == 1000 ? " second" : " seconds");
}

}  // namespace jxtp::certify
