// A scenario's JXTP connection.
#include "protocol/auth/auth.hpp"
#include "tools/check/line.hpp"
#include "tools/library/inside.hpp"

namespace jxtp {
namespace {

using client::Inside;
using std::chrono::milliseconds;

class JxtpLine final : public Line {
public:
    explicit JxtpLine(const Target& target) : target_(target) {}

    void connect(const Node& step) override {
        if (target_.jxtp.port == 0) {
            throw ConnectionError("the server's JXTP port is not known; give it with --jxtp-port");
        }
        close();
        // A scenario says for itself how much silence it expects.
        const client::Options options{.hello_timeout = ClientSocket::patience,
                                      .max_silence = milliseconds::max(),
                                      .keeps_beats = true};
        client_ = std::make_unique<client::Client>(Inside::connect(target_.jxtp, options));
        if (const Node* account = step.find("account");
            account != nullptr && !account->text.empty()) {
            log_in_as(account->text, step);
        }
    }

    void log_in(const Node& step) override { log_in_as(step.find("login")->text, step); }

    void send(const Node& step) override {
        Node message = copy_of(*step.find("send"));
        client::Dialogue& dialogue = Inside::dialogue_of(*client_);
        if (const Node* account = message.find("account");
            account != nullptr && step.flag("sign")) {
            std::string key = auth_key(target_.secret_of(account->text, step.find("secret")),
                                       client_->hello()["challenge"].integer().value_or(0));
            std::erase_if(message.children, [](const Node& each) { return each.key == "key"; });
            message.children.push_back(
                {.kind = Node::Kind::string, .key = "key", .text = std::move(key)});
        }
        if (message.kind == Node::Kind::table) {
            dialogue.queue(client::Request::from_json(to_json(message)));
        } else {
            dialogue.output() += message.text + "\n";
        }
        Inside::flush(*client_);
    }

    void close() override {
        client_.reset();
        beat_seq_.reset();
    }

    // A line that is not JSON comes as the type "garbled".
    std::optional<Heard> receive(Deadline deadline) override {
        const auto left =
            std::chrono::ceil<milliseconds>(deadline - std::chrono::steady_clock::now());
        const std::optional<client::Message> message =
            left.count() > 0 || client_->backlog() > 0 ? client_->receive(left) : std::nullopt;
        if (!message) {
            return std::nullopt;
        }
        Heard heard{parse_json(message->json())};
        const std::optional<std::int64_t> seq = (*message)["seq"].integer();
        heard.is_overtaken_by_beat = seq && seq < std::exchange(beat_seq_, std::nullopt);
        if (message->type() == "beat") {
            beat_seq_ = seq;
            heard.kind = Heard::Kind::beat;
            return heard;
        }
        if (message->type() == "quote" && heard.message.find("for") == nullptr) {
            heard.kind = Heard::Kind::quote;
        }
        heard.time = (*message)["time"].integer();
        return heard;
    }

    [[nodiscard]] std::optional<std::int64_t> time_at_start() const override {
        return client_->hello()["time"].integer();
    }

private:
    void log_in_as(const std::string& account, const Node& step) {
        const client::Request login =
            client_->auth(account, target_.secret_of(account, step.find("secret")));
        client::Dialogue::check_login(account, client_->ask(login));
    }

    const Target& target_;
    std::unique_ptr<client::Client> client_;
    std::optional<std::int64_t> beat_seq_;  // if the last message was a beat
};

}  // namespace

std::unique_ptr<Line> new_jxtp_line(const Target& target) {
    return std::make_unique<JxtpLine>(target);
}

}  // namespace jxtp
