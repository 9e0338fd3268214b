// Who is connected, what they have sent, and what was wrong with it.
#include <fmt/core.h>

#include <algorithm>

#include "server/monitor/filters.hpp"
#include "server/monitor/message_search.hpp"
#include "server/monitor/routes.hpp"
#include "server/monitor/traffic_scan.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// The record moves on between slices, so each message is written as soon as it is found.
class MessageListing {
public:
    explicit MessageListing(const Call& call)
        : search_(call),
          viewer_(call.board),
          is_from_end_(call.query.find("last") != nullptr),
          wanted_(call.query.integer_or("last", 1, Page::max_limit, call.page().limit)),
          scan_(call.board.traffic, call.page().after,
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
        if (const std::optional<HttpResponse>& refusal = search_.refusal_if_fruitless();
            refusal && found_.empty()) {
            return *refusal;
        }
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

HttpResponse get_info(Call& call) {
    return json_response(json_object([&](JsonWriter& json) {
        json.key("name").string("jxtp");
        json.key("role").string(call.backend.is_proxy() ? "proxy" : "exchange");
    }));
}

// A server whose storage has failed never gets this far.
HttpResponse get_health(Call& /*call*/) {
    return json_response(R"({"status":"ok"})");
}

HttpResponse get_clock(Call& call) {
    return clock_response(call.board.time, call.board.time.shown_time());
}

HttpResponse get_sessions(Call& call) {
    const std::optional<AccountId> account = call.account_in(call.query);
    ListWriter list(call.page());
    for (const auto& entry : call.board.sessions.all()) {
        const SessionInfo& session = entry.second->info();
        if (passes(account, session.account)) {
            list.add(session.id,
                     [&](JsonWriter& json) { view_session(json, call.backend, session); });
        }
    }
    return list.response();
}

HttpResponse delete_session(Call& call) {
    call.named_session().drop();
    return {204};
}

HttpResponse get_messages(Call& call) {
    return sliced_response(
        [listing = std::make_shared<MessageListing>(call)] { return listing->slice(); });
}

HttpResponse get_findings(Call& call) {
    const std::optional<AccountId> account = call.account_in(call.query);
    const std::optional<std::int64_t> session = session_filter(call);
    const std::optional<Mistake> kind = call.query.optional_choice<Mistake>("kind", mistake_names);
    const std::optional<Severity> severity = severity_filter(call);
    ListWriter list(call.page());
    for (const Finding& finding : call.board.findings.all()) {
        if (passes(account, finding.account) && passes(session, finding.session) &&
            passes(kind, finding.kind) && passes(severity, finding.severity)) {
            list.add(finding.id,
                     [&](JsonWriter& json) { view_finding(json, call.backend, finding); });
        }
    }
    return list.response();
}

HttpResponse get_monitor(Call& call) {
    return json_response(json_object([&](JsonWriter& json) {
        json.key("traffic_size")
            .number(static_cast<std::int64_t>(call.board.settings.traffic_size));
        json.key("max_log_bytes").number(static_cast<std::int64_t>(call.settings.max_http_bytes));
        json.key("resets").number(call.board.traffic.clearings());
        call.backend.view_status(json);
    }));
}

HttpResponse get_stream(Call& call) {
    StreamFilter filter{{}, call.account_in(call.query), severity_filter(call)};
    const std::string events = text_in(call.query, "events").value_or("");
    for (const Text name : split(events, ',')) {
        const Node event{.kind = Node::Kind::string, .path = "events", .text = std::string(name)};
        filter.topics.set(index_of(event.choice<Topic>(topic_names)));
    }
    if (filter.topics.none()) {
        filter.topics.set().reset(index_of(Topic::tape));
    }
    return {.websocket = [&stream = call.stream, filter](Link& link) {
        return stream.accept(link, filter);
    }};
}

}  // namespace

Routes monitor_routes() {
    return {
        {"GET", "/healthz", get_health, "", Guard::none},
        {"GET", "/api/info", get_info},
        {"GET", "/api/clock", get_clock},
        {"GET", "/api/sessions", get_sessions, "account after limit"},
        {"DELETE", "/api/sessions/{id}", delete_session},
        {"GET", "/api/messages", get_messages,
         "account session protocol direction type order instrument rule text search skip_types "
         "last before after limit"},
        {"GET", "/api/monitor", get_monitor},
        {"GET", "/api/findings", get_findings, "account session kind severity after limit"},
        {"GET", "/api/stream", get_stream, "events account severity access_token"},
    };
}

}  // namespace jxtp
