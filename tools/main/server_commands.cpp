// The flags of the commands that listen for connections.
#include "tools/main/commands.hpp"
#include "tools/main/flags.hpp"

namespace jxtp {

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

CLI::App* add_play(CLI::App& app, PlayOptions& options) {
    CLI::App* play = app.add_subcommand("play", "Be the venue of a log, for a live client");
    play->add_option("LOG", options.file, "FIX or JXTP, plain or compressed; - is standard input")
        ->required()
        ->type_name("");
    add_session_choice(*play, options.choice);
    play->add_flag("--timing", options.keeps_timing, "Keep the log's pauses");
    play->add_flag("--log-times", options.keeps_times,
                   "Leave the exchange's times as the log has them");
    add_list(*play, "--ignore", options.ignored, "FIELDS",
             "That may differ in the client's messages")
        ->delimiter(',');
    add_dictionaries(*play, options.dictionaries);
    options.usual_ports = {default_jxtp_port, default_fix_port};
    auto& [jxtp_port, fix_port] = options.ports;
    for (CLI::Option* option :
         {play->add_option("--bind", options.bind, "The address to listen on [127.0.0.1]")
              ->type_name("ADDRESS"),
          add_number(*play, "--jxtp-port", jxtp_port, "For a JXTP log; 0 picks a free one [7700]",
                     0, 65535),
          add_number(*play, "--fix-port", fix_port, "For a FIX log [9878]", 0, 65535),
          add_number(*play, "--http-port", options.http_port, "For a WebSocket client [none]", 0,
                     65535),
          play->add_flag("--any-port", options.any_port,
                         "Listen on free ports, whatever else is set"),
          play->add_option("--ready-file", options.ready_file,
                           "Written once the client can connect")
              ->type_name("FILE")}) {
        std::string setting = option->get_lnames().front();
        std::ranges::replace(setting, '-', '_');
        option->envname(variable_name(setting));
    }
    play->footer(
        "It exits with 0 at the log's end, or with 1 when the client says something else.");
    return play;
}

}  // namespace jxtp
