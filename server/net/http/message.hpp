// HTTP requests and responses as plain values, so that only one file needs Beast's parser.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "matching/values/types.hpp"
#include "server/net/link.hpp"

namespace jxtp {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

struct HttpRequest {
    std::string method;
    std::vector<std::string> path;  // its segments, decoded
    NamedTexts query;
    NamedTexts headers;
    std::string body;
    bool keeps_alive = true;
    std::string remote_address;

    [[nodiscard]] std::optional<std::string_view> header(std::string_view name) const;
};

struct HttpResponse {
    int status = 200;
    std::string body{};
    std::string_view content_type = "application/json";
    NamedTexts headers{};
    std::function<bool()> is_due{};  // if set, it waits for a batch after which this holds
    PeerFactory websocket{};         // if set, the connection is handed to its peer instead

    // If set, it does a slice of the work at each turn, until it has filled the response in and
    // returns true.
    std::function<bool(HttpResponse&)> next_slice{};

    // What goes before `body`, a piece at each turn. A long body is slow even to copy.
    std::vector<std::string> first_pieces{};
};

// An RFC 9457 problem document. `field` names what is wrong in the call, if one thing is.
[[nodiscard]] HttpResponse problem(int status, std::string_view detail,
                                   std::string_view field = "");

// The head and the body, in pieces to be written in turn.
[[nodiscard]] std::vector<std::string> serialized(HttpResponse response, bool keeps_alive,
                                                  bool has_body);

}  // namespace jxtp
