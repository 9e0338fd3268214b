#include "tools/main/flags.hpp"

namespace jxtp {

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

CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                      const std::string& type, const std::string& help) {
    return command.add_option(name, values, help)->type_name(type)->allow_extra_args(false);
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

std::vector<CLI::Option*> add_session_choice(CLI::App& command, SessionChoice& choice) {
    return {
        command.add_option("--as", choice.venue, "The venue's side [whoever answers the Logon]")
            ->type_name("COMPID"),
        command.add_option("--session", choice.session, "Of several, the one of this client")
            ->type_name("NAME"),
        add_number(command, "--run", choice.run, "Of a recording with several [the last]", 1,
                   INT32_MAX)};
}

void add_dictionaries(CLI::App& command, std::vector<std::string>& paths) {
    add_list(command, "--dictionary", paths, "FILE",
             "QuickFIX XML, for your own fields and groups");
}

}  // namespace jxtp
