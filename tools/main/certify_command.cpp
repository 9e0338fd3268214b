// The flags of `jxtp certify`.
#include "tools/main/commands.hpp"
#include "tools/main/flags.hpp"

namespace jxtp {
namespace {

void add_settle(CLI::App& command, std::chrono::milliseconds& settle) {
    const auto store = [&settle](const std::string& text) {
        const bool is_in_ms = text.ends_with("ms");
        const Result<Decimal> value = Decimal::parse(
            text.substr(0, text.size() - (is_in_ms ? 1 : 0) - (text.ends_with('s') ? 1 : 0)));
        const Int128 ms = value ? value->mantissa_at(is_in_ms ? 0 : 3).value_or(0) : 0;
        if (ms < 100 || ms > 3'600'000) {
            throw CLI::ValidationError(fmt::format(
                "--settle {} is not valid; it must be from 0.1 to 3600 seconds", in_quotes(text)));
        }
        settle = std::chrono::milliseconds(static_cast<std::int64_t>(ms));
    };
    command
        .add_option_function<std::string>("--settle", store,
                                          "How long the client may take to recover [5]")
        ->type_name("SECONDS");
}

void add_fix_version(CLI::App& command, std::string& version) {
    const auto store = [&version](const std::string& text) {
        version = upper_case(!text.empty() && is_digit(text.front()) ? "FIX." + text : text);
        if (version != fix::fixt && std::ranges::count(fix::version_names, version) == 0) {
            throw CLI::ValidationError(
                fmt::format("--fix-version {} is not valid; it must be {}, or {}", in_quotes(text),
                            fix::fixt, one_of(fix::version_names)));
        }
    };
    command
        .add_option_function<std::string>("--fix-version", store,
                                          "What the client is told to speak [FIX.4.4]")
        ->type_name("V");
}

}  // namespace

CLI::App* add_certify(CLI::App& app, CertifyOptions& options) {
    CLI::App* certify = app.add_subcommand("certify", "Find the bugs in a trading client");
    const auto add_file = [&](const char* name, std::string& path, const char* help) {
        return certify->add_option(name, path, help)->type_name("FILE");
    };
    certify->add_option("COMMAND", options.command, "The client with its adapter, after --")
        ->type_name("");
    add_choice(*certify, "--protocol", options.protocol, "jxtp|fix", "What it speaks [jxtp]");
    add_fix_version(*certify, options.fix_version);
    certify->add_option("--dialect", options.dialect, "How the exchange speaks FIX [standard]")
        ->type_name("NAME");
    add_file("--config", options.config, "Settings with your dialects, account or instruments");
    const std::array choosing{
        add_list(*certify, "--only", options.patterns, "PATTERN", "Cases with this in their names"),
        add_list(*certify, "--case", options.cases, "FILE",
                 "Run this file or folder instead of the catalogue"),
        add_list(*certify, "--add", options.additions, "FILE", "Run this file or folder as well"),
        certify->add_flag("--list", options.lists, "Name the cases, and run none"),
        certify->add_flag("--print", options.prints, "Print the cases' steps, and run none")};
    certify->add_flag("--fail-fast", options.fails_fast, "Stop at the first failure");
    CLI::Option* explore =
        add_number(*certify, "--explore", options.explorations,
                   "Run so many random cases, and shrink a failure", 1, 1'000'000);
    for (CLI::Option* option : choosing) {
        explore->excludes(option);
    }
    add_number(*certify, "--seed", options.seed, "The seed of those cases [1]", 0, INT64_MAX);
    add_file("--save", options.save, "Where a shrunk case goes [explore-SEED-NUMBER.jsonl]")
        ->needs(explore);
    add_settle(*certify, options.settle);
    add_number(*certify, "--jobs", options.jobs, "Cases at once [8 a core, up to 32]", 1, 256);
    add_file("--junit", options.junit, "Write the results here as JUnit XML");
    add_file("--html", options.html, "Write the report here as one page");
    certify->add_flag("--json", options.json, "Print the report as JSON");
    return certify;
}

}  // namespace jxtp
