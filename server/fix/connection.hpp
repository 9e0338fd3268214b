// One FIX client: frames its input, finds and guards its session, and puts faults into its output.
#pragma once

#include <set>
#include <vector>

#include "protocol/transport/transport.hpp"
#include "server/fix/market_data.hpp"
#include "server/fix/registry.hpp"
#include "server/trading/order_entry.hpp"

namespace jxtp {

class FixGateway;

class FixConnection final : public Connection, private fix::SessionHost {
public:
    // Only the sessions of `port` in the settings may log on here; without one, all may.
    FixConnection(FixGateway& gateway, Switchboard& board, Sequencer& sequencer,
                  FixRegistry& registry, Link& link, std::optional<std::uint16_t> port);
    ~FixConnection() override;

    void on_input(std::string_view bytes) override;
    void on_end_of_input() override { follow_client_out(); }
    void on_second() override;
    void on_wake() override;
    void on_stop() override;

    [[nodiscard]] bool is_logged_on() const {
        return protocol_ && protocol_->is_logged_on() && !is_closing();
    }

    // The rest is for a connection that has logged on. `edits` are those of a rule that has caused
    // the message.
    void send(const fix::Outgoing& message, const Subject* subject, bool is_reply,
              const FieldEdits* edits = nullptr);
    void reply(std::string_view type, std::string_view fields, const Subject* subject = nullptr) {
        send({type, way_back().append(fields)}, subject, true);
    }
    [[nodiscard]] std::string way_back() const {
        return fix::way_back(message_, session_->settings.options);
    }

    // Like admit(), but it also carries out a forced ResendRequest.
    Verdict admit_message(const Subject& subject);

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

    // The same as OrderEntry's, but a request that names its product by SecurityID is valid FIX.
    void note_refusal(Refusal refusal, std::string_view changed_order = {});

    // Whether it is the first on this logon.
    bool remember_id(std::string_view id);

    // What it wants to hear of the instrument may have changed.
    void review_interest(InstrumentId instrument);

    FixSession& session() { return *session_; }
    FixSession& change_session() { return registry_.change(*session_); }
    [[nodiscard]] std::chrono::milliseconds day_end() const {
        return sequencer_.settings().day_end;
    }
    OrderEntry& orders() { return orders_; }
    [[nodiscard]] const fix::Message& request() const { return message_; }
    MarketData& market_data() { return market_data_; }

    // The currency of each inquiry that has subscribed to its balances, or none for all, by its id.
    using CollateralInquiries = std::map<std::string, std::string>;
    CollateralInquiries& collateral_inquiries() { return collateral_inquiries_; }

private:
    // Of the TestReqID with which the lockstep clock asks.
    static constexpr std::string_view step_prefix = "STEP";

    // A new message, numbered and kept, that waits for the end of a resend.
    struct Waiting {
        std::string type;
        std::string fields;
        std::int64_t seq;
        RulePointer fault;
    };

    bool serve_one() override;
    bool after_release() override;
    void on_closing(bool is_by_rule) override;
    void send_step(std::int64_t step) override;
    void send_overtaken(const RulePointer& rule) override;

    fix::Numbers& numbers() override { return change_session().numbers; }
    void reset_numbers() override { registry_.restart(*session_); }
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
    void heed_lockstep();
    void hang_up(const std::string& reason);
    void tick();
    void explain(const std::string& text);

    // sending.cpp
    bool put_treated(fix::Outgoing message, const Treatment& treatment, bool is_reply);
    void put(const fix::Outgoing& message, const RulePointer& fault, bool is_reply);
    void hold_back(const fix::Outgoing& message, const RulePointer& fault);
    void send_waiting();
    std::string_view write(const fix::Outgoing& message, std::int64_t seq, const Spoiling& spoiling,
                           std::string& out);

    FixGateway& gateway_;
    Sequencer& sequencer_;
    FixRegistry& registry_;
    OrderEntry orders_;
    std::optional<std::uint16_t> port_;
    fix::Transport transport_;
    fix::Message message_;
    FixSession* session_ = nullptr;
    std::unique_ptr<fix::Session> protocol_;
    MarketData market_data_;
    CollateralInquiries collateral_inquiries_;
    std::string fields_;
    std::string plain_;  // the message being sent, as tag=value
    std::set<std::string, std::less<>> seen_ids_;
    std::vector<Waiting> waiting_;
    std::size_t waiting_bytes_ = 0;
    std::optional<SentRange> resend_;  // being read
    std::int64_t forced_seq_ = 0;      // that a rule has asked for again
    bool is_within_secret_ = false;
    int seconds_ = 0;
    int log_lines_ = 0;
};

}  // namespace jxtp
