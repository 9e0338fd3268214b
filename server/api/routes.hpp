// Every route of the HTTP port, and the functions that serve them. openapi.json describes the same.
#pragma once

#include <span>

#include "server/monitor/access.hpp"
#include "server/monitor/call.hpp"

namespace jxtp {

struct Route {
    std::string_view method;
    std::string_view path;  // may have one {parameter}
    HttpResponse (*serve)(Call& call);
    std::string_view query_keys{};  // separated by spaces
    Guard guard = Guard::control;
    bool takes_bytes = false;  // as application/octet-stream, besides JSON
};

[[nodiscard]] std::span<const Route> routes();

// proxy_routes.cpp: those that a proxy has.
[[nodiscard]] std::vector<Route> proxy_routes();

// console_routes.cpp
HttpResponse get_console(Call& call);
HttpResponse get_console_file(Call& call);

// listing_routes.cpp
HttpResponse get_accounts(Call& call);
HttpResponse post_account(Call& call);
HttpResponse get_instruments(Call& call);
HttpResponse post_instrument(Call& call);
HttpResponse post_halt(Call& call);
HttpResponse post_resume(Call& call);

// trading_routes.cpp
HttpResponse get_orders(Call& call);
HttpResponse get_trades(Call& call);
HttpResponse get_positions(Call& call);
HttpResponse get_book(Call& call);
HttpResponse put_book(Call& call);
HttpResponse delete_book(Call& call);
HttpResponse post_desk(Call& call);

// clock_routes.cpp
HttpResponse get_clock(Call& call);
HttpResponse post_clock(Call& call);

// reset_routes.cpp
HttpResponse post_reset(Call& call);
HttpResponse get_snapshots(Call& call);
HttpResponse post_snapshot(Call& call);
HttpResponse post_restore(Call& call);
HttpResponse delete_snapshot(Call& call);

// rule_routes.cpp
HttpResponse get_rules(Call& call);
HttpResponse get_rule(Call& call);
HttpResponse post_rule(Call& call);
HttpResponse delete_rules(Call& call);
HttpResponse delete_rule(Call& call);

// monitor_routes.cpp
HttpResponse get_sessions(Call& call);
HttpResponse delete_session(Call& call);
HttpResponse get_messages(Call& call);
HttpResponse get_findings(Call& call);
HttpResponse get_stream(Call& call);
HttpResponse get_monitor(Call& call);

// life_routes.cpp
HttpResponse get_life(Call& call);

// decode_routes.cpp
HttpResponse post_decode(Call& call);

// fix_routes.cpp
HttpResponse get_fix_sessions(Call& call);
HttpResponse post_fix_session(Call& call);

// metrics.cpp
HttpResponse get_metrics(Call& call);

}  // namespace jxtp
