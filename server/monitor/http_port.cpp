#include "server/monitor/http_port.hpp"

#include <fmt/format.h>

#include <set>

#include "server/monitor/recorded_call.hpp"
#include "server/monitor/routes.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// Each value becomes a node a hundred times its size. The largest book has 6,000.
constexpr std::size_t max_body_values = 50'000;

// The path's parameter, which is blank if the route has none, or nothing if they do not match.
std::optional<Node> match(const Route& route, std::span<const std::string> path) {
    const std::vector<Text> pattern = split(route.path, '/');
    if (!path.empty() && path.back().empty()) {
        path = path.first(path.size() - 1);
    }
    if (pattern.size() != path.size()) {
        return std::nullopt;
    }
    Node parameter{.kind = Node::Kind::string};
    for (std::size_t index = 0; index < path.size(); ++index) {
        if (pattern[index].starts_with('{')) {
            parameter.path = pattern[index].substr(1, pattern[index].size() - 2);
            parameter.text = path[index];
        } else if (pattern[index] != path[index]) {
            return std::nullopt;
        }
    }
    return parameter;
}

HttpResponse no_such_route(const HttpRequest& request, std::span<const Route> routes,
                           const std::vector<Text>& methods) {
    const std::string path = fmt::format("/{}", fmt::join(request.path, "/"));
    if (methods.empty()) {
        std::vector<Text> paths;
        for (const Route& route : routes.subspan(1)) {
            paths.push_back(route.path);
        }
        return problem(404, fmt::format("there is no route {}; the nearest is {}", in_quotes(path),
                                        nearest(path, paths)));
    }
    // A browser asks with OPTIONS before it lets a page from another origin call.
    HttpResponse response =
        request.method == "OPTIONS"
            ? HttpResponse{204}
            : problem(405, fmt::format("{} takes {}, not {}", excerpt(path), one_of(methods),
                                       excerpt(request.method)));
    response.headers.emplace_back("Allow", fmt::format("{}", fmt::join(methods, ", ")));
    return response;
}

Node read_query(const HttpRequest& request, const Route& route) {
    Node query;
    std::set<Text> keys;
    for (const auto& [key, value] : request.query) {
        Node parameter{.kind = Node::Kind::string, .key = key, .path = key, .text = value};
        if (!keys.insert(key).second) {
            parameter.refuse(fmt::format("{} appears more than once", excerpt(key)));
        }
        query.children.push_back(std::move(parameter));
    }
    // Probes and WebSocket libraries add parameters of their own.
    if (route.guard == Guard::control) {
        query.allow_only(split(route.query_keys, ' '));
    }
    return query;
}

HttpResponse answer_problems(const auto& serve) {
    try {
        return serve();
    } catch (const NotFound& error) {
        return problem(404, error.what(), error.field());
    } catch (const SettingsError& error) {
        return problem(400, error.what(), error.field());
    }
}

}  // namespace

HttpPort::HttpPort(const HttpSettings& settings, Switchboard& board, const Backend& backend,
                   const Routes& own)
    : settings_(settings),
      board_(board),
      backend_(backend),
      stream_(board),
      connections_(settings.max_http_bytes, board.settings.links.message_seconds, board.time,
                   [this](const HttpRequest& request) {
                       HttpResponse response = respond(request);
                       add_cors_headers(request, settings_, response);
                       return response;
                   }) {
    for (const Routes& some :
         {console_routes(), monitor_routes(), life_routes(), decode_routes(), rule_routes(), own}) {
        routes_.insert(routes_.end(), some.begin(), some.end());
    }
}

HttpResponse HttpPort::respond(const HttpRequest& request, bool is_trusted) {
    const Text method = request.method == "HEAD" ? "GET" : Text(request.method);
    for (const Route& route : routes_) {
        if (std::optional<Node> parameter =
                route.method == method ? match(route, request.path) : std::nullopt) {
            return serve(route, request, std::move(*parameter), is_trusted);
        }
    }
    return check_route(request).value_or(HttpResponse{});
}

std::optional<HttpResponse> HttpPort::check_route(const HttpRequest& request) const {
    std::vector<Text> methods;
    for (const Route& route : routes_) {
        if (match(route, request.path)) {
            methods.push_back(route.method);
        }
    }
    return std::ranges::count(methods, request.method) > 0
               ? std::nullopt
               : std::optional(no_such_route(request, routes_, methods));
}

HttpResponse HttpPort::serve(const Route& route, const HttpRequest& request, Node parameter,
                             bool is_trusted) {
    const bool is_file = route.takes_bytes && has_media_type(request, "application/octet-stream");
    if (auto refusal = is_trusted
                           ? std::nullopt
                           : check_access(request, route.guard, settings_, board_, is_file)) {
        return std::move(*refusal);
    }
    // The venue is then ahead of the disk, so nothing of it may be shown. The metrics say so.
    if (const std::optional<Refusal> failure = backend_.storage_failure();
        failure && !route.outlasts_storage) {
        return refusal_response(*failure);
    }
    return answer_problems([&] {
        Call call{settings_,
                  board_,
                  stream_,
                  backend_,
                  read_query(request, route),
                  parse_json(is_file ? Text() : Text(request.body), Nulls::drop,
                             board_.settings.session.max_depth, max_body_values),
                  std::move(parameter),
                  is_file ? std::optional<Text>(request.body) : std::nullopt};
        if (route.method != "POST" && route.method != "PUT") {
            call.body.allow_only({});  // a filter put here by mistake must not be ignored
        }
        // The settings have the trusted calls, and a file is only ever read.
        if (board_.recorder.is_on() && route.method != "GET" && !is_trusted && !route.takes_bytes) {
            return serve_recorded(request, call.body, board_.recorder, [&] {
                return answer_problems([&] { return route.serve(call); });
            });
        }
        HttpResponse response = route.serve(call);
        if (response.websocket) {
            response = check_handshake(request).value_or(response);
        }
        return response;
    });
}

}  // namespace jxtp
