#include "server/api/routes.hpp"

#include "jxtp_schema_text.hpp"
#include "openapi_text.hpp"

namespace jxtp {
namespace {

HttpResponse get_info(Call& call) {
    return json_response(json_object([&](JsonWriter& json) {
        json.key("name").string("jxtp");
        json.key("role").string(call.backend.ledger != nullptr ? "proxy" : "exchange");
    }));
}

// A server whose storage has failed never gets this far.
HttpResponse get_health(Call& /*call*/) {
    return json_response(R"({"status":"ok"})");
}

HttpResponse get_openapi(Call& /*call*/) {
    return {.body = std::string(openapi_text)};
}

HttpResponse get_jxtp_schema(Call& /*call*/) {
    return {.body = std::string(jxtp_schema_text)};
}

HttpResponse get_jxtp(Call& call) {
    return {.websocket = call.backend.jxtp_peer};
}

HttpResponse get_fix(Call& call) {
    return {.websocket = call.backend.fix_peer};
}

constexpr std::array all_routes{
    Route{"GET", "/", get_console, "", Guard::none},
    Route{"GET", "/console/{file}", get_console_file, "", Guard::none},
    Route{"GET", "/healthz", get_health, "", Guard::none},
    Route{"GET", "/metrics", get_metrics},
    Route{"GET", "/jxtp", get_jxtp, "", Guard::trading},
    Route{"GET", "/fix", get_fix, "", Guard::trading},
    Route{"GET", "/api/openapi.json", get_openapi},
    Route{"GET", "/api/jxtp.schema.json", get_jxtp_schema},
    Route{"GET", "/api/info", get_info},
    Route{"GET", "/api/accounts", get_accounts, "after limit"},
    Route{"POST", "/api/accounts", post_account},
    Route{"GET", "/api/instruments", get_instruments, "after limit"},
    Route{"POST", "/api/instruments", post_instrument},
    Route{"POST", "/api/halt", post_halt},
    Route{"POST", "/api/resume", post_resume},
    Route{"GET", "/api/orders", get_orders, "account instrument order status held after limit"},
    Route{"GET", "/api/trades", get_trades, "account instrument order after limit"},
    Route{"GET", "/api/positions", get_positions, "account instrument after limit"},
    Route{"GET", "/api/book", get_book, "instrument depth"},
    Route{"PUT", "/api/book", put_book, "instrument"},
    Route{"DELETE", "/api/book", delete_book, "instrument"},
    Route{"POST", "/api/desk", post_desk},
    Route{"GET", "/api/clock", get_clock},
    Route{"POST", "/api/clock", post_clock},
    Route{"POST", "/api/reset", post_reset},
    Route{"GET", "/api/snapshots", get_snapshots, "after limit"},
    Route{"POST", "/api/snapshots", post_snapshot},
    Route{"DELETE", "/api/snapshots/{name}", delete_snapshot},
    Route{"POST", "/api/snapshots/{name}/restore", post_restore},
    Route{"GET", "/api/rules", get_rules, "account after limit"},
    Route{"POST", "/api/rules", post_rule},
    Route{"DELETE", "/api/rules", delete_rules, "account"},
    Route{"GET", "/api/rules/{id}", get_rule},
    Route{"DELETE", "/api/rules/{id}", delete_rule},
    Route{"GET", "/api/sessions", get_sessions, "account after limit"},
    Route{"DELETE", "/api/sessions/{id}", delete_session},
    Route{"GET", "/api/fix/sessions", get_fix_sessions, "account after limit"},
    Route{"POST", "/api/fix/sessions/{id}", post_fix_session},
    Route{"GET", "/api/messages", get_messages,
          "account session protocol direction type order instrument rule text search skip_types "
          "last before after limit"},
    Route{"GET", "/api/messages/{id}/life", get_life},
    Route{"GET", "/api/monitor", get_monitor},
    Route{"GET", "/api/findings", get_findings, "account session kind severity after limit"},
    Route{"POST", "/api/decode", post_decode, "lives", Guard::control, true},
    Route{"GET", "/api/stream", get_stream, "events account severity access_token"},
};

}  // namespace

std::span<const Route> routes() {
    return all_routes;
}

}  // namespace jxtp
