// One FIX client: frames its input, finds and guards its session, and puts faults into its output.
#pragma once

#include <set>
#include <vector>

#include "protocol/transport/transport.hpp"
#include "server/fix/market_data.hpp"
#include "server/session/connection.hpp"

namespace jxtp {

class FixGateway;

class FixConnection final : public Connection, private fix::SessionHost {
public:
    // Only the sessions of `port` in the settings may log on here; without one, all may.
    FixConnection(FixGateway& gateway, Exchange& exchange, Link& link,
                  std::optional<std::uint16_t> port);
    ~FixConnection() override;

    void on_input(std::string_view bytes) override;
    void on_end_of_input() override { close_soon(); }
    void on_second() override;
    void on_wake() override;
    void on_stop() override;

    // The rest is for a connection that has logged on.
    void send(const fix::Outgoing& message, const Subject* subject, bool is_reply);
    void reply(std::string_view type, std::string_view fields, const Subject* subject = nullptr) {
        send({type, way_back().append(fields)}, subject, true);
    }
    [[nodiscard]] std::string way_back() const {
        return fix::way_back(message_, session_->settings.options);
    }

    // Like screen(), but it also carries out a forced ResendRequest.
    Verdict admit(const Subject& subject);

    // BusinessRejectReason (380).
    enum class Business : std::uint8_t {
        other = 0,
        unknown_security = 2,
        unsupported = 3,
        field_missing = 5
    };
    void refuse(Business reason, std::string_view text, std::string_view id = "",
                Severity severity = Severity::error);
    void reject(const fix::Violation& violation) { protocol_->reject(message_, violation); }

    // The same as Connection's, but a request that names its product by SecurityID is valid FIX.
    void note_refusal(Refusal refusal, std::string_view changed_order = {});

    // Whether it is the first on this logon.
    bool remember_id(std::string_view id);

    FixSession& session() { return *session_; }
    [[nodiscard]] const fix::Message& request() const { return message_; }
    MarketData& market_data() { return market_data_; }

private:
    // A new message, numbered and kept, that waits for the end of a resend.
    struct Waiting {
        std::string type;
        std::string fields;
        std::int64_t seq;
        std::optional<Subject> subject;
        std::string instrument;  // the subject's
    };

    bool serve_one() override;
    void skip_sequence_numbers(std::int64_t count) override { numbers().next_out += count; }
    void garble(std::span<char> message, const Rule& rule) override;
    void append_copy(std::string& out, std::string_view message) override;
    std::string_view shown(std::string_view message) override;
    void after_release() override;
    void on_closing() override;
    void tell_failure(const Refusal& failure) override;

    fix::Numbers& numbers() override { return exchange().fix.change(*session_).numbers; }
    void reset_numbers() override { exchange().fix.restart(*session_); }
    void send(const fix::Outgoing& message) override;
    bool read_sent(std::int64_t first, std::int64_t last,
                   const std::function<void(const fix::Outgoing&)>& visit) override;
    void deliver(const fix::Message& message) override;
    void note(fix::Lapse lapse, const std::string& description) override;
    void close() override { close_soon(); }

    // logon.cpp
    [[nodiscard]] static bool is_in_hours(const FixSessionSettings& settings, Timestamp now);
    void log_on();
    void refuse_logon(const std::string& reason);
    void begin_session(FixSession& session, const Verdict& verdict);
    [[nodiscard]] std::optional<std::string> bar_to(const FixSessionSettings& settings) const;
    [[nodiscard]] std::optional<std::string> check_password(const FixSessionSettings& settings);

    // connection.cpp
    bool serve_message();
    void serve_frame(const fix::Frame& frame);
    void hang_up(const std::string& reason);
    void hold_back(const fix::Outgoing& message, const Subject* subject);
    void send_waiting();
    void write(const fix::Outgoing& message, std::int64_t seq, const Rule* fault, std::string& out);
    void note_closing_by_rule(bool was_closing);
    void tick();
    void explain(const std::string& text);

    FixGateway& gateway_;
    std::optional<std::uint16_t> port_;
    fix::Transport transport_;
    fix::Message message_;
    FixSession* session_ = nullptr;
    std::unique_ptr<fix::Session> protocol_;
    MarketData market_data_;
    std::string fields_;
    std::string plain_;  // the message being sent, as tag=value
    std::string copy_;   // the same, as a possible duplicate
    std::set<std::string, std::less<>> seen_ids_;
    std::vector<Waiting> waiting_;
    std::size_t waiting_bytes_ = 0;
    bool is_resend_under_way_ = false;
    std::int64_t forced_seq_ = 0;  // that a rule has asked for again
    bool is_within_secret_ = false;
    int seconds_ = 0;
    int log_lines_ = 0;
};

}  // namespace jxtp
