// The flags of the commands that read and write files.
#include "tools/main/commands.hpp"
#include "tools/main/flags.hpp"

namespace jxtp {

CLI::App* add_ticks(CLI::App& app, TicksOptions& options) {
    CLI::App* ticks =
        app.add_subcommand("ticks", "Show how a file of ticks, bars or depth is read");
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
    ticks
        ->add_option("--depth", options.depth, "Read an order book, and show so many levels a side")
        ->check(CLI::Range(1, 10'000).description(""))
        ->type_name("N");
    ticks
        ->add_option("--book-file", options.book_file, "LOBSTER's order book [beside its messages]")
        ->type_name("FILE");
    ticks->add_option("--trades-file", options.trades_file, "Trades to merge with levels or quotes")
        ->type_name("FILE");
    ticks->add_flag("--skip-bad-rows", options.skips_bad_rows, "Report them, but do not fail");
    ticks->footer("The ticks go to standard output as CSV, and the layout to standard error.");
    return ticks;
}

CLI::App* add_export(CLI::App& app, ExportOptions& options) {
    CLI::App* command =
        app.add_subcommand("export", "Write a database's contents as text, or back it up");
    CLI::Option* table = add_choice(*command, "TABLE", options.table,
                                    "orders|trades|positions|ledger|balances", "What to write");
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

CLI::App* add_report(CLI::App& app, ReportOptions& options) {
    CLI::App* command =
        app.add_subcommand("report", "Print an account's statement from a database");
    command->add_option("--data", options.data, "The database [jxtp.db]")
        ->envname("JXTP_DATA")
        ->type_name("FILE");
    command->add_option("--account", options.account, "Whose [the only one with a history]")
        ->type_name("NAME");
    CLI::Option* format = add_choice(*command, "--format", options.format, "table|json|html",
                                     "[by the output's name, or else table]");
    command
        ->add_flag_callback(
            "--json", [&] { options.format = "json"; }, "The same as --format json")
        ->excludes(format);
    command->add_option("-o,--output", options.output, "[standard output]")->type_name("FILE");
    command->add_option("--html", options.html, "Also write it here as one page")
        ->type_name("FILE");
    command->footer("The server may be running. All that it has acknowledged is included.");
    return command;
}

CLI::App* add_decode(CLI::App& app, DecodeOptions& options) {
    CLI::App* decode = app.add_subcommand("decode", "Show the FIX and JXTP messages in a log");
    decode->add_option("FILE", options.files, "Plain or compressed [standard input]")
        ->type_name("");
    decode->add_flag("--json", options.json, "Print FIX JSON, one message a line");
    decode->add_flag("-s,--summary", options.summarises,
                     "Print each order's life, open orders, positions, times and an audit");
    decode->add_flag_callback(
        "--audit", [&] { options.summarises = options.audits = true; },
        "The same, and fail if the audit finds a fault");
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
    const std::vector<CLI::Option*> others = decode->get_options([](CLI::Option* option) {
        return option->nonpositional() && !option->check_lname("dictionary") &&
               !option->check_lname("help");
    });
    CLI::Option* scenario =
        decode->add_flag("--scenario", options.writes_scenario,
                         "Print the clients' side as a scenario for jxtp check");
    for (CLI::Option* other : others) {
        scenario->excludes(other);
    }
    for (CLI::Option* choice : add_session_choice(*decode, options.choice)) {
        choice->needs(scenario);
    }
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

}  // namespace jxtp
