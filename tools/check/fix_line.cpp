// A scenario's FIX connection. Its session outlasts it, as an engine's does.
#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "protocol/fix/body.hpp"
#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"
#include "protocol/transport/endpoint.hpp"
#include "server/system/machine.hpp"
#include "tools/check/line.hpp"
#include "tools/steps/fix_nodes.hpp"
#include "tools/steps/jxtp_steps.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;
namespace tag = fix::tag;
using std::chrono::steady_clock;
using Text = std::string_view;

std::string text_or(const Node& table, Text key, Text otherwise) {
    const Node* field = table.find(key);
    return field != nullptr ? field->text : std::string(otherwise);
}

class FixLine final : public Line {
public:
    FixLine(const Target& target, const fix::Vocabulary& vocabulary)
        : target_(target), vocabulary_(vocabulary) {}

    void connect(const Node& step) override {
        if (target_.fix.port == 0) {
            throw ConnectionError("the server's FIX port is not known; give it with --fix-port");
        }
        close();
        Node logon = step.find("logon") != nullptr ? spelt(*step.find("logon")) : Node{};
        const fix::SessionOptions options = options_for(step, logon);
        const std::string name =
            options.begin_string + fix::soh + options.our_id + fix::soh + options.their_id;
        const bool is_new = std::exchange(name_, name) != name;
        if (is_new) {
            endpoint_ = std::make_unique<fix::Endpoint>(options, handlers());
        }
        socket_ = std::make_unique<ClientSocket>(
            target_.fix, [this](Text bytes) { endpoint_->receive(bytes, real_time()); });
        has_answered_ = false;
        trouble_.clear();
        if (const Node* seq = logon.find("MsgSeqNum")) {
            endpoint_->numbers().next_out = seq->integer(1, fix::max_seq);
        }
        endpoint_->connect(request_for(step, std::move(logon), options, is_new), real_time());
        await_logon(options, step.flag("refused"));
    }

    void send(const Node& step) override {
        if (!endpoint_->is_logged_on() || !socket_) {
            throw closed();
        }
        const Node& given = *step.find("send");
        if (given.kind == Node::Kind::table) {
            const Node message = spelt(given);
            const Node* seq = message.find("MsgSeqNum");
            send(text_or(message, "MsgType", ""), fix_fields_in(message, vocabulary_),
                 seq != nullptr ? std::optional(seq->integer(0, fix::max_seq)) : std::nullopt);
        } else {
            send_text(given);
        }
        flush();
    }

    void close() override {
        socket_.reset();
        inbox_.clear();
        early_.clear();
        if (endpoint_) {
            endpoint_->disconnect();
        }
    }

    void keep_alive() override {
        if (steady_clock::now() > last_pumped_ + 500ms) {
            pump(0ms);
        }
    }

    std::optional<Heard> receive(Deadline deadline) override {
        while (inbox_.empty()) {
            if (!socket_) {
                throw closed();
            }
            const auto left =
                std::chrono::ceil<std::chrono::milliseconds>(deadline - steady_clock::now());
            if (left <= 0ms) {
                return std::nullopt;
            }
            pump(std::min<std::chrono::milliseconds>(left, 100ms));
        }
        Heard heard = std::move(inbox_.front());
        inbox_.pop_front();
        return heard;
    }

    [[nodiscard]] Node spelt(const Node& pattern) const override {
        return spelt_as_read(pattern, vocabulary_);
    }
    [[nodiscard]] std::string path_in(const Node& path) const override {
        return path_as_read(path, vocabulary_);
    }
    [[nodiscard]] std::string_view type_key() const override { return "MsgType"; }

private:
    [[nodiscard]] fix::SessionOptions options_for(const Node& step, const Node& logon) const {
        fix::SessionOptions options{
            text_or(logon, "BeginString", "FIX.4.4"),
            text_or(logon, "SenderCompID", text_or(step, "account", target_.account)),
            target_.fix_target.empty() ? text_or(logon, "TargetCompID", usual_fix_target)
                                       : target_.fix_target};
        if (!fix::session_version(options.begin_string)) {
            logon.find("BeginString")->refuse_value("FIX.4.0 to FIX.4.4, or FIXT.1.1");
        }
        options.application = fix::application_version(text_or(logon, "DefaultApplVerID", ""));
        // The scenario is the judge of what comes.
        options.checks_fields = false;
        options.max_latency.reset();
        options.overlooks_low_numbers = true;
        return options;
    }

    [[nodiscard]] fix::LogonRequest request_for(const Node& step, Node logon,
                                                const fix::SessionOptions& options,
                                                bool is_new) const {
        const bool may_reset =
            is_new && options.version() > fix::Version::fix40 && logon.find("MsgSeqNum") == nullptr;
        fix::LogonRequest request{
            std::chrono::seconds(logon.integer_or("HeartBtInt", 0, 86'400, 30)),
            text_or(logon, "ResetSeqNumFlag", may_reset ? "Y" : "N") == "Y"};
        const auto own = target_.fix_passwords.find(options.our_id);
        const std::string password =
            text_or(logon, "Password",
                    own != target_.fix_passwords.end() && step.find("secret") == nullptr
                        ? own->second
                        : target_.secret_of(options.our_id, step.find("secret")));
        request.password = password.empty() ? std::nullopt : std::optional(password);
        remove_keys(logon, {"HeartBtInt", "ResetSeqNumFlag", "Password", "EncryptMethod",
                            "DefaultApplVerID"});
        request.fields = fix_fields_in(logon, vocabulary_);
        return request;
    }

    void await_logon(const fix::SessionOptions& options, bool is_to_be_refused) {
        while (socket_ && !has_answered_) {
            pump(100ms);
        }
        if (has_answered_ && is_to_be_refused) {
            throw ConnectionError("the Logon was accepted, and should have been refused");
        }
        if (!has_answered_ && !is_to_be_refused) {
            throw ConnectionError(
                fmt::format("cannot log on to {} from {} to {}: {}", target_.fix.name(),
                            in_quotes(options.our_id), in_quotes(options.their_id),
                            trouble_.empty() ? "it has closed the connection" : trouble_));
        }
    }

    fix::Endpoint::Handlers handlers() {
        const auto deliver = [this](const fix::Message& message) {
            early_.erase(early_.begin(),
                         early_.upper_bound(message.integer(tag::msg_seq_num).value_or(0)));
            inbox_.push_back(heard_in(message));
        };
        return {
            .deliver = deliver,
            .observe = [this](const fix::Message& message) { observe(message); },
            .note = [this](fix::Lapse, const std::string& what) { trouble_ = valid_utf8(what); }};
    }

    // The session machine delivers neither its own messages, nor any that are too low or follow our
    // Logout.
    void observe(const fix::Message& message) {
        const std::int64_t seq = message.integer(tag::msg_seq_num).value_or(0);
        const std::int64_t due = endpoint_->numbers().next_in;
        const bool is_logging_out = has_answered_ && !endpoint_->is_logged_on();
        if (seq < due ? !message.flag(tag::poss_dup_flag)
                      : is_logging_out || fix::is_session_type(message.type())) {
            inbox_.push_back(heard_in(message));
        } else if (seq > due) {
            early_.try_emplace(seq, heard_in(message));
        }
        has_answered_ = has_answered_ || message.type() == "A";
    }

    // What waited for a gap to be filled has come all the same.
    void note_end() {
        socket_.reset();
        for (auto& [seq, heard] : std::exchange(early_, {})) {
            inbox_.push_back(std::move(heard));
        }
    }

    [[nodiscard]] Heard heard_in(const fix::Message& message) const {
        const Text type = message.type();
        Heard heard{node_of(message, vocabulary_)};
        if (fix::is_session_type(type) && type != "3" && type != "5") {
            heard.kind = Heard::Kind::beat;
        } else if (type == "W" || type == "X") {
            heard.kind = Heard::Kind::quote;
        } else if (message.flag(tag::poss_dup_flag)) {
            heard.kind = Heard::Kind::resent;
        }
        const std::optional<Expiration> time = fix::parse_timestamp(message[tag::transact_time]);
        if (time && target_.http.port != 0) {
            heard.time = time->time_since_epoch().count();
        }
        return heard;
    }

    void send(const std::string& type, const std::string& fields, std::optional<std::int64_t> seq) {
        std::int64_t& next = endpoint_->numbers().next_out;
        const std::int64_t usual = std::exchange(next, seq.value_or(next));
        if (type == "5") {
            const fix::Body body(type, fields, vocabulary_);
            endpoint_->log_out(body.message()[tag::text], real_time());
        } else {
            endpoint_->send(type, fields, real_time());
        }
        next = std::max(next, usual);
    }

    // A whole message goes as it is, and any other fields get their envelope.
    void send_text(const Node& given) {
        std::string text = given.text;
        if (text.find(fix::soh) == Text::npos) {
            std::ranges::replace(text, '|', fix::soh);
        }
        if (!text.starts_with("35=")) {
            endpoint_->output() += text;
            return;
        }
        text.append(text.ends_with(fix::soh) ? 0 : 1, fix::soh);
        const std::size_t type_end = text.find(fix::soh);
        send(text.substr(3, type_end - 3), text.substr(type_end + 1), std::nullopt);
    }

    // A write may read, and so add to the output.
    void flush() {
        while (!endpoint_->output().empty()) {
            socket_->write(std::exchange(endpoint_->output(), {}));
        }
    }

    void pump(std::chrono::milliseconds wait) {
        last_pumped_ = steady_clock::now();
        try {
            if (socket_) {
                flush();
                socket_->receive(wait);
                endpoint_->tick(real_time());
                flush();
            }
        } catch (const ConnectionError&) {  // what has come before is still to be read
            note_end();
        }
        if (!endpoint_->is_connected()) {
            note_end();
        }
    }

    [[nodiscard]] ConnectionError closed() const {
        return ConnectionError(
            fmt::format("the FIX session with {} has ended", target_.fix.name()));
    }

    const Target& target_;
    const fix::Vocabulary& vocabulary_;
    std::string name_;  // of the session
    std::unique_ptr<fix::Endpoint> endpoint_;
    std::unique_ptr<ClientSocket> socket_;
    std::deque<Heard> inbox_;
    std::map<std::int64_t, Heard> early_;  // by MsgSeqNum
    std::string trouble_;
    bool has_answered_ = false;
    steady_clock::time_point last_pumped_;
};

}  // namespace

std::unique_ptr<Line> new_fix_line(const Target& target, const fix::Vocabulary& vocabulary) {
    return std::make_unique<FixLine>(target, vocabulary);
}

}  // namespace jxtp
