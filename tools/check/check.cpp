#include "tools/check/check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/app/options.hpp"
#include "server/system/file_source.hpp"
#include "tools/check/junit.hpp"
#include "tools/check/runner.hpp"
#include "tools/check/variables.hpp"
#include "tools/common/files.hpp"
#include "tools/decode/reading.hpp"
#include "tools/serve/private_server.hpp"

namespace jxtp {
namespace {

namespace fs = std::filesystem;
using Kind = CheckResult::Kind;

bool sets_clock(const TextByName& flags) {
    const auto config = flags.find("config");
    const Node file = config != flags.end() ? read_settings_file(config->second) : Node{};
    return std::ranges::any_of(std::array{"clock", "speed"}, [&](const char* key) {
        return flags.contains(key) || file.find(key) != nullptr;
    });
}

bool is_path(std::string_view setting) {
    return setting == "config" || std::ranges::any_of(server_options(), [&](const Option& option) {
               return option.name == setting && option.kind == OptionKind::path;
           });
}

// A private server never touches the database or the address that its settings name.
TextByName private_flags(const Scenario& scenario, const CheckOptions& options,
                         std::optional<ScratchFile>& own_settings) {
    TextByName flags;
    if (!options.config.empty()) {
        flags["config"] = fs::absolute(options.config);
    }
    if (const ScenarioStep& first = scenario.steps.front(); first.verb == Verb::server) {
        const Node settings = Variables().expand(first.subject());
        for (const Node& setting : settings.children) {
            if (setting.key == "config" && setting.kind == Node::Kind::table) {
                Node file = copy_of(setting);
                anchor_paths(file, fs::path(scenario.path).parent_path());
                own_settings.emplace().append(to_json(file));
                flags.emplace("config", own_settings->path());
                continue;
            }
            flags[setting.key] =
                is_path(setting.key)
                    ? fs::absolute(fs::path(scenario.path).parent_path() / setting.text).string()
                    : setting.text;
            for (const Node& item : setting.children) {
                flags[setting.key] += item.text + ",";
            }
        }
    }
    flags["data"] = in_memory;
    flags["bind"] = "127.0.0.1";
    if (!sets_clock(flags)) {
        flags["clock"] = "manual";
    }
    return flags;
}

std::optional<Failure> play_privately(const Scenario& scenario, const CheckOptions& options,
                                      const fix::Vocabulary& vocabulary) {
    std::optional<ScratchFile> own_settings;  // as they stand in the scenario
    TextByName flags;
    Settings settings;
    try {
        flags = private_flags(scenario, options, own_settings);
        settings = load_settings({flags, {}});
    } catch (const SettingsError& error) {
        std::string problem = error.what();
        if (own_settings && problem.starts_with(own_settings->path())) {
            problem.replace(0, own_settings->path().size(), "config");
        }
        throw SettingsError(
            fmt::format("{}: {}", place_of(scenario.path, scenario.steps.front().line), problem));
    }
    if (!settings.record.empty()) {
        flags.emplace("record", "/dev/null");  // unless the scenario itself asks for one
    }
    const bool uses_own = own_settings && flags["config"] == own_settings->path();
    const PrivateServer server(flags, uses_own ? own_settings->read(0, own_settings->size()) : "");
    Target target{
        {.port = server.port()},
        {.port = server.http_port()},
        {.port = server.fix_port()},
        settings.fix_sessions.empty() ? std::string(usual_fix_target) : options.fix_target,
        settings.api_token,
        options.account.value_or(
            settings.accounts.empty() ? "" : settings.accounts.front().account.name),
        {}};
    for (const AccountSettings& login : settings.accounts) {
        target.secrets[login.account.name] = login.secret;
    }
    for (const FixSessionSettings& session : settings.fix_sessions) {
        if (session.password) {
            target.fix_passwords[session.options.their_id] = *session.password;
        }
    }
    return play(scenario, target, vocabulary);
}

Target given_target(const CheckOptions& options) {
    ServerAddress server = options.server;
    server.host = options.host.value_or(server.host);
    Target target{server,
                  server,
                  server,
                  options.fix_target,
                  options.api_token,
                  options.account.value_or("demo"),
                  {}};
    target.jxtp.port = options.server.port != 0 ? options.server.port : default_jxtp_port;
    target.http.port = options.http_port;
    target.fix.port = options.fix_port;
    // With another port, the usual ones would be another server's.
    if (options.server.port == 0 && options.http_port == 0) {
        target.jxtp.port = 0;
    } else if (target.jxtp.port == default_jxtp_port) {
        target.http.port = options.http_port != 0 ? options.http_port : default_http_port;
        target.is_http_guessed = options.http_port == 0;
        target.fix.port = options.fix_port != 0 ? options.fix_port : default_fix_port;
    }
    for (const std::string& login : options.logins) {
        const std::size_t sign = login.find('=');
        target.secrets[login.substr(0, sign)] = login.substr(sign + 1);
    }
    if (options.secret) {
        target.secrets[target.account] = *options.secret;
    }
    return target;
}

CheckResult check_file(const std::string& path, const CheckOptions& options,
                       const fix::Vocabulary& vocabulary) {
    const auto start = std::chrono::steady_clock::now();
    CheckResult result{path};
    try {
        const Scenario scenario = read_scenario(path, vocabulary);
        if (const auto failure = options.is_private()
                                     ? play_privately(scenario, options, vocabulary)
                                     : play(scenario, given_target(options), vocabulary)) {
            result = {path, Kind::failed,
                      fmt::format("{}: {}", place_of(path, failure->line), failure->summary)};
            for (const std::string& line : failure->details) {
                result.details += fmt::format("    {}\n", line);
            }
        }
    } catch (const std::runtime_error& error) {
        result = {path, Kind::not_run, printable(error.what())};
    }
    result.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return result;
}

}  // namespace

ExitStatus run_check(const CheckOptions& options) {
    if (options.host && options.is_private()) {
        throw SettingsError("--host needs a port: --jxtp-port, or --fix-port");
    }
    if (!std::ranges::all_of(options.logins, [](const std::string& each) {
            return each.find('=') != std::string::npos;
        })) {
        throw SettingsError("--login is not valid; it must be ACCOUNT=SECRET");
    }
    const fix::Vocabulary vocabulary = read_vocabulary(options.dictionaries);
    std::vector<CheckResult> results;
    for (const std::string& path : step_files_in(options.files)) {
        const CheckResult& result = results.emplace_back(check_file(path, options, vocabulary));
        if (result.kind == Kind::passed) {
            print(fmt::format("ok      {}\n", printable(path)));
        } else if (result.kind == Kind::failed) {
            print(fmt::format("FAILED  {}\n{}", result.summary, result.details));
        } else {
            complain(result.summary);
        }
    }
    const auto count = [&](Kind kind) {
        return std::ranges::count(results, kind, &CheckResult::kind);
    };
    print(fmt::format(
        "{} passed, {} failed{}\n", count(Kind::passed), count(Kind::failed),
        count(Kind::not_run) > 0 ? fmt::format(", {} not run", count(Kind::not_run)) : ""));
    if (!options.junit.empty()) {
        write_atomically(options.junit, junit_xml("jxtp check", results));
    }
    if (count(Kind::not_run) > 0) {
        return ExitStatus::bad_usage;
    }
    return count(Kind::failed) > 0 ? ExitStatus::failure : ExitStatus::success;
}

}  // namespace jxtp
