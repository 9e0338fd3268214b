// Reads the command line and runs its command. Only this folder sees CLI11, which is slow to
// compile.
#include <csignal>

#include "tools/common/explained_error.hpp"
#include "tools/common/files.hpp"
#include "tools/main/commands.hpp"
#include "tools/main/help.hpp"
#include "tools/serve/serve.hpp"

namespace jxtp {
namespace {

ExitStatus print_all(std::string_view text) {
    return print(text) ? ExitStatus::success : ExitStatus::failure;
}

ExitStatus run(int argc, char** argv) {
    CLI::App app("An exchange to test trading systems against.", "jxtp");
    app.set_version_flag("--version", "jxtp " JXTP_VERSION);
    app.allow_extras()->require_subcommand(0, 1);
    TextByName serve_flags;
    ShellOptions shell;
    CertifyOptions certify;
    CheckOptions check;
    BenchOptions bench;
    TicksOptions ticks;
    ExportOptions exports;
    ReportOptions report;
    DecodeOptions decode;
    ConvertOptions convert;
    ProxyOptions proxy;
    PlayOptions playback;
    std::string proto_folder;
    std::string shell_name;
    const std::vector<std::pair<const CLI::App*, std::function<ExitStatus()>>> commands{
        {add_serve(app, serve_flags), [&] { return run_serve(serve_flags, argv[0]); }},
        {add_client(app, shell), [&] { return run_shell(shell); }},
        {add_certify(app, certify), [&] { return run_certify(certify); }},
        {add_check(app, check), [&] { return run_check(check); }},
        {add_bench(app, bench), [&] { return run_bench(bench); }},
        {add_ticks(app, ticks), [&] { return run_ticks(ticks); }},
        {add_export(app, exports), [&] { return run_export(exports); }},
        {add_report(app, report), [&] { return run_report(report); }},
        {add_decode(app, decode), [&] { return run_decode(decode); }},
        {add_convert(app, convert), [&] { return run_convert(convert); }},
        {add_proxy(app, proxy), [&] { return run_proxy(proxy); }},
        {add_play(app, playback), [&] { return run_play(playback); }},
        {add_proto(app, proto_folder), [&] { return run_proto(proto_folder); }},
        {add_completion(app, shell_name),
         [&] { return print_all(completion_script(describe(app), shell_name)); }},
        {app.add_subcommand("manual", "Print the man page; read it with: jxtp manual | man -l -"),
         [&] { return print_all(man_page(describe(app), JXTP_VERSION)); }},
    };
    // What follows "--" is another program's, whatever it looks like.
    char** const end = argv + argc;
    char** const dashes = argc > 1 && std::string_view(argv[1]) == "certify"
                              ? std::find(argv, end, std::string_view("--"))
                              : end;
    try {
        app.parse(static_cast<int>(dashes - argv), argv);
        certify.command.insert(certify.command.end(), std::min(dashes + 1, end), end);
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
    } catch (const jxtp::ExplainedError& error) {
        jxtp::complain(error.what());
        jxtp::remark(error.lines());
        return static_cast<int>(ExitStatus::bad_usage);
    } catch (const jxtp::SettingsError& error) {
        jxtp::complain(error.what());
        return static_cast<int>(ExitStatus::bad_usage);
    } catch (const std::exception& error) {
        jxtp::complain(error.what());
        return static_cast<int>(ExitStatus::failure);
    }
}
