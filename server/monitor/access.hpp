// Who may use the HTTP port: whoever has the token or, without one, no web page from elsewhere.
#pragma once

#include "server/net/http/message.hpp"
#include "server/session/switchboard.hpp"

namespace jxtp {

struct HttpSettings {
    std::string bind = "127.0.0.1";
    std::string api_token;
    std::vector<std::string> allowed_origins;
    std::size_t max_http_bytes = std::size_t{1} << 20U;
};

enum class Guard : std::uint8_t {
    none,     // it tells nothing and changes nothing
    trading,  // it has logins of its own
    control,
};

// Whether its Content-Type is this one, whatever the parameters.
[[nodiscard]] bool has_media_type(const HttpRequest& request, std::string_view wanted);

// The refusal, if the request may not go on. With `is_file` its body need not be JSON.
[[nodiscard]] std::optional<HttpResponse> check_access(const HttpRequest& request, Guard guard,
                                                       const HttpSettings& settings,
                                                       Switchboard& board, bool is_file);

// The part of that which keeps out strangers' pages.
[[nodiscard]] std::optional<HttpResponse> check_origin(const HttpRequest& request,
                                                       const HttpSettings& settings);

// The refusal, if the request is no WebSocket's handshake.
[[nodiscard]] std::optional<HttpResponse> check_handshake(const HttpRequest& request);

// Lets a page from an allowed origin read the response.
void add_cors_headers(const HttpRequest& request, const HttpSettings& settings,
                      HttpResponse& response);

}  // namespace jxtp
