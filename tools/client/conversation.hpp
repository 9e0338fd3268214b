// Carries out the client's commands one at a time, and shows all that the server says.
#pragma once

#include <functional>
#include <set>
#include <string>

#include "tools/client/commands.hpp"
#include "tools/client/presenter.hpp"
#include "tools/client/recorder.hpp"
#include "tools/common/exit_status.hpp"
#include "tools/library/inside.hpp"

namespace jxtp {

class Conversation {
public:
    using Output = std::function<void(std::string_view lines)>;

    // `account` is the one that the client is logged in to, if any.
    Conversation(client::Client& client, std::string account, bool as_json, Output output)
        : client_(client),
          account_(std::move(account)),
          as_json_(as_json),
          output_(std::move(output)) {}

    // From here on, all is written to the file as well.
    void record(std::string path, bool is_exact) {
        recorder_.emplace(std::move(path), account_, is_exact);
    }

    // After so long a command counts as unanswered, and the next one runs.
    void set_reply_timeout(std::chrono::seconds timeout) { reply_timeout_ = timeout; }

    // Runs each command in the text up to its reply. Returns false after `quit`.
    bool run(std::string_view text);

    // Shows the messages that have arrived, or else those that first do within the time.
    void show_arriving(std::chrono::milliseconds timeout);

    // Shows what the commands still cause, until the server closes.
    void finish();

    // The worst that has happened: a rejection, or a command that was not understood.
    [[nodiscard]] ExitStatus status() const { return status_; }

    [[nodiscard]] const std::string& account() const { return account_; }
    [[nodiscard]] const std::set<std::string>& open_orders() const { return open_orders_; }

private:
    void perform(const SendMessage& action);
    void perform(const LogIn& action);
    void perform(Wait action);
    void perform(ShowHelp /*action*/) { output_(command_help()); }
    void perform(Quit /*action*/) { has_quit_ = true; }

    void show_arrived();
    Timestamp time_for(const std::string& command);
    client::Message show_until_answered(std::int64_t seq);
    void show_unfilled(Json order, const client::Message& reply);
    void show(const client::Message& received);

    client::Client& client_;
    JsonParser parser_;
    std::string account_;
    bool as_json_;
    Output output_;
    Presenter presenter_;
    std::optional<Recorder> recorder_;
    std::set<std::string> open_orders_;
    std::chrono::seconds reply_timeout_ = ClientSocket::patience;
    ExitStatus status_ = ExitStatus::success;
    std::int64_t login_seq_ = -1;  // a scenario's login waits for its own reply
    bool has_quit_ = false;
};

}  // namespace jxtp
