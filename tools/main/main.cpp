// The command line. Nothing else sees CLI11, whose header is slow to compile.
#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <csignal>

#include "matching/values/text.hpp"
#include "server/app/options.hpp"
#include "tools/bench/bench.hpp"
#include "tools/check/check.hpp"
#include "tools/client/commands.hpp"
#include "tools/client/shell.hpp"
#include "tools/common/files.hpp"
#include "tools/convert/convert.hpp"
#include "tools/decode/decode.hpp"
#include "tools/export/export.hpp"
#include "tools/manual/commands.hpp"
#include "tools/proxy/proxy.hpp"
#include "tools/serve/serve.hpp"
#include "tools/ticks/ticks.hpp"

namespace jxtp {
namespace {

// The settings check their own values, so that a flag, a variable and a key get the same errors.
CLI::App* add_serve(CLI::App& app, TextByName& flags) {
    CLI::App* serve = app.add_subcommand("serve", "Run the exchange");
    const auto add = [&](std::string_view name, OptionKind kind, std::string_view placeholder,
                         std::string_view help) {
        CLI::Option* option = kind == OptionKind::toggle ? serve->add_flag(flag_name(name))
                                                         : serve->add_option(flag_name(name));
        option->description(std::string(help))->type_name(std::string(placeholder))->take_last();
        return option->each(
            [&flags, name](const std::string& text) { flags[std::string(name)] = text; });
    };
    add("config", OptionKind::path, "FILE", "Settings in TOML [the demo]");
    for (const Option& option : server_options()) {
        add(option.name, option.kind, option.placeholder, option.help)
            ->group(option.is_limit ? "Limits" : "Options");
    }
    serve->footer(
        "Each flag is also a variable (JXTP_ANY_PORT=true) and a key in the file (any_port = true)."
        "\nFlags beat variables, which beat the file.");
    return serve;
}

template <typename Number>
CLI::Option* add_number(CLI::App& command, const std::string& name, Number& target,
                        const std::string& help, std::int64_t min, std::int64_t max) {
    const auto store = [&target, name, min, max](const std::string& text) {
        const std::optional<std::int64_t> value = parse_integer(text);
        if (!value || *value < min || *value > max) {
            throw CLI::ValidationError(
                fmt::format("{} {} is not valid; it must be an integer from {} to {}",
                            name.substr(name.rfind("--")), in_quotes(text), min, max));
        }
        target = static_cast<Number>(*value);
    };
    return command.add_option_function<std::string>(name, store, help)->type_name("N");
}

// `choices` are between bars.
CLI::Option* add_choice(CLI::App& command, const std::string& name, std::string& target,
                        const std::string& choices, const std::string& help) {
    const auto store = [&target, name, choices](const std::string& text) {
        const std::vector<std::string_view> known = split(choices, '|');
        if (std::ranges::find(known, text) == known.end()) {
            throw CLI::ValidationError(fmt::format("{} {} is not valid; it must be {}", name,
                                                   in_quotes(text), one_of(known)));
        }
        target = text;
    };
    return command.add_option_function<std::string>(name, store, help)->type_name(choices);
}

void add_secret(CLI::App& command, std::optional<std::string>& secret) {
    command.add_option("--secret", secret, "The account's secret [its name]")
        ->envname("JXTP_SECRET");
}

void add_tls(CLI::App& command, ServerAddress& server) {
    command.add_flag("--tls", server.uses_tls, "The server speaks TLS");
    const auto trust = [&server](const std::string& path) {
        server.authorities = path;
        server.uses_tls = true;
    };
    command
        .add_option_function<std::string>("--tls-ca", trust,
                                          "The same, trusting this certificate [the system's]")
        ->type_name("FILE");
}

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
    CLI::Option* port =
        add_number(*check, "--jxtp-port,--port", options.server.port,
                   "Use the server on this port [a private one for each file]", 1, 65535)
            ->excludes(config);
    add_number(*check, "--http-port", options.http_port,
               "That server's HTTP port [7780, if its JXTP port is 7700]", 1, 65535)
        ->excludes(config);
    check->add_option("--host", options.server.host, "That server [127.0.0.1]")->needs(port);
    check->add_option("--api-token", options.api_token, "That server's token")
        ->envname("JXTP_API_TOKEN");
    check
        ->add_option("--account", options.account,
                     "Who to log in as, unless the scenario connects by itself [demo]")
        ->envname("JXTP_ACCOUNT");
    add_secret(*check, options.secret);
    add_tls(*check, options.server);
    return check;
}

CLI::Option* add_decimal(CLI::App& command, const std::string& name, std::optional<Decimal>& target,
                         const std::string& help) {
    const auto store = [&target, name](const std::string& text) {
        const Result<Decimal> value = Decimal::parse(text);
        if (!value || value->mantissa <= 0 || value->mantissa >= power_of_ten(15) ||
            value->scale > 12) {
            throw CLI::ValidationError(
                fmt::format("{} {} is not valid; it must be a positive decimal with up to 15 "
                            "digits, 12 of them after the point",
                            name, in_quotes(text)));
        }
        target = *value;
    };
    return command.add_option_function<std::string>(name, store, help)->type_name("X");
}

// Returns the option that names such a server.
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
    bench
        ->add_flag("--control", options.control,
                   "Measure what 100 such rules cost, and a reset of the demo")
        ->excludes(port, subscribers);
    return bench;
}

CLI::App* add_ticks(CLI::App& app, TicksOptions& options) {
    CLI::App* ticks = app.add_subcommand("ticks", "Show how a file of ticks or bars is read");
    ticks->add_option("FILE", options.file, "Plain or compressed; - is standard input")
        ->required()
        ->type_name("");
    const auto add = [&](const std::string& name, const std::string& type,
                         const std::string& help) {
        ticks
            ->add_option_function<std::string>(
                flag_name(name),
                [&options, name](const std::string& text) { options.settings[name] = text; }, help)
            ->type_name(type);
    };
    add("columns", "LIST", "What each column is, such as time,-,bid,ask [recognised]");
    add("date_order", "dmy|mdy|ymd", "Of dates such as 03/04/20 [recognised]");
    add("decimal_mark", "point|comma", "[recognised]");
    add("empty_price", "unchanged|none", "What an empty bid or ask means [recognised]");
    add("time_zone", "ZONE", "Of times without one, such as America/New_York or +02:00 [UTC]");
    add("symbol", "SYMBOL", "Read only this one's rows");
    ticks->add_flag("--skip-bad-rows", options.skips_bad_rows, "Report them, but do not fail");
    ticks->footer("The ticks go to standard output as CSV, and the layout to standard error.");
    return ticks;
}

CLI::App* add_export(CLI::App& app, ExportOptions& options) {
    CLI::App* command =
        app.add_subcommand("export", "Write a database's contents as text, or back it up");
    CLI::Option* table =
        add_choice(*command, "TABLE", options.table, "orders|trades|positions", "What to write");
    command->add_option("--data", options.data, "The database [jxtp.db]")
        ->envname("JXTP_DATA")
        ->type_name("FILE");
    add_choice(*command, "--format", options.format, "csv|jsonl",
               "[jsonl for such an output, or else csv]")
        ->needs(table);
    command->add_option("-o,--output", options.output, "[standard output]")
        ->type_name("FILE")
        ->needs(table);
    command->add_option("--account", options.account, "Only this one's [all but the house's]")
        ->needs(table);
    command->add_option("--instrument", options.instrument, "Only in this one")->needs(table);
    command->add_option("--backup", options.backup, "Copy the whole database to a new file")
        ->type_name("FILE");
    command->footer("The server may be running. All that it has acknowledged is included.");
    return command;
}

// It may be given more than once, with one value each time.
CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                      const std::string& type, const std::string& help) {
    return command.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
}

void add_dictionaries(CLI::App& command, std::vector<std::string>& paths) {
    add_list(command, "--dictionary", paths, "FILE",
             "QuickFIX XML, for your own fields and groups");
}

CLI::App* add_decode(CLI::App& app, DecodeOptions& options) {
    CLI::App* decode = app.add_subcommand("decode", "Show the FIX and JXTP messages in a log");
    decode->add_option("FILE", options.files, "Plain or compressed [standard input]")
        ->type_name("");
    decode->add_flag("--json", options.json, "Print FIX JSON, one message a line");
    decode->add_flag("-s,--summary", options.summarises,
                     "Print each order's life, open orders, positions and acknowledgement times");
    decode->add_flag("-f,--follow", options.follows, "Wait for the file to grow, until Ctrl-C");
    FilterOptions& filter = options.filter;
    add_list(*decode, "-t,--type", filter.types, "TYPES",
             "Only these, such as D,8 or Logon or trade")
        ->delimiter(',');
    add_list(*decode, "--skip", filter.skipped_types, "TYPES", "Not these, such as Heartbeat")
        ->delimiter(',');
    add_list(*decode, "-w,--where,--filter", filter.conditions, "FIELD[=VALUE]",
             "Only with this, such as 55=IBM or Side=buy");
    add_list(*decode, "--order", filter.orders, "ID",
             "Only this order's, through its replacements");
    add_dictionaries(*decode, options.dictionaries);
    decode->add_flag("--strict", options.is_strict, "Fail if a message has a flaw");
    return decode;
}

CLI::App* add_convert(CLI::App& app, ConvertOptions& options) {
    CLI::App* convert = app.add_subcommand("convert", "Turn one encoding of FIX into another");
    const auto add = [&](const std::string& name, fix::Encoding& encoding,
                         const std::string& help) {
        const auto store = [&encoding, name](const std::string& text) {
            const auto known = enumerator_named<fix::Encoding>(text, fix::encoding_names);
            if (!known) {
                throw CLI::ValidationError(fmt::format("{} {} is not valid; it must be {}", name,
                                                       in_quotes(text),
                                                       one_of(fix::encoding_names)));
            }
            encoding = *known;
        };
        convert->add_option_function<std::string>(name, store, help)
            ->type_name("tagvalue|json|gpb")
            ->required();
    };
    add("--from", options.from, "What the input is");
    add("--to", options.to, "What to write to standard output");
    convert->add_option("FILE", options.file, "[standard input]")->type_name("");
    convert->add_flag("--lines", options.ends_lines, "End each tag=value message with a line feed");
    add_dictionaries(*convert, options.dictionaries);
    return convert;
}

CLI::App* add_proxy(CLI::App& app, ProxyOptions& options) {
    CLI::App* proxy = app.add_subcommand("proxy", "Stand between clients and a FIX or JXTP server");
    const auto add = [&](const std::string& name, std::string& value, const std::string& type,
                         const std::string& help) {
        return proxy->add_option(name, value, help)->type_name(type);
    };
    add("--listen", options.listen, "[ADDRESS:]PORT", "Where clients connect; 0 is a free port")
        ->required();
    add("--upstream", options.upstream, "[HOST:]PORT", "The server")->required();
    add_list(*proxy, "--set", options.sets, "[TYPE:]FIELD=VALUE", "In clients' messages");
    add_list(*proxy, "--remove", options.removals, "[TYPE:]FIELD", "From clients' messages");
    add_list(*proxy, "--set-reply", options.reply_sets, "[TYPE:]FIELD=VALUE", "In the server's");
    add_list(*proxy, "--remove-reply", options.reply_removals, "[TYPE:]FIELD", "From the server's");
    add_list(*proxy, "--rule", options.rules, "JSON", "A wire fault, as the control API takes it");
    add("--rules", options.rule_file, "FILE", "More of them, as [[rule]] tables in TOML");
    add_number(*proxy, "--seed", options.seed, "The seed of the rules [1]", 0, INT64_MAX);
    CLI::Option* mirror =
        add("--mirror", options.mirror, "[HOST:]PORT", "A second server, to compare with");
    add_list(*proxy, "--mirror-secret", options.mirror_secrets, "ACCOUNT=SECRET",
             "For a JXTP login there [the account's name]")
        ->needs(mirror);
    add_list(*proxy, "--mirror-ignore", options.mirror_ignores, "FIELDS", "More that may differ")
        ->delimiter(',')
        ->needs(mirror);
    add_number(*proxy, "--mirror-wait", options.mirror_wait_seconds,
               "Seconds until an answer counts as missing [2]", 1, 3600)
        ->needs(mirror);
    add_number(*proxy, "--http-port", options.http_port,
               "For the monitor, on loopback [a free one]", 0, 65535);
    add("--api-token", options.api_token, "TOKEN", "That it asks for [none]")
        ->envname("JXTP_API_TOKEN");
    add("--ready-file", options.ready_file, "FILE", "Written once clients can connect");
    add("--log", options.log_file, "FILE", "Append the traffic here, for jxtp decode");
    proxy->add_flag("--json", options.json, "Print the traffic as JSON, one message a line");
    proxy->add_flag("-q,--quiet", options.is_quiet, "Print only failures and differences");
    add_dictionaries(*proxy, options.dictionaries);
    return proxy;
}

CLI::App* add_proto(CLI::App& app, std::string& folder) {
    CLI::App* proto =
        app.add_subcommand("proto", "Write the .proto files of FIX in Protocol Buffers");
    proto->add_option("FOLDER", folder, "Where they go")->required()->type_name("");
    return proto;
}

CLI::App* add_completion(CLI::App& app, std::string& shell) {
    CLI::App* completion = app.add_subcommand("completion", "Print a shell's completion script");
    add_choice(*completion, "SHELL", shell, "bash|fish|zsh", "Whose")->required();
    completion->footer("To use it at once: source <(jxtp completion bash)");
    return completion;
}

FlagHelp describe(const CLI::Option& option) {
    FlagHelp flag{{}, option.get_type_name(), option.get_description(), option.get_envname()};
    for (const std::string& name : option.get_snames()) {
        flag.names.push_back("-" + name);
    }
    for (const std::string& name : option.get_lnames()) {
        flag.names.push_back("--" + name);
    }
    if (flag.names.empty() && flag.value.empty()) {
        flag.value = option.get_name();
    }
    return flag;
}

std::vector<CommandHelp> describe(const CLI::App& app) {
    std::vector<CommandHelp> commands;
    for (const CLI::App* command : app.get_subcommands({})) {
        commands.push_back(
            {command->get_name(), command->get_description(), command->get_footer(), {}});
        for (const CLI::Option* option : command->get_options()) {
            if (option != command->get_help_ptr()) {
                commands.back().flags.push_back(describe(*option));
            }
        }
    }
    return commands;
}

ExitStatus print_all(std::string_view text) {
    return print(text) ? ExitStatus::success : ExitStatus::failure;
}

std::string_view advice_on_stray_word(std::string_view command) {
    if (command == "serve") {
        return "; a settings file goes after --config";
    }
    return command == "client" ? "; a command goes in quotes after -c, as in -c 'buy 1 AAPL'" : "";
}

// CLI11 only lists what it did not expect, so this adds the nearest name.
std::optional<std::string> unexpected_argument(const CLI::App& app) {
    const std::vector<std::string> extras = app.remaining(true);
    if (extras.empty()) {
        return std::nullopt;
    }
    const bool has_command = !app.get_subcommands().empty();
    const CLI::App& command = has_command ? *app.get_subcommands().front() : app;
    std::vector<std::string> known;
    for (const CLI::App* subcommand : command.get_subcommands({})) {
        known.push_back(subcommand->get_name());
    }
    for (const CLI::Option* option : command.get_options()) {
        const std::vector<std::string> names = describe(*option).names;
        std::ranges::copy_if(names, std::back_inserter(known),
                             [](const std::string& name) { return name.starts_with("--"); });
    }
    const std::string word = extras.front().substr(0, extras.front().find('='));
    std::string problem = fmt::format("{} is not expected", in_quotes(word));
    const std::vector<std::string_view> names(known.begin(), known.end());
    const std::string_view bare =
        std::string_view(word).substr(std::min(word.find_first_not_of('-'), word.size()));
    const std::string_view guess = nearest(word == "--port" ? "--jxtp-port" : word, names);
    if (guess == word) {
        problem += "; put it after " + command.get_name();
    } else if (has_command && bare == word) {
        problem += advice_on_stray_word(command.get_name());
    } else if (is_near(bare, guess.substr(guess.starts_with("--") ? 2 : 0))) {
        problem += fmt::format("; the nearest is {}", guess);
    }
    return fmt::format("{} (see jxtp {}--help)", problem,
                       has_command ? command.get_name() + " " : "");
}

ExitStatus run(int argc, char** argv) {
    CLI::App app("An exchange to test trading systems against.", "jxtp");
    app.set_version_flag("--version", "jxtp " JXTP_VERSION);
    app.allow_extras()->require_subcommand(0, 1);
    TextByName serve_flags;
    ShellOptions shell;
    CheckOptions check;
    BenchOptions bench;
    TicksOptions ticks;
    ExportOptions exports;
    DecodeOptions decode;
    ConvertOptions convert;
    ProxyOptions proxy;
    std::string proto_folder;
    std::string shell_name;
    const std::vector<std::pair<const CLI::App*, std::function<ExitStatus()>>> commands{
        {add_serve(app, serve_flags), [&] { return run_serve(serve_flags, argv[0]); }},
        {add_client(app, shell), [&] { return run_shell(shell); }},
        {add_check(app, check), [&] { return run_check(check); }},
        {add_bench(app, bench), [&] { return run_bench(bench); }},
        {add_ticks(app, ticks), [&] { return run_ticks(ticks); }},
        {add_export(app, exports), [&] { return run_export(exports); }},
        {add_decode(app, decode), [&] { return run_decode(decode); }},
        {add_convert(app, convert), [&] { return run_convert(convert); }},
        {add_proxy(app, proxy), [&] { return run_proxy(proxy); }},
        {add_proto(app, proto_folder), [&] { return run_proto(proto_folder); }},
        {add_completion(app, shell_name),
         [&] { return print_all(completion_script(describe(app), shell_name)); }},
        {app.add_subcommand("manual", "Print the man page; read it with: jxtp manual | man -l -"),
         [&] { return print_all(man_page(describe(app), JXTP_VERSION)); }},
    };
    try {
        app.parse(argc, argv);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return ExitStatus::success;
    } catch (const CLI::ParseError& error) {
        complain(error.what());
        return ExitStatus::bad_usage;
    }
    if (argc > 1 && std::string_view(argv[1]) == "help") {
        return print_all(app.help());
    }
    if (const std::optional<std::string> problem = unexpected_argument(app)) {
        complain(*problem);
        return ExitStatus::bad_usage;
    }
    for (const auto& [command, run_it] : commands) {
        if (command->parsed()) {
            return run_it();
        }
    }
    print(app.help());
    return ExitStatus::bad_usage;
}

}  // namespace
}  // namespace jxtp

int main(int argc, char** argv) {
    using jxtp::ExitStatus;
    // A closed pipe or a full quota is then an error that can be reported, not a silent death.
    static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    try {
        return static_cast<int>(jxtp::run(argc, argv));
    } catch (const jxtp::SettingsError& error) {
        jxtp::complain(error.what());
        return static_cast<int>(ExitStatus::bad_usage);
    } catch (const std::exception& error) {
        jxtp::complain(error.what());
        return static_cast<int>(ExitStatus::failure);
    }
}
