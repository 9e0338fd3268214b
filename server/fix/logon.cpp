// A FIX connection's way to its session: who may log on, where, when and with what password.
#include <fmt/core.h>

#include "protocol/auth/auth.hpp"
#include "protocol/fix/parser.hpp"
#include "server/fix/gateway.hpp"
#include "server/net/channel/address.hpp"

namespace jxtp {

namespace tag = fix::tag;

bool FixConnection::is_in_hours(const FixSessionSettings& settings, Timestamp now) {
    return (!settings.schedule || settings.schedule->start_of_span(now)) &&
           (!settings.logon_hours || settings.logon_hours->start_of_span(now));
}

std::optional<std::string> FixConnection::bar_to(const FixSessionSettings& settings) const {
    const auto is_ours = [&](const std::string& allowed) {
        return is_same_host(allowed, info().address);
    };
    if (port_ && *port_ != settings.port) {
        return fmt::format("its session is on port {}", settings.port);
    }
    if (info().is_websocket && !settings.bind.empty() && settings.bind != gateway_.bind()) {
        return fmt::format("its session is at {} alone, and the HTTP port is not", settings.bind);
    }
    if (!settings.allowed_addresses.empty() &&
        std::ranges::none_of(settings.allowed_addresses, is_ours)) {
        return "its address is not among AllowedRemoteAddresses";
    }
    if (!is_in_hours(settings, sequencer_.real_now())) {
        return "it is outside the session's hours";
    }
    if (const FixSession* session = registry_.find(settings.options);
        session != nullptr && session->connection != nullptr) {
        return fmt::format("the session is logged on already, from {}",
                           session->connection->info().address);
    }
    const std::optional<Refusal>& failure = sequencer_.store().failure();
    return failure ? std::optional(failure->reason) : std::nullopt;
}

std::optional<std::string> FixConnection::check_password(const FixSessionSettings& settings) {
    const std::optional<std::string>& wanted = settings.password;
    if (!wanted) {
        return std::nullopt;
    }
    FailedLogins& failed = board().failed_logins;
    const Timestamp now = sequencer_.real_now();
    if (std::optional<std::string> bar = failed.bar(info().address, settings.account, now)) {
        return bar;
    }
    if (secrets_match(message_.find(tag::password).value_or(message_[tag::raw_data]), *wanted)) {
        return std::nullopt;
    }
    failed.count(info().address, settings.account, now);
    return "the password is wrong or missing; it goes in Password (554), or before FIX 4.3 in "
           "RawData (96)";
}

void FixConnection::refuse_logon(const std::string& reason) {
    note(fix::Lapse::logon, "the Logon was refused: " + reason);
    close_soon();
}

void FixConnection::log_on() {
    const Result<FixSessionSettings> wanted =
        message_.type() == "A" ? registry_.settings_for(message_, port_)
                               : Refusal{Code::not_authenticated,
                                         fmt::format("the first message has MsgType {}, not A",
                                                     in_quotes(message_.type()))};
    std::optional<std::string> bar = wanted ? bar_to(*wanted) : wanted.refusal().reason;
    if (!bar && wanted->is_template) {  // a stranger must leave no session or account behind
        bar = check_password(*wanted);
    }
    if (bar) {
        refuse_logon(*bar);
        return;
    }
    const Verdict verdict = admit({.type = MessageType::auth, .account = wanted->account});
    if (verdict.goes_ahead) {
        const Result<FixSession*> session = registry_.open(*wanted);
        session ? begin_session(**session, verdict) : refuse_logon(session.refusal().reason);
    }
}

void FixConnection::begin_session(FixSession& session, const Verdict& verdict) {
    const Timestamp now = sequencer_.real_now();
    session_ = &session;
    session_->connection = this;
    if (session_->own_vocabulary != nullptr && !transport_.is_plain()) {
        transport_.set_vocabulary(*session_->own_vocabulary);
    }
    protocol_ = std::make_unique<fix::Session>(session_->settings.options,
                                               static_cast<SessionHost&>(*this), now);
    if (verdict.refusal != nullptr) {
        protocol_->log_out(verdict.refusal->reason, now, way_back());
        close_soon();
        return;
    }
    if (const std::optional<std::string> problem = check_password(session_->settings)) {
        protocol_->refuse_logon(message_, *problem, false);
        return;
    }
    if (session_->is_from_earlier_span(now)) {
        reset_numbers();
    }
    // Its own dictionary may know data fields that the built-in one does not.
    static_cast<void>(fix::parse(message_.text, session_->settings.options.dictionary(), message_));
    orders_.note_login(session_->account,
                       session_->settings.cancels_on_disconnect ||
                           message_.find(tag::cancel_orders_on_disconnect).value_or("N") != "N");
    protocol_->receive(message_, now);
    if (protocol_->has_logged_on()) {
        session_->application = protocol_->application();
    }
    if (protocol_->is_logged_on() && !is_closing()) {
        gateway_.join(*this);
        const fix::SessionOptions& name = session_->settings.options;
        board().lockstep.join(*this, fmt::format("{}\n{} {} {}", session_->settings.account,
                                                 name.their_id, name.our_id, name.begin_string));
        tick();
    }
}

}  // namespace jxtp
