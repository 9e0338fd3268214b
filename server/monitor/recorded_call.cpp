#include "server/monitor/recorded_call.hpp"

#include <fmt/core.h>

#include <cctype>

#include "protocol/fix/showing.hpp"

namespace jxtp {
namespace {

void append_escaped(std::string& out, std::string_view text) {
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool is_plain =
            std::isalnum(byte) != 0 || letter == '-' || letter == '.' || letter == '_';
        out += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
    }
}

std::string line_of(const HttpRequest& request) {
    std::string line = request.method + ' ';
    for (const std::string& segment : request.path) {
        append_escaped(line += '/', segment);
    }
    char separator = '?';
    for (const auto& [key, value] : request.query) {
        append_escaped(line += std::exchange(separator, '&'), key);
        append_escaped(line += '=', value);
    }
    return line;
}

}  // namespace

HttpResponse serve_recorded(const HttpRequest& request, const Node& body, RunRecorder& recorder,
                            const std::function<HttpResponse()>& serve) {
    Node shown = copy_of(body);
    mask_secrets(shown);
    for (Node& each : shown.children) {
        if (each.key == "text") {  // FIX, for a session to be sent
            each.text = fix::redacted(each.text).value_or(each.text);
        }
    }
    anchor_paths(shown, "");
    const std::int64_t number = recorder.add_call(line_of(request), to_json(shown));
    const auto note_status = [&recorder, number](int status) {
        if (status >= 400) {
            recorder.add_note("refusal", 0,
                              fmt::format(R"("number":{},"status":{})", number, status));
        }
    };
    HttpResponse response = serve();
    if (!response.next_slice) {
        note_status(response.status);
        return response;
    }
    response.next_slice = [slice = std::move(response.next_slice),
                           note_status](HttpResponse& whole) {
        const bool is_done = slice(whole);
        note_status(is_done ? whole.status : 0);
        return is_done;
    };
    return response;
}

}  // namespace jxtp
