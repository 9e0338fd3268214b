#include "server/monitor/access.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"
#include "protocol/auth/auth.hpp"
#include "server/net/channel/address.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// The "host:port" of "scheme://host:port".
Text authority_of(Text origin) {
    const std::size_t scheme_end = origin.find("://");
    return scheme_end == Text::npos ? "" : origin.substr(scheme_end + 3);
}

Text host_of(Text authority) {
    if (const std::size_t colon = authority.rfind(':');
        colon != Text::npos && parse_integer(authority.substr(colon + 1))) {
        authority = authority.substr(0, colon);
    }
    const bool is_bracketed = authority.starts_with('[') && authority.ends_with(']');
    return is_bracketed ? authority.substr(1, authority.size() - 2) : authority;
}

bool names_loopback(Text authority) {
    const Text host = host_of(authority);
    return equal_ignoring_case(host, "localhost") || is_loopback(std::string(host));
}

// Another name for a loopback port may be a stranger's, pointed here to make his page our own.
bool is_allowed_host(Text authority, const HttpSettings& settings) {
    return !is_loopback(settings.bind) || names_loopback(authority) ||
           std::ranges::any_of(settings.allowed_origins, [&](Text origin) {
               return equal_ignoring_case(host_of(authority_of(origin)), host_of(authority));
           });
}

bool is_allowed_origin(Text origin, const HttpRequest& request, const HttpSettings& settings) {
    const Text authority = authority_of(origin);
    const bool is_own =
        !authority.empty() && authority == request.header("Host") && !is_loopback(settings.bind);
    return is_own || names_loopback(authority) ||
           std::ranges::any_of(settings.allowed_origins,
                               [&](Text allowed) { return equal_ignoring_case(allowed, origin); });
}

// A browser cannot set a header on a WebSocket, so there the query may carry it.
std::optional<Text> given_token(const HttpRequest& request) {
    constexpr Text scheme = "Bearer ";
    const Text header = request.header("Authorization").value_or("");
    if (equal_ignoring_case(header.substr(0, scheme.size()), scheme)) {
        return trimmed(header.substr(scheme.size()));
    }
    const auto found =
        std::ranges::find(request.query, "access_token", &NamedTexts::value_type::first);
    return found != request.query.end() && request.header("Upgrade")
               ? std::optional<Text>(found->second)
               : std::nullopt;
}

std::optional<HttpResponse> check_token(const HttpRequest& request, const HttpSettings& settings,
                                        Switchboard& board) {
    if (const std::optional<Text> given = given_token(request)) {
        constexpr Text no_account;
        const Timestamp now = board.time.real_now();
        if (const auto bar = board.failed_logins.bar(request.remote_address, no_account, now)) {
            return problem(429, *bar, "Authorization");
        }
        if (secrets_match(*given, settings.api_token)) {
            return std::nullopt;
        }
        board.failed_logins.count(request.remote_address, no_account, now);
    }
    HttpResponse response = problem(
        401,
        fmt::format(
            "the token is {}; send the server's api_token as \"Authorization: Bearer TOKEN\"",
            given_token(request) ? "wrong" : "missing"),
        "Authorization");
    response.headers.emplace_back("WWW-Authenticate", "Bearer");
    return response;
}

// A page can send a form or plain text anywhere, but JSON only where it is let.
std::optional<HttpResponse> check_content_type(const HttpRequest& request) {
    const Text type = request.header("Content-Type").value_or("");
    if ((request.method != "POST" && request.method != "PUT") ||
        has_media_type(request, "application/json")) {
        return std::nullopt;
    }
    return problem(
        415,
        fmt::format("Content-Type is {}; a {} needs application/json, even without a body",
                    type.empty() ? "missing" : in_quotes(type), request.method),
        "Content-Type");
}

}  // namespace

bool has_media_type(const HttpRequest& request, std::string_view wanted) {
    const Text type = request.header("Content-Type").value_or("");
    return equal_ignoring_case(trimmed(type.substr(0, type.find(';'))), wanted);
}

std::optional<HttpResponse> check_access(const HttpRequest& request, Guard guard,
                                         const HttpSettings& settings, Switchboard& board,
                                         bool is_file) {
    const bool has_token = !settings.api_token.empty();
    if (guard == Guard::none) {
        return std::nullopt;
    }
    if (guard == Guard::control && has_token) {
        return check_token(request, settings, board);
    }
    if (std::optional<HttpResponse> refusal = check_origin(request, settings)) {
        return refusal;
    }
    // A page may no more send a file's type unasked than JSON.
    return is_file ? std::nullopt : check_content_type(request);
}

std::optional<HttpResponse> check_origin(const HttpRequest& request, const HttpSettings& settings) {
    if (const Text host = request.header("Host").value_or("");
        settings.api_token.empty() && !is_allowed_host(host, settings)) {
        return problem(403,
                       fmt::format("Host {} is not a loopback name; use 127.0.0.1 or localhost, or "
                                   "set api_token or allowed_origins",
                                   in_quotes(host)),
                       "Host");
    }
    if (const auto origin = request.header("Origin");
        origin && !is_allowed_origin(*origin, request, settings)) {
        return problem(
            403,
            fmt::format("Origin {} is not allowed; add it to the setting allowed_origins",
                        in_quotes(*origin)),
            "Origin");
    }
    return std::nullopt;
}

std::optional<HttpResponse> check_handshake(const HttpRequest& request) {
    constexpr std::size_t key_bytes = 24;
    if (request.method == "GET" &&
        equal_ignoring_case(request.header("Upgrade").value_or(""), "websocket") &&
        request.header("Sec-WebSocket-Key").value_or("").size() == key_bytes &&
        request.header("Sec-WebSocket-Version") == "13") {
        return std::nullopt;
    }
    HttpResponse response = problem(
        426, "this route is a WebSocket, version 13; connect to it with a ws:// client", "Upgrade");
    response.headers = {{"Upgrade", "websocket"}, {"Sec-WebSocket-Version", "13"}};
    return response;
}

void add_cors_headers(const HttpRequest& request, const HttpSettings& settings,
                      HttpResponse& response) {
    const std::optional<Text> origin = request.header("Origin");
    if (origin && is_allowed_origin(*origin, request, settings)) {
        response.headers.emplace_back("Access-Control-Allow-Origin", *origin);
        response.headers.emplace_back("Access-Control-Allow-Methods", "GET, POST, PUT, DELETE");
        response.headers.emplace_back("Access-Control-Allow-Headers",
                                      "Authorization, Content-Type");
    }
}

}  // namespace jxtp
