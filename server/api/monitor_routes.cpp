// Who is connected, what they have sent, and what was wrong with it.
#include <fmt/core.h>

#include <algorithm>

#include "server/api/routes.hpp"
#include "server/monitor/traffic_scan.hpp"
#include "server/monitor/upstream_state.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

std::optional<std::int64_t> id_in(const Node& query, Text key) {
    return query.optional(key, [](const Node& node) { return node.integer(1, INT64_MAX); });
}

std::optional<std::string> text_in(const Node& query, Text key) {
    return query.optional(key, [](const Node& node) { return node.text; });
}

bool passes(const auto& wanted, const auto& value) {
    return !wanted || *wanted == value;
}

// In lower case. Each is looked for in every message, so their number is limited.
std::vector<std::string> words_in(const Node& query, Text key, char separator) {
    constexpr std::size_t max_words = 32;
    const std::string text = lower_case(text_in(query, key).value_or(""));
    const std::vector<Text> words = split(text, separator);
    if (words.size() > max_words) {
        query.find(key)->refuse_value(fmt::format("at most {} words", max_words));
    }
    return {words.begin(), words.end()};
}

// "#1" is a connection, and so neither #12 nor a part of some text.
bool has_word(Text search_text, Text word) {
    if (word.starts_with('#') && parse_integer(word.substr(1))) {
        return search_text.substr(0, search_text.find(' ')) == word;
    }
    return search_text.find(word) != Text::npos;
}

class MessageSearch {
public:
    explicit MessageSearch(const Call& call)
        : account_(call.account_in(call.query)),
          session_(id_in(call.query, "session")),
          rule_(id_in(call.query, "rule")),
          protocol_(call.query.optional_choice<Protocol>("protocol", protocol_names)),
          direction_(call.query.optional_choice<Direction>("direction", direction_names)),
          type_(text_in(call.query, "type")),
          order_(text_in(call.query, "order")),
          instrument_(text_in(call.query, "instrument")),
          text_(text_in(call.query, "text").value_or("")),
          words_(words_in(call.query, "search", ' ')),
          skipped_types_(words_in(call.query, "skip_types", ',')) {}

    [[nodiscard]] bool finds(const Message& message, MessageViewer& viewer) const {
        if (!passes(account_, message.account) || !passes(session_, message.session) ||
            !passes(rule_, message.rule) || !passes(protocol_, message.protocol) ||
            !passes(direction_, message.direction) || message.text.find(text_) == Text::npos) {
            return false;
        }
        return has_gist(message, viewer) && has_words(message, viewer);
    }

private:
    [[nodiscard]] bool has_words(const Message& message, MessageViewer& viewer) const {
        const std::string text = words_.empty() ? "" : viewer.search_text(message);
        return std::ranges::all_of(words_, [&](Text word) { return has_word(text, word); });
    }

    [[nodiscard]] bool has_gist(const Message& message, MessageViewer& viewer) const {
        if (!type_ && !order_ && !instrument_ && skipped_types_.empty()) {
            return true;
        }
        const Gist gist = viewer.gist_of(message);
        return equal_ignoring_case(type_.value_or(gist.type), gist.type) &&
               passes(order_, gist.order) && passes(instrument_, gist.instrument) &&
               std::ranges::count(skipped_types_, gist.type) == 0;
    }

    std::optional<AccountId> account_;
    std::optional<std::int64_t> session_;
    std::optional<std::int64_t> rule_;
    std::optional<Protocol> protocol_;
    std::optional<Direction> direction_;
    std::optional<std::string> type_;
    std::optional<std::string> order_;
    std::optional<std::string> instrument_;
    std::string text_;
    std::vector<std::string> words_;
    std::vector<std::string> skipped_types_;
};

// The record moves on between slices, so each message is written as soon as it is found.
class MessageListing {
public:
    explicit MessageListing(const Call& call)
        : search_(call),
          viewer_(call.exchange),
          is_from_end_(call.query.find("last") != nullptr),
          wanted_(call.query.integer_or("last", 1, Page::max_limit, call.page().limit)),
          scan_(call.exchange.traffic, call.page().after,
                call.query.integer_or("before", 1, INT64_MAX, INT64_MAX) - 1, is_from_end_) {}

    std::optional<HttpResponse> slice() {
        const bool has_ended = scan_.go_on(slice_bytes, [this](const Message& message) {
            if (search_.finds(message, viewer_)) {
                found_.push_back(json_object([&](JsonWriter& json) {
                    viewer_.view(json, message, viewer_.gist_of(message));
                }));
            }
            return std::ssize(found_) < wanted_;
        });
        return has_ended ? std::optional(response()) : std::nullopt;
    }

private:
    HttpResponse response() {
        if (is_from_end_) {
            std::ranges::reverse(found_);
        }
        std::size_t size = 3;
        for (const std::string& each : found_) {
            size += each.size() + 1;
        }
        std::string text;
        text.reserve(size);
        JsonWriter json(text);
        json.begin_array();
        for (const std::string& each : found_) {
            json.raw(each);
        }
        json.end_array();
        return json_response(std::move(text));
    }

    MessageSearch search_;
    MessageViewer viewer_;
    bool is_from_end_;
    std::int64_t wanted_;
    TrafficScan scan_;
    std::vector<std::string> found_;
};

}  // namespace

HttpResponse get_sessions(Call& call) {
    const std::optional<AccountId> account = call.account_in(call.query);
    ListWriter list(call.page());
    for (const auto& entry : call.exchange.sessions.all()) {
        const SessionInfo& session = entry.second->info();
        if (passes(account, session.account)) {
            list.add(session.id,
                     [&](JsonWriter& json) { view_session(json, call.venue(), session); });
        }
    }
    return list.response();
}

HttpResponse delete_session(Call& call) {
    const auto& sessions = call.exchange.sessions.all();
    const auto found = sessions.find(parse_integer(call.parameter.text).value_or(0));
    if (found == sessions.end()) {
        return problem(
            404, fmt::format("there is no session with the id {}", in_quotes(call.parameter.text)),
            "id");
    }
    found->second->drop();
    return {204};
}

HttpResponse get_messages(Call& call) {
    return sliced_response(
        call, [listing = std::make_shared<MessageListing>(call)] { return listing->slice(); });
}

HttpResponse get_findings(Call& call) {
    const std::optional<AccountId> account = call.account_in(call.query);
    const std::optional<std::int64_t> session = id_in(call.query, "session");
    const std::optional<Mistake> kind = call.query.optional_choice<Mistake>("kind", mistake_names);
    ListWriter list(call.page());
    for (const Finding& finding : call.exchange.findings.all()) {
        if (passes(account, finding.account) && passes(session, finding.session) &&
            passes(kind, finding.kind)) {
            list.add(finding.id,
                     [&](JsonWriter& json) { view_finding(json, call.venue(), finding); });
        }
    }
    return list.response();
}

HttpResponse get_monitor(Call& call) {
    const Settings& settings = call.exchange.settings;
    return json_response(json_object([&](JsonWriter& json) {
        json.key("traffic_size").number(static_cast<std::int64_t>(settings.traffic_size));
        json.key("max_log_bytes").number(static_cast<std::int64_t>(settings.max_http_bytes));
        json.key("resets").number(call.exchange.traffic.clearings());
        if (const UpstreamState* upstream = call.backend.upstream) {
            json.key("upstream").begin_object().key("address").string(upstream->address);
            json.key("connections").number(std::ssize(upstream->connections));
            if (!upstream->failure.empty()) {
                json.key("failure").string(upstream->failure);
            }
            json.end_object();
        }
    }));
}

HttpResponse get_stream(Call& call) {
    StreamFilter filter{{}, call.account_in(call.query)};
    const std::string events = text_in(call.query, "events").value_or("");
    for (const Text name : split(events, ',')) {
        const Node event{.kind = Node::Kind::string, .path = "events", .text = std::string(name)};
        filter.topics.set(index_of(event.choice<Topic>(topic_names)));
    }
    if (filter.topics.none()) {
        filter.topics.set();
    }
    return {.websocket = [&stream = call.stream, filter](Link& link) {
        return stream.accept(link, filter);
    }};
}

}  // namespace jxtp
