#include "tools/serve/serve.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "server/app/options.hpp"
#include "server/app/server.hpp"
#include "server/core/read_listings.hpp"
#include "server/net/channel/address.hpp"
#include "tools/common/files.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_listed_names = 12;

TextByName jxtp_variables() {
    TextByName variables;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view text = *entry;
        const std::size_t equals = text.find('=');
        if (text.starts_with("JXTP_") && equals != std::string_view::npos) {
            variables.emplace(text.substr(0, equals), text.substr(equals + 1));
        }
    }
    return variables;
}

// Only a warning: container platforms set such variables for any service called jxtp.
void warn_of_unknown(const TextByName& variables) {
    std::vector<std::string> known{"JXTP_CONFIG", "JXTP_ACCOUNT", "JXTP_SECRET", "JXTP_BINARY"};
    for (const Option& option : server_options()) {
        known.push_back(variable_name(option.name));
    }
    const std::vector<std::string_view> names(known.begin(), known.end());
    for (const auto& [name, value] : variables) {
        if (std::ranges::find(names, name) == names.end() && !name.starts_with("JXTP_TEST_")) {
            log(LogLevel::warning, fmt::format("{} is not a setting; the nearest is {}",
                                               excerpt(name), nearest(name, names)));
        }
    }
}

std::string listed(std::vector<std::string> names) {
    if (names.size() > max_listed_names) {
        const std::size_t more = names.size() - max_listed_names;
        names.resize(max_listed_names);
        names.push_back(fmt::format("and {} more", more));
    }
    return names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
}

std::string shell_word(const std::string& text) {
    if (text.find_first_of(" \"'\\$`&|;<>()*?[]{}#~!") == std::string::npos) {
        return text;
    }
    std::string word = "'";
    for (const char letter : text) {
        word += letter == '\'' ? R"('\'')" : std::string(1, letter);
    }
    return word + "'";
}

std::string client_command(const Settings& settings, std::uint16_t port,
                           const std::string& program) {
    std::string command = shell_word(program) + " client";
    if (settings.bind != "127.0.0.1" && settings.bind != "0.0.0.0" && settings.bind != "::") {
        command += " --host " + settings.bind;
    }
    if (port != default_jxtp_port) {
        command += fmt::format(" --port {}", port);
    }
    if (settings.tls.on(Port::jxtp)) {
        command += " --tls-ca " + shell_word(settings.tls.certificate);
    }
    const auto& accounts = settings.accounts;
    const auto is_default_login = [](const AccountSettings& login) {
        return is_demo_login(login) && login.account.name == "demo";
    };
    if (!accounts.empty() && std::ranges::none_of(accounts, is_default_login)) {
        command += " --account " + shell_word(accounts.front().account.name) + " --secret ...";
    }
    return command;
}

std::string fix_line(const Settings& settings, const Ports& ports) {
    std::vector<std::string> sessions;
    sessions.reserve(settings.fix_sessions.size());
    for (const FixSessionSettings& session : settings.fix_sessions) {
        sessions.push_back(
            fmt::format("{} to {}", session.options.their_id, session.options.our_id));
    }
    std::vector<std::string> places;
    places.reserve(ports.fix.size());
    for (const auto& [port, address] : ports.fix) {
        places.push_back(host_and_port(address, port));
    }
    return fmt::format(
        "{} ({})", fmt::join(places, ", "),
        sessions.empty() ? "SenderCompID is the account, TargetCompID is JXTP" : listed(sessions));
}

// Whoever wonders why nothing moves, or why orders fail, should find the cause here.
std::string unusual_settings(const Settings& settings) {
    std::string lines;
    if (settings.clock.mode == ClockMode::manual) {
        lines += "  clock        manual; POST /api/clock moves it\n";
    } else if (settings.clock.mode == ClockMode::lockstep) {
        lines +=
            "  clock        lockstep; POST /api/clock moves it as fast as the clients answer\n";
    } else if (settings.clock.speed != 1) {
        lines += fmt::format("  clock        {} times real time\n", settings.clock.speed);
    }
    std::vector<std::string> secured;
    for (const Port port : {Port::jxtp, Port::fix, Port::http}) {
        if (settings.tls.on(port)) {
            secured.push_back(upper_case(port_names.at(index_of(port))));
        }
    }
    if (!secured.empty()) {
        lines += fmt::format("  TLS          {}\n", listed(secured));
    }
    if (settings.instruments.empty() && settings.accounts.empty() && !settings.any_instrument) {
        lines +=
            "  note         --config replaces the demo; list instruments and accounts there, or "
            "use the API\n";
    }
    if (!settings.rules.empty()) {
        lines += fmt::format("  rules        {}\n", settings.rules.size());
    }
    return lines;
}

void print_welcome(const Settings& settings, Server& server, const std::string& program) {
    const Ports& ports = server.ports();
    std::vector<std::string> symbols;
    symbols.reserve(settings.instruments.size());
    for (const InstrumentSettings& listing : settings.instruments) {
        symbols.push_back(listing.instrument.symbol);
    }
    if (settings.any_instrument) {
        symbols.insert(symbols.begin(), "any symbol");
    }
    std::vector<std::string> logins;
    logins.reserve(settings.accounts.size());
    for (const AccountSettings& login : settings.accounts) {
        logins.push_back(login.account.name +
                         (is_demo_login(login) ? " (secret " + login.secret + ")" : ""));
    }
    print(fmt::format(
        "jxtp {} is open. Ctrl-C stops it.\n"
        "  JXTP         {}\n"
        "  FIX          {}\n"
        "  HTTP         {}://{}{}, for the console and the API\n"
        "{}"
        "  data         {}\n"
        "{}"
        "  seed         {}\n"
        "  instruments  {}\n"
        "  accounts     {}\n"
        "Next, in another terminal:\n"
        "  {}\n",
        JXTP_VERSION, host_and_port(settings.bind, ports.jxtp), fix_line(settings, ports),
        settings.tls.on(Port::http) ? "https" : "http", host_and_port(settings.bind, ports.http),
        settings.api_token.empty() ? "" : " (with a token)", unusual_settings(settings),
        printable(settings.store.path),
        server.is_recording() ? fmt::format("  recording    {}\n", printable(settings.record)) : "",
        settings.seed, listed(symbols), listed(logins),
        client_command(settings, ports.jxtp, program)));
}

}  // namespace

ExitStatus run_serve(const TextByName& flags, const std::string& program) {
    const SettingsSources sources{flags, jxtp_variables()};
    const Settings settings = load_settings(sources);
    set_log_level(settings.log_level);

    Server server(settings);
    warn_of_unknown(sources.environment);
    if (!settings.ready_file.empty()) {
        write_atomically(settings.ready_file,
                         fmt::format(R"({{"jxtp":{},"http":{},"fix":{},"pid":{}}})"
                                     "\n",
                                     server.ports().jxtp, server.ports().http,
                                     server.ports().fix.front().first, getpid()));
    }
    print_welcome(settings, server, program);

    const bool is_sound = server.run();
    std::error_code ignored;
    std::filesystem::remove(settings.ready_file, ignored);
    return is_sound ? ExitStatus::success : ExitStatus::failure;
}

}  // namespace jxtp
