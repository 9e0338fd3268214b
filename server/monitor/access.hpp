// Who may use the HTTP port: whoever has the token or, without one, no web page from elsewhere.
#pragma once

#include "server/app/exchange.hpp"
#include "server/net/http/message.hpp"

namespace jxtp {

enum class Guard : std::uint8_t {
    none,     // it tells nothing and changes nothing
    trading,  // it has logins of its own
    control,
};

// Whether its Content-Type is this one, whatever the parameters.
[[nodiscard]] bool has_media_type(const HttpRequest& request, std::string_view wanted);

// The refusal, if the request may not go on. With `is_file` its body need not be JSON.
[[nodiscard]] std::optional<HttpResponse> check_access(const HttpRequest& request, Guard guard,
                                                       Exchange& exchange, bool is_file);

// Lets a page from an allowed origin read the response.
void add_cors_headers(const HttpRequest& request, const Settings& settings, HttpResponse& response);

}  // namespace jxtp
