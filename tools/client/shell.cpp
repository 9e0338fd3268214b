#include "tools/client/shell.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "matching/values/text.hpp"
#include "tools/client/conversation.hpp"
#include "tools/client/prompt.hpp"
#include "tools/client/words.hpp"
#include "tools/common/files.hpp"

namespace jxtp {
namespace {

using client::Client;

// Standard input, read while the server's messages keep being shown.
class Keyboard {
public:
    Keyboard(Client& server, Conversation& conversation)
        : socket_(client::Inside::socket_of(server).descriptor()), conversation_(conversation) {}

    std::optional<char> read_byte() {
        while (unread_.empty()) {
            std::array<pollfd, 2> watched{{{STDIN_FILENO, POLLIN, 0}, {socket_, POLLIN, 0}}};
            poll(watched.data(), watched.size(), -1);
            if (watched[1].revents != 0) {
                conversation_.show_arriving({});
            }
            if (watched[0].revents != 0) {
                const ssize_t size = read(STDIN_FILENO, buffer_.data(), buffer_.size());
                if (size == 0 || (size < 0 && errno != EINTR && errno != EAGAIN)) {
                    return std::nullopt;
                }
                unread_ = {buffer_.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
            }
        }
        const char byte = unread_.front();
        unread_.remove_prefix(1);
        return byte;
    }

private:
    int socket_;
    Conversation& conversation_;
    std::array<char, 4096> buffer_{};
    std::string_view unread_;
};

// Returns the account, or nothing if the server has no demo and none was asked for.
std::string log_in(Client& client, const ShellOptions& options) {
    std::string account = options.account.value_or("demo");
    const client::Reply reply = client.ask(client.auth(account, options.secret.value_or(account)));
    if (options.account || options.secret) {
        client::Dialogue::check_login(
            account, reply, options.secret ? "" : "; its name was tried, so pass --secret");
    } else if (reply.is_rejection()) {
        complain("not logged in, so only market data works; pass --account and --secret");
        account.clear();
    }
    return account;
}

std::vector<std::string> listed_symbols(Client& client) {
    const client::Reply listings =
        client.ask(client::Request("request").set("what", "/instruments"));
    std::vector<std::string> symbols;
    symbols.reserve(listings.rows.size());
    for (const client::Message& listing : listings.rows) {
        symbols.push_back(listing["instrument"].text());
    }
    return symbols;
}

std::vector<std::string> completions(std::string_view before,
                                     const std::vector<std::string>& symbols,
                                     const Conversation& conversation) {
    const std::vector<std::string_view> words = split(before.substr(before.rfind(';') + 1), ' ');
    if (words.empty()) {
        return {command_names().begin(), command_names().end()};
    }
    const std::string_view verb = words.front();
    if (verb == "cancel" || verb == "amend" || verb == "order") {
        return {conversation.open_orders().begin(), conversation.open_orders().end()};
    }
    if ((verb == "buy" || verb == "sell") && words.size() > 2) {
        return {"@", "gtc", "gtd", "ioc", "fok", "id"};
    }
    return symbols;
}

void print_or_stop(std::string_view lines) {
    if (!print(lines)) {
        throw std::system_error(errno, std::generic_category(), "cannot write the output");
    }
}

void set_up(Conversation& conversation, const ShellOptions& options) {
    conversation.set_reply_timeout(std::chrono::seconds(options.timeout_seconds));
    if (!options.record.empty()) {
        conversation.record(options.record, options.is_exact);
    }
}

ExitStatus run_prompt(Client& client, const ShellOptions& options) {
    const std::vector<std::string> symbols = listed_symbols(client);
    std::unique_ptr<Prompt> prompt;
    Conversation conversation(client, log_in(client, options), options.json,
                              [&](std::string_view lines) { prompt->print_above(lines); });
    set_up(conversation, options);
    Keyboard keyboard(client, conversation);
    prompt = std::make_unique<Prompt>(PromptHooks{
        .label = [&] { return printable(conversation.account()) + "> "; },
        .completions =
            [&](std::string_view before) { return completions(before, symbols, conversation); },
        .read_byte = [&] { return keyboard.read_byte(); },
    });
    print(fmt::format("Connected to {}. Try {}or help. Tab completes.\n", options.server.name(),
                      symbols.empty() ? "" : "book " + printable(symbols.front()) + ", "));
    while (const std::optional<std::string> line = prompt->read_line()) {
        if (!line->empty() && !may_hold_secret(*line)) {
            prompt->remember(*line);
        }
        if (!conversation.run(*line)) {
            break;
        }
    }
    if (!options.record.empty()) {
        conversation.finish();  // the last command's trades and positions belong in the scenario
    }
    return ExitStatus::success;
}

void run_standard_input(Client& client, Conversation& conversation) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    Keyboard keyboard(client, conversation);
    CommandSplitter splitter;
    std::string text;
    std::size_t line_start = 0;
    while (const std::optional<char> byte = keyboard.read_byte()) {
        text += *byte;
        if (text == byte_order_mark) {
            text.clear();
        } else if (*byte == '\n') {
            splitter.add(std::string_view(text).substr(line_start));
            if (!splitter.has_open_object()) {
                splitter = {};
                if (!conversation.run(std::exchange(text, {}))) {
                    return;
                }
            }
            line_start = text.size();
        }
    }
    conversation.run(text);
}

}  // namespace

ExitStatus run_shell(const ShellOptions& options) {
    Client client = client::Inside::connect(
        options.server, {.hello_timeout = std::chrono::seconds(5),
                         .reply_timeout = std::chrono::seconds(options.timeout_seconds),
                         .max_silence = ClientSocket::patience});
    if (options.commands.empty() && isatty(STDIN_FILENO) != 0 && isatty(STDOUT_FILENO) != 0) {
        return run_prompt(client, options);
    }
    Conversation conversation(client, log_in(client, options), options.json, print_or_stop);
    set_up(conversation, options);
    if (options.commands.empty()) {
        run_standard_input(client, conversation);
    }
    for (const std::string& command : options.commands) {
        if (!conversation.run(command)) {
            break;
        }
    }
    conversation.finish();
    return conversation.status();
}

}  // namespace jxtp
