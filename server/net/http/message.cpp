#include "server/net/http/message.hpp"

#include <fmt/core.h>

#include <boost/beast/http/status.hpp>

#include "matching/values/json/writer.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

std::string_view phrase_of(int status) {
    namespace http = boost::beast::http;
    const auto phrase = http::obsolete_reason(http::int_to_status(static_cast<unsigned>(status)));
    return {phrase.data(), phrase.size()};
}

}  // namespace

std::optional<std::string_view> HttpRequest::header(std::string_view name) const {
    for (const auto& [key, value] : headers) {
        if (equal_ignoring_case(key, name)) {
            return value;
        }
    }
    return std::nullopt;
}

HttpResponse problem(int status, std::string_view detail, std::string_view field) {
    HttpResponse response{.status = status, .content_type = "application/problem+json"};
    JsonWriter json(response.body);
    json.begin_object().key("type").string("about:blank").key("title").string(phrase_of(status));
    json.key("status").number(status).key("detail").string(detail);
    if (!field.empty()) {
        json.key("field").string(excerpt(field));
    }
    json.end_object();
    response.body += '\n';
    return response;
}

std::vector<std::string> serialized(HttpResponse response, bool keeps_alive, bool has_body) {
    constexpr int no_content = 204;
    std::string text = fmt::format(
        "HTTP/1.1 {} {}\r\nConnection: {}\r\nCache-Control: no-store\r\n"
        "X-Content-Type-Options: nosniff\r\n",
        response.status, phrase_of(response.status), keeps_alive ? "keep-alive" : "close");
    std::size_t size = response.body.size();
    for (const std::string& piece : response.first_pieces) {
        size += piece.size();
    }
    if (response.status != no_content) {
        text +=
            fmt::format("Content-Type: {}\r\nContent-Length: {}\r\n", response.content_type, size);
    }
    for (const auto& [name, value] : response.headers) {
        text += fmt::format("{}: {}\r\n", name, value);
    }
    text += "\r\n";
    std::vector<std::string> pieces;
    if (has_body) {
        pieces = std::move(response.first_pieces);
    }
    pieces.push_back(has_body ? std::move(response.body) : "");
    pieces.front().insert(0, text);
    return pieces;
}

}  // namespace jxtp
