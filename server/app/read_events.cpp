#include "server/app/read_events.hpp"

#include "matching/values/calendar.hpp"

namespace jxtp {
namespace {

constexpr std::string_view wanted_call =
    R"(a route that changes something, such as "POST /api/shock")";

// Without a method it is POST. Nothing in it is percent-encoded.
HttpRequest read_call(const Node& call) {
    const std::string_view text = trimmed(call.string(wanted_call));
    const std::size_t slash = std::min(text.find('/'), text.size());
    const std::size_t mark = std::min(text.find('?', slash), text.size());
    HttpRequest request;
    request.method = slash > 0 ? trimmed(text.substr(0, slash)) : "POST";
    if (request.method != "POST" && request.method != "PUT" && request.method != "DELETE") {
        call.refuse_value(wanted_call);
    }
    for (const std::string_view segment : split(text.substr(slash, mark - slash), '/')) {
        request.path.emplace_back(segment);
    }
    for (const std::string_view pair : split(text.substr(std::min(mark + 1, text.size())), '&')) {
        const std::string_view key = pair.substr(0, pair.find('='));
        request.query.emplace_back(key, pair.substr(std::min(key.size() + 1, pair.size())));
    }
    return request;
}

}  // namespace

TimedCall read_event(const Node& table) {
    constexpr std::array<std::string_view, 4> keys{"at", "after_ms", "call", "body"};
    constexpr std::chrono::milliseconds latest = std::chrono::years(100);
    table.allow_only(keys);
    const Node& call = table.require("call", wanted_call);
    TimedCall event{.at = {}, .request = read_call(call), .call = call.text, .place = call.place};
    if (const Node* body = table.find("body")) {
        if (body->kind != Node::Kind::table) {
            body->refuse_value("a table with the keys of the call's JSON");
        }
        event.request.body = to_json(*body);
        const Node* name = body->find("name");
        if (name != nullptr && call.text.ends_with("/snapshots")) {
            event.saves = name->text;
        }
    }
    if (const Node* at = table.find("at")) {
        const std::optional<Timestamp> time = parse_iso8601(at->text);
        if (!time) {
            at->refuse_value(R"(an exchange time such as "2024-01-02T14:30:00Z")");
        }
        if (table.find("after_ms") != nullptr) {
            at->refuse("at and after_ms exclude each other");
        }
        event.at = whole_milliseconds(*time);
        return event;
    }
    // A reset plans such events again, so one at once would never end.
    event.rewinds = call.text.find("/reset") != std::string::npos ||
                    call.text.find("/restore") != std::string::npos;
    event.after = std::chrono::milliseconds(
        table.require("after_ms", "milliseconds from the markets' beginning, unless at is given")
            .integer(event.rewinds ? 1 : 0, latest.count()));
    return event;
}

}  // namespace jxtp
