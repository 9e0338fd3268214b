#include "server/fix/registry.hpp"

#include <fmt/core.h>

#include "matching/values/json/writer.hpp"
#include "protocol/fix/fitting.hpp"
#include "server/fix/templates.hpp"

namespace jxtp {
namespace {

Refusal refuse(std::string reason) {
    return {Code::authentication_failed, std::move(reason)};
}

fix::SessionOptions name_in(const fix::Message& logon) {
    fix::SessionOptions name{std::string(logon[fix::tag::begin_string]),
                             std::string(logon[fix::tag::target_comp_id]),
                             std::string(logon[fix::tag::sender_comp_id])};
    for (std::size_t index = 0; index < name.sub_ids.size(); ++index) {
        name.sub_ids.at(index) = logon[fix::sub_id_fields.at(index).received];
    }
    return name;
}

fix::SessionOptions name_in(const FixSessionRecord& record) {
    fix::SessionOptions name{record.begin_string, record.our_id, record.their_id};
    const std::string fields = fix::soh + record.sub_ids.value_or("");
    for (std::size_t index = 0; index < name.sub_ids.size(); ++index) {
        const std::string key = fmt::format("{}{}=", fix::soh, fix::sub_id_fields.at(index).sent);
        if (const std::size_t found = fields.find(key); found != std::string::npos) {
            const std::size_t start = found + key.size();
            name.sub_ids.at(index) = fields.substr(start, fields.find(fix::soh, start) - start);
        }
    }
    return name;
}

}  // namespace

fix::Outgoing outgoing_in(std::string_view overtaken) {
    const std::size_t end = overtaken.find(fix::soh);
    return {overtaken.substr(0, end), overtaken.substr(end + 1)};
}

bool FixSession::is_from_earlier_span(Timestamp now) const {
    return settings.schedule && began < settings.schedule->start_of_coming_span(now);
}

std::string FixSession::new_execution_id() {
    // FIX 4.0 wants an integer.
    ReverseText text;
    text.number(++executions).letter('-');
    return std::string(
        (application == fix::Version::fix40 ? text : text.whole(id).letter('E')).view());
}

FixRegistry::FixRegistry(const FixSettings& settings, Sequencer& sequencer)
    : settings_(settings), sequencer_(sequencer) {
    const std::vector<FixSessionRecord>& stored = sequencer.store().fix_sessions();
    for (const FixSessionRecord& record : stored) {
        stored_.emplace(name_of(name_in(record)), &record);
        last_id_ = record.id;
    }
    const auto bring_back = [&](const FixSessionSettings& each) {
        const std::optional<AccountId> account = sequencer.venue().find_account(each.account);
        if (account && find(each.options) == nullptr) {
            FixSession& session = add(each, *account);
            number_overtaken(session);
            // The server's stop was a disconnect.
            if (each.options.resets_on_disconnect && session.numbers.next_in > 1) {
                restart(session);
            }
        }
    };
    for (const FixSessionSettings& each : settings.fix_sessions) {
        if (!each.is_template) {
            bring_back(each);
        }
    }
    for (const FixSessionRecord& record : stored) {
        const Result<FixSessionSettings> each = settings_for(name_in(record), std::nullopt);
        if (each && !sessions_.contains(record.id) &&
            record_of(name_of(each->options)) == &record) {
            bring_back(*each);
        }
    }
}

FixRegistry::Name FixRegistry::name_of(const fix::SessionOptions& options) {
    std::string sub_ids;
    fix::append_sub_ids(sub_ids, options.sub_ids);
    return {options.begin_string, options.our_id, options.their_id, sub_ids};
}

// One that was stored without its SubIDs goes to the first session with its CompIDs.
const FixSessionRecord* FixRegistry::record_of(const Name& name) const {
    const auto& [begin_string, our_id, their_id, sub_ids] = name;
    auto found = stored_.find(name);
    if (found == stored_.end()) {
        found = stored_.find({begin_string, our_id, their_id, ""});
    }
    const bool fits = found != stored_.end() && !sessions_.contains(found->second->id) &&
                      found->second->sub_ids.value_or(sub_ids) == sub_ids;
    return fits ? found->second : nullptr;
}

FixSession& FixRegistry::add(FixSessionSettings settings, AccountId account) {
    const Name name = name_of(settings.options);
    const fix::Version application =
        settings.options.application.value_or(settings.options.version());
    FixSession session{0, std::move(settings), account, application};
    session.began = sequencer_.real_now();
    if (const FixSessionRecord* record = record_of(name)) {
        session.id = record->id;
        session.application = fix::application_version(record->application).value_or(application);
        session.numbers = {record->next_in, record->next_out};
        session.executions = record->executions;
        session.began = record->began;
        session.overtaken = record->overtaken;
    }
    session.id = session.id != 0 ? session.id : ++last_id_;
    FixSession*& added = by_name_[name];
    added = &sessions_.emplace(session.id, std::move(session)).first->second;
    equip(*added);
    return *added;
}

void FixRegistry::equip(FixSession& session) {
    const AccountSettings& account = sequencer_.directory().account(session.account);
    const std::string& own = session.settings.dialect;
    const std::string& inherited = account.dialect.empty() ? settings_.dialect : account.dialect;
    const Dialect* dialect =
        session.settings.is_echo ? nullptr : settings_.dialect_named(own.empty() ? inherited : own);
    session.dialect = dialect != nullptr ? dialect : &settings_.dialects.front();
    std::shared_ptr<const fix::Dictionary>& xml = session.settings.options.xml;
    session.fits = xml && !session.settings.is_echo ? xml.get() : session.dialect->dictionary.get();
    xml = xml ? xml : session.dialect->checks;
    session.own_vocabulary =
        xml ? &vocabularies_.try_emplace(xml.get(), *xml).first->second : nullptr;
    if ((!account.copies.empty() || account.account.is_funded) && !session.settings.is_echo) {
        always_told_[session.account].push_back(&session);
    }
}

std::span<FixSession* const> FixRegistry::always_told(AccountId account) const {
    const auto found = always_told_.find(account);
    return found != always_told_.end() ? found->second : std::span<FixSession* const>();
}

std::string FixRegistry::shaped(const FixSession& session, std::string_view type,
                                std::string_view fields) const {
    std::string text(fields);
    for (const std::string_view key : {every_type, type}) {
        if (const auto edits = session.dialect->set.find(key);
            edits != session.dialect->set.end()) {
            text = edited_fields(type, text, edits->second, session.vocabulary());
        }
    }
    if (session.fits == nullptr) {
        return text;
    }
    const auto currency_of = [this](std::string_view symbol) {
        const Instrument* instrument = sequencer_.venue().listed(symbol);
        return instrument != nullptr ? std::string_view(instrument->currency) : std::string_view();
    };
    return fix::fitted(type, text, *session.fits, session.vocabulary(),
                       {session.settings.account, whole_milliseconds(sequencer_.now()),
                        session.settings.options.decimals(), currency_of});
}

void FixRegistry::number_overtaken(FixSession& session) {
    if (!session.overtaken.empty()) {
        const std::string message = std::exchange(session.overtaken, {});
        number(session, outgoing_in(message), whole_milliseconds(sequencer_.real_now()));
    }
}

FixSession* FixRegistry::find(std::uint32_t id) {
    const auto found = sessions_.find(id);
    return found != sessions_.end() ? &found->second : nullptr;
}

FixSession* FixRegistry::find(const fix::SessionOptions& name) const {
    const auto found = by_name_.find(name_of(name));
    return found != by_name_.end() ? found->second : nullptr;
}

Result<FixSessionSettings> FixRegistry::settings_for(const fix::Message& logon,
                                                     std::optional<std::uint16_t> port) const {
    return settings_for(name_in(logon), port);
}

Result<FixSessionSettings> FixRegistry::settings_for(const fix::SessionOptions& name,
                                                     std::optional<std::uint16_t> port) const {
    return settings_.fix_sessions.empty() ? default_settings(name)
                                          : configured_session(settings_.fix_sessions, name, port);
}

Result<FixSessionSettings> FixRegistry::default_settings(const fix::SessionOptions& name) const {
    const AccountSettings* login = sequencer_.directory().login(name.their_id);
    if (!fix::session_version(name.begin_string)) {
        return refuse(fmt::format("BeginString (8) {} must be FIX.4.0 to FIX.4.4, or FIXT.1.1",
                                  in_quotes(name.begin_string)));
    }
    if (name.our_id != default_comp_id) {
        return refuse(fmt::format(
            "TargetCompID (56) {} must be {}{}", in_quotes(name.our_id), default_comp_id,
            name.their_id == default_comp_id ? "; it looks swapped with SenderCompID (49)" : ""));
    }
    if (login == nullptr) {
        return refuse(fmt::format(
            "SenderCompID (49) {} is no account's name; add that account, or give --fix-config",
            in_quotes(name.their_id)));
    }
    FixSessionSettings session{{name.begin_string, name.our_id, name.their_id}, name.their_id};
    session.options.patience_percent = settings_.patience_percent;
    if (login->needs_fix_password) {
        session.password = login->secret;
    }
    return session;
}

Result<AccountId> FixRegistry::account_for(const FixSessionSettings& settings) {
    if (const AccountSettings* login = sequencer_.directory().login(settings.account)) {
        return login->account.id;
    }
    // A copy of the password would stay in the database after the settings have another.
    const AccountSettings login = account_of({{}, settings.account}, sequencer_.machine());
    std::string definition;
    JsonWriter json(definition);
    json.begin_object().key("name").string(login.account.name);
    json.key("secret").string(login.secret).end_object();
    if (std::optional<Refusal> refusal = sequencer_.control(AddAccount{login, definition})) {
        return *refusal;
    }
    return sequencer_.venue().find_account(settings.account).value_or(house_account);
}

Result<FixSession*> FixRegistry::open(const FixSessionSettings& settings) {
    FixSession* session = find(settings.options);
    if (session == nullptr && settings.is_template &&
        sessions_.size() >= sequencer_.settings().max_accounts) {
        return refuse(fmt::format("templates make no more sessions than max_accounts, which is {}",
                                  sequencer_.settings().max_accounts));
    }
    const Result<AccountId> account = account_for(settings);
    if (!account) {
        return account.refusal();
    }
    if (session == nullptr) {
        return &add(settings, *account);
    }
    if (settings.is_template) {  // on another port, another template may have made it
        if (const auto told = always_told_.find(session->account); told != always_told_.end()) {
            std::erase(told->second, session);
        }
        session->settings = settings;
        session->account = *account;
        equip(*session);
    }
    if (std::exchange(session->must_restart, false)) {
        restart(*session);
    }
    return session;
}

FixSession& FixRegistry::change(FixSession& session) {
    if (!std::exchange(session.is_changed, true)) {
        changed_.push_back(&session);
    }
    return session;
}

void FixRegistry::before_write() {
    for (FixSession* session : changed_) {
        if (std::exchange(session->must_restart, false)) {
            restart(*session);
        }
        const auto [begin_string, our_id, their_id, sub_ids] = name_of(session->settings.options);
        sequencer_.record(
            FixSessionRecord{session->id, begin_string, our_id, their_id,
                             std::string(fix::version_names.at(index_of(session->application))),
                             session->numbers.next_in, session->numbers.next_out,
                             session->executions, session->began, sub_ids, session->overtaken});
        session->is_changed = false;
    }
    changed_.clear();
}

void FixRegistry::set_numbers(FixSession& session, fix::Numbers numbers) {
    if (numbers.next_out < session.numbers.next_out) {
        sequencer_.record(ForgetSent{session.id, numbers.next_out});
    }
    change(session).numbers = numbers;
}

void FixRegistry::restart(FixSession& session) {
    const Timestamp now = sequencer_.real_now();
    const std::optional<Schedule>& schedule = session.settings.schedule;
    set_numbers(session, {});
    session.began = schedule ? std::max<Timestamp>(now, schedule->start_of_coming_span(now)) : now;
}

void FixRegistry::restart_after_batch(FixSession& session) {
    restart(session);
    session.must_restart = true;
}

std::int64_t FixRegistry::number(FixSession& session, const fix::Outgoing& message,
                                 Expiration now) {
    // A report for a client that is away belongs to the span in which it will be back.
    if (session.connection == nullptr && session.is_from_earlier_span(now)) {
        restart(session);
    }
    const std::int64_t seq = change(session).numbers.next_out++;
    const bool is_market_data =
        !message.is_given &&
        (message.type == "W" || message.type == "X");  // stale by the time of a resend
    if (session.settings.keeps_messages && !fix::is_session_type(message.type) && !is_market_data) {
        sequencer_.record(SentMessage{session.id, seq, message.type, message.fields, now});
    }
    return seq;
}

}  // namespace jxtp
