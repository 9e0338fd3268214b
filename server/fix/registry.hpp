// FIX sessions, which outlast their connections and the server: their numbers and sent messages.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "protocol/fix/reports.hpp"
#include "server/core/sequencer.hpp"
#include "server/fix/settings.hpp"

namespace jxtp {

class FixConnection;

struct FixSession {
    std::uint32_t id = 0;
    FixSessionSettings settings;
    AccountId account{};
    fix::Version application = fix::Version::fix44;
    fix::Numbers numbers{};
    std::int64_t executions = 0;  // the ExecIDs given out that are no trade's
    Timestamp began{};            // the real time at which its numbers last started from 1
    FixConnection* connection = nullptr;
    bool is_changed = false;
    bool must_restart = false;
    const Dialect* dialect = nullptr;
    const fix::Dictionary* fits = nullptr;  // what we send must fit it
    const fix::Vocabulary* own_vocabulary = nullptr;
    std::string overtaken{};  // as in FixSessionRecord

    [[nodiscard]] const fix::Vocabulary& vocabulary() const {
        return own_vocabulary != nullptr ? *own_vocabulary : fix::Vocabulary::standard();
    }

    [[nodiscard]] bool needs_shaping() const { return fits != nullptr || !dialect->set.empty(); }

    [[nodiscard]] fix::Spelling spelling() const {
        return {application, settings.options.decimals(), settings.options.xml.get(),
                dialect->follows_matrices};
    }

    // Whether its numbers belong to a span of its schedule that is over.
    [[nodiscard]] bool is_from_earlier_span(Timestamp now) const;

    // Never the same twice, and never a trade's id.
    std::string new_execution_id();
};

[[nodiscard]] fix::Outgoing outgoing_in(std::string_view overtaken);

// Without --fix-config, each account has a session in each version, with this as the server's id.
constexpr std::string_view default_comp_id = "JXTP";

class FixRegistry final : public Observer {
public:
    FixRegistry(const FixSettings& settings, Sequencer& sequencer);

    [[nodiscard]] const FixSettings& settings() const { return settings_; }
    [[nodiscard]] const std::map<std::uint32_t, FixSession>& all() const { return sessions_; }
    FixSession* find(std::uint32_t id);

    // Those of a drop copy or a funded account that have logged on once, or are in the settings.
    [[nodiscard]] std::span<FixSession* const> always_told(AccountId account) const;

    void before_write() override;

    // Of the session that a Logon asks for, which may not exist yet. Here and in open(), the
    // refusal's reason is for the log alone.
    [[nodiscard]] Result<FixSessionSettings> settings_for(const fix::Message& logon,
                                                          std::optional<std::uint16_t> port) const;
    [[nodiscard]] FixSession* find(const fix::SessionOptions& name) const;

    // For a connection to take. It is added if it is new, and so is its account.
    Result<FixSession*> open(const FixSessionSettings& settings);

    // Has its state stored by the next commit. Call it before changing anything.
    FixSession& change(FixSession& session);

    // Messages that had the numbers from next_out on are forgotten.
    void set_numbers(FixSession& session, fix::Numbers numbers);
    void restart(FixSession& session);

    // The same, and again at the commit: what a closing connection is still told ends with it.
    void restart_after_batch(FixSession& session);

    // A message's fields as the session's dialect and dictionary have them.
    [[nodiscard]] std::string shaped(const FixSession& session, std::string_view type,
                                     std::string_view fields) const;

    // Numbers and keeps the message that has waited for the next report, if there is one.
    void number_overtaken(FixSession& session);

    // Returns the message's number, and keeps it unless a resend would leave it out.
    std::int64_t number(FixSession& session, const fix::Outgoing& message, Expiration now);

private:
    using Name = std::tuple<std::string, std::string, std::string, std::string>;

    static Name name_of(const fix::SessionOptions& options);
    [[nodiscard]] Result<FixSessionSettings> settings_for(const fix::SessionOptions& name,
                                                          std::optional<std::uint16_t> port) const;
    [[nodiscard]] Result<FixSessionSettings> default_settings(
        const fix::SessionOptions& name) const;
    [[nodiscard]] const FixSessionRecord* record_of(const Name& name) const;
    Result<AccountId> account_for(const FixSessionSettings& settings);
    FixSession& add(FixSessionSettings settings, AccountId account);
    void equip(FixSession& session);

    const FixSettings& settings_;
    Sequencer& sequencer_;
    std::map<std::uint32_t, FixSession> sessions_;
    std::map<Name, FixSession*> by_name_;
    std::map<Name, const FixSessionRecord*> stored_;
    std::map<AccountId, std::vector<FixSession*>> always_told_;
    std::map<const fix::Dictionary*, fix::Vocabulary> vocabularies_;
    std::vector<FixSession*> changed_;
    std::uint32_t last_id_ = 0;
};

}  // namespace jxtp
