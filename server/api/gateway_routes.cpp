// The gateways as WebSockets, and the schemas.
#include "jxtp_schema_text.hpp"
#include "openapi_text.hpp"
#include "server/api/routes.hpp"

namespace jxtp {
namespace {

HttpResponse get_openapi(ApiCall& /*call*/) {
    return {.body = std::string(openapi_text)};
}

HttpResponse get_jxtp_schema(ApiCall& /*call*/) {
    return {.body = std::string(jxtp_schema_text)};
}

HttpResponse get_jxtp(ApiCall& call) {
    return {.websocket = call.targets.jxtp_peer};
}

HttpResponse get_fix(ApiCall& call) {
    return {.websocket = call.targets.fix_peer};
}

}  // namespace

ApiRoutes gateway_routes() {
    return {
        {"GET", "/jxtp", get_jxtp, "", Guard::trading},
        {"GET", "/fix", get_fix, "", Guard::trading},
        {"GET", "/api/openapi.json", get_openapi},
        {"GET", "/api/jxtp.schema.json", get_jxtp_schema},
    };
}

}  // namespace jxtp
