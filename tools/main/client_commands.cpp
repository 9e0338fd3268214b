// The flags of the commands that connect to a server.
#include "tools/client/commands.hpp"
#include "tools/main/commands.hpp"
#include "tools/main/flags.hpp"

namespace jxtp {
namespace {

// Returns the option that names a running server.
CLI::Option* add_bench_target(CLI::App& bench, BenchOptions& options) {
    CLI::Option* port = add_number(bench, "--jxtp-port,--port", options.server.port,
                                   "Load the server on this port [a private one]", 1, 65535);
    for (CLI::Option* option :
         {bench.add_option("--host", options.server.host, "That server [127.0.0.1]"),
          bench.add_option("--account", options.accounts, "Who to log in as; repeat it [demo]")
              ->allow_extra_args(false),
          bench.add_option("--fix-target", options.fix_target, "Its CompID [JXTP]"),
          bench.add_option("--instrument", options.instrument, "What to trade [the first listed]"),
          add_decimal(bench, "--price", options.price, "Around what [the middle, or 1000 ticks]"),
          add_decimal(bench, "--tick", options.tick, "The step of prices [as listed, or 1]"),
          add_decimal(bench, "--lot", options.lot, "The step of sizes [as listed, or 1]")}) {
        option->needs(port);
    }
    add_secret(bench, options.secret);
    add_tls(bench, options.server);
    return port;
}

}  // namespace

CLI::App* add_client(CLI::App& app, ShellOptions& options) {
    CLI::App* client = app.add_subcommand("client", "Trade from a prompt or a script");
    options.server.port = default_jxtp_port;
    client->add_option("--host", options.server.host, "The server [127.0.0.1]");
    add_number(*client, "--jxtp-port,--port", options.server.port, "Its JXTP port [7700]", 1, 65535)
        ->envname("JXTP_JXTP_PORT");
    client->add_option("--account", options.account, "Who to log in as [demo]")
        ->envname("JXTP_ACCOUNT");
    add_secret(*client, options.secret);
    add_tls(*client, options.server);
    client->add_option("-c,--command", options.commands, "Run this and exit; repeat it, or use ;")
        ->allow_extra_args(false);
    add_number(*client, "--timeout", options.timeout_seconds, "Seconds to wait for a reply [30]", 1,
               86'400);
    client->add_flag("--json", options.json, "Print the server's messages as JSON, one a line");
    CLI::Option* record =
        client->add_option("--record", options.record, "Save it all as a scenario for jxtp check")
            ->type_name("FILE");
    client->add_flag("--exact", options.is_exact, "Record the market's prices too")->needs(record);
    client->footer("Commands:\n" + command_help());
    return client;
}

CLI::App* add_check(CLI::App& app, CheckOptions& options) {
    CLI::App* check = app.add_subcommand("check", "Run scenario files");
    check->add_option("FILE", options.files, "Scenarios in JSON Lines, or folders of them")
        ->required()
        ->type_name("");
    check->add_option("--junit", options.junit, "Write the results here as JUnit XML")
        ->type_name("FILE");
    CLI::Option* config =
        check
            ->add_option("--config", options.config,
                         "The private server's settings, unless the scenario names some [the demo]")
            ->type_name("FILE");
    add_number(*check, "--jxtp-port,--port", options.server.port,
               "Use the server on this port [a private one for each file]", 1, 65535)
        ->excludes(config);
    add_number(*check, "--http-port", options.http_port,
               "That server's HTTP port [7780, if its JXTP port is 7700]", 1, 65535)
        ->excludes(config);
    add_number(*check, "--fix-port", options.fix_port,
               "That server's FIX port, or any acceptor's [9878, if its JXTP port is 7700]", 1,
               65535)
        ->excludes(config);
    check->add_option("--fix-target", options.fix_target, "Its CompID, whatever the scenario says")
        ->type_name("COMPID");
    check->add_option("--host", options.host, "That server [127.0.0.1]");
    check->add_option("--api-token", options.api_token, "That server's token")
        ->envname("JXTP_API_TOKEN");
    check
        ->add_option("--account", options.account,
                     "Who to log in as, unless the scenario connects by itself [demo]")
        ->envname("JXTP_ACCOUNT");
    add_secret(*check, options.secret);
    add_list(*check, "--login", options.logins, "ACCOUNT=SECRET", "The secrets of other accounts");
    add_tls(*check, options.server);
    add_dictionaries(*check, options.dictionaries);
    return check;
}

CLI::App* add_bench(CLI::App& app, BenchOptions& options) {
    CLI::App* bench = app.add_subcommand("bench", "Measure orders per second and latency");
    add_choice(*bench, "--protocol", options.protocol, "jxtp|fix", "What to speak [jxtp]");
    add_choice(*bench, "--fix-version", options.fix_version, "FIX.4.2|FIX.4.3|FIX.4.4|FIXT.1.1",
               "Its BeginString [FIX.4.2]");
    add_number(*bench, "--orders", options.orders, "How many to send [500000]", 1, 100'000'000);
    add_number(*bench, "--connections", options.connections, "Over how many connections [1]", 1,
               1000);
    add_number(*bench, "--window", options.window, "Orders in flight on each [256]", 1, 100'000);
    add_number(*bench, "--rate", options.rate,
               "Orders a second, each timed from when it was due [as fast as it goes]", 1,
               100'000'000);
    add_number(*bench, "--seed", options.seed, "The seed of the orders [1]", 0, INT64_MAX);
    bench->add_flag("--json", options.json, "Print the result as JSON");
    CLI::Option* port = add_bench_target(*bench, options);
    add_choice(*bench, "--sync", options.sync, "normal|full", "The private server's sync [normal]")
        ->excludes(port);
    add_number(*bench, "--rules", options.rules,
               "Rules that match nothing, on the private server [0]", 0, 10'000)
        ->excludes(port);
    CLI::Option* subscribers = add_number(*bench, "--subscribers", options.subscribers,
                                          "JXTP clients that read its quotes [0]", 0, 10'000)
                                   ->excludes(port);
    bench->add_flag("--funded", options.is_funded, "Its accounts have cash, and pay fees")
        ->excludes(port);
    bench
        ->add_flag("--control", options.control,
                   "Measure what 100 such rules cost, and a reset of the demo")
        ->excludes(port, subscribers);
    return bench;
}

}  // namespace jxtp
