// The web console's page and files.
#include <fmt/core.h>

#include "server/console/files.hpp"
#include "server/monitor/routes.hpp"

namespace jxtp {
namespace {

// Clients' text is on the page, so nothing may run or load there but our own files.
constexpr const char* policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

HttpResponse file_response(std::string_view name) {
    const std::optional<ConsoleFile> file = console_file(name);
    if (!file) {
        return problem(404, fmt::format("the console has no file {}", in_quotes(name)), "file");
    }
    return {
        200, std::string(file->body), file->content_type, {{"Content-Security-Policy", policy}}};
}

HttpResponse get_console(Call& /*call*/) {
    return file_response("index.html");
}

HttpResponse get_console_file(Call& call) {
    return file_response(call.parameter.text);
}

}  // namespace

Routes console_routes() {
    return {
        {"GET", "/", get_console, "", Guard::none},
        {"GET", "/console/{file}", get_console_file, "", Guard::none},
    };
}

}  // namespace jxtp
