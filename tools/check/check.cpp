#include "tools/check/check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/app/options.hpp"
#include "server/system/text_file.hpp"
#include "tools/check/junit.hpp"
#include "tools/check/runner.hpp"
#include "tools/common/files.hpp"
#include "tools/serve/private_server.hpp"

namespace jxtp {
namespace {

namespace fs = std::filesystem;
using Kind = CheckResult::Kind;

bool sets_clock(const TextByName& flags) {
    const auto config = flags.find("config");
    const Result<std::string> text =
        config != flags.end() ? read_text_file(config->second) : std::string();
    const Node file = text && !text->empty() ? parse_toml(*text, config->second) : Node{};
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
TextByName private_flags(const Scenario& scenario, const CheckOptions& options) {
    TextByName flags;
    if (!options.config.empty()) {
        flags["config"] = fs::absolute(options.config);
    }
    if (const ScenarioStep& first = scenario.steps.front(); first.verb == Verb::server) {
        for (const Node& setting : first.subject().children) {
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

std::optional<Failure> play_privately(const Scenario& scenario, const CheckOptions& options) {
    TextByName flags;
    Settings settings;
    try {
        flags = private_flags(scenario, options);
        settings = load_settings({flags, {}});
    } catch (const SettingsError& error) {
        throw SettingsError(fmt::format(
            "{}: {}", place_of(scenario.path, scenario.steps.front().line), error.what()));
    }
    const PrivateServer server(flags);
    Target target{{.port = server.port()},
                  {.port = server.http_port()},
                  settings.api_token,
                  options.account.value_or(
                      settings.accounts.empty() ? "" : settings.accounts.front().account.name),
                  {}};
    for (const AccountSettings& login : settings.accounts) {
        target.secrets[login.account.name] = login.secret;
    }
    return play(scenario, target);
}

Target given_target(const CheckOptions& options) {
    Target target{
        options.server, options.server, options.api_token, options.account.value_or("demo"), {}};
    target.jxtp.port = options.server.port != 0 ? options.server.port : default_jxtp_port;
    target.http.port = options.http_port;
    // With another JXTP port, the usual HTTP port would be another server's.
    if (options.http_port == 0 && target.jxtp.port == default_jxtp_port) {
        target.http.port = default_http_port;
    }
    if (options.secret) {
        target.secrets[target.account] = *options.secret;
    }
    return target;
}

CheckResult check_file(const std::string& path, const CheckOptions& options) {
    const auto start = std::chrono::steady_clock::now();
    CheckResult result{path};
    try {
        const Scenario scenario = read_scenario(path);
        const bool is_private = options.server.port == 0 && options.http_port == 0;
        if (const auto failure = is_private ? play_privately(scenario, options)
                                            : play(scenario, given_target(options))) {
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
    std::vector<CheckResult> results;
    for (const std::string& path : step_files_in(options.files)) {
        const CheckResult& result = results.emplace_back(check_file(path, options));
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
