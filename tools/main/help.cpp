#include "tools/main/help.hpp"

#include <fmt/core.h>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

FlagHelp describe_flag(const CLI::Option& option) {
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

std::string_view advice_on_stray_word(std::string_view command) {
    if (command == "serve") {
        return "; a settings file goes after --config";
    }
    return command == "client" ? "; a command goes in quotes after -c, as in -c 'buy 1 AAPL'" : "";
}

}  // namespace

std::vector<CommandHelp> describe(const CLI::App& app) {
    std::vector<CommandHelp> commands;
    for (const CLI::App* command : app.get_subcommands({})) {
        commands.push_back(
            {command->get_name(), command->get_description(), command->get_footer(), {}});
        for (const CLI::Option* option : command->get_options()) {
            if (option != command->get_help_ptr()) {
                commands.back().flags.push_back(describe_flag(*option));
            }
        }
    }
    return commands;
}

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
        const std::vector<std::string> names = describe_flag(*option).names;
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

}  // namespace jxtp
