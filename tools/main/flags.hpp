// The kinds of flag that several commands have. They check their values, and name what is valid.
#pragma once

#include <fmt/core.h>

#include <CLI/CLI.hpp>

#include "matching/values/decimal.hpp"
#include "matching/values/text.hpp"
#include "tools/library/client_socket.hpp"
#include "tools/logs/survey.hpp"

namespace jxtp {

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
        if constexpr (std::is_arithmetic_v<Number>) {
            target = static_cast<Number>(*value);
        } else {
            target = static_cast<typename Number::value_type>(*value);
        }
    };
    return command.add_option_function<std::string>(name, store, help)->type_name("N");
}

// `choices` are between bars.
CLI::Option* add_choice(CLI::App& command, const std::string& name, std::string& target,
                        const std::string& choices, const std::string& help);

CLI::Option* add_decimal(CLI::App& command, const std::string& name, std::optional<Decimal>& target,
                         const std::string& help);

// It may be given more than once, with one value each time.
CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                      const std::string& type, const std::string& help);

void add_secret(CLI::App& command, std::optional<std::string>& secret);
void add_tls(CLI::App& command, ServerAddress& server);
// Returns the flags.
std::vector<CLI::Option*> add_session_choice(CLI::App& command, SessionChoice& choice);
void add_dictionaries(CLI::App& command, std::vector<std::string>& paths);

}  // namespace jxtp
