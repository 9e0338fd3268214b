#include "tools/logs/survey.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "protocol/logs/subjects.hpp"
#include "tools/common/explained_error.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

constexpr std::size_t max_listed_sessions = 50;

// Nothing for a message that either side may send.
std::optional<bool> is_clients_by_type(const fix::Message& message) {
    const std::optional<Subject> subject =
        fix::is_session_type(message.type()) ? std::nullopt : subject_in(message, true);
    return subject ? std::optional(is_from_client(subject->type)) : std::nullopt;
}

std::string shown_id(Text id) {
    return id.empty() ? "?" : excerpt(valid_utf8(id));
}

}  // namespace

Survey::Survey(const LogFile& file, const fix::Vocabulary& vocabulary, const SessionChoice& choice,
               const Resequencer::Visit& observe)
    : name_(file.name()), choice_(choice) {
    OrderedLog log(file, vocabulary, [&](const LogEntry& entry, const Placing& placing) {
        add(entry, placing);
        if (observe) {
            observe(entry, placing);
        }
    });
    while (log.read_on()) {
    }
    damage_ = log.damage();
    by_stamp_.clear();
    if (choice.run > std::max<std::int64_t>(runs_, 1)) {
        throw SettingsError(fmt::format("--run {} is not valid; {} has {}", choice.run, name_,
                                        runs_ > 1 ? fmt::format("{} runs", runs_) : "one run"));
    }
    settle_fix();
    settle_jxtp();
    choose();
}

void Survey::add(const LogEntry& entry, const Placing& placing) {
    if (entry.is_note()) {
        add_note(entry, placing);
        return;
    }
    if (!is_in_run(entry)) {
        return;
    }
    const bool is_lost = placing.arrival == Arrival::unreadable && !entry.is_recorded();
    unreadable_ += is_lost ? 1 : 0;
    broken_last_line_ = is_lost ? entry.line : 0;
    if (placing.connection != 0) {
        add_jxtp(entry, placing);
    } else if (placing.arrival != Arrival::unreadable) {
        add_fix(entry);
    }
}

// A start on the database of the last one belongs to the same run.
void Survey::add_note(const LogEntry& entry, const Placing& placing) {
    const Text kind = entry.json ? (*entry.json)["note"] : "";
    if (kind == "start" && entry.json && (runs_ == 0 || (*entry.json)["is_new"] == "true")) {
        if (++runs_ <= choice_.run || choice_.run == 0) {
            sessions_.clear();
            signs_.clear();
            by_comp_ids_.clear();
            by_stamp_.clear();
            visits_.clear();
            run_start_ = entry.offset;
        } else {
            run_end_ = std::min(run_end_, entry.offset);
        }
    }
    if (kind != "close" || !is_in_run(entry)) {
        return;
    }
    if (const auto visit = visits_.find(placing.connection); visit != visits_.end()) {
        visit->second.has_ended = true;
    } else if (auto fix = by_stamp_.extract(entry.stamp.value_or(Stamp{}).connection)) {
        sessions_.at(fix.mapped()).has_ended = true;
    }
}

const std::string& Survey::key_of(const fix::Message& message) {
    const Text sender = clipped(message[tag::sender_comp_id]);
    const Text target = clipped(message[tag::target_comp_id]);
    key_.assign(std::min(sender, target)).append(1, fix::soh).append(std::max(sender, target));
    return key_.append(1, fix::soh).append(message[tag::begin_string]);
}

void Survey::add_fix(const LogEntry& entry) {
    const fix::Message& message = entry.fields;
    const Text type = message.type();
    const Text sender = clipped(message[tag::sender_comp_id]);
    const auto [found, is_new] = by_comp_ids_.try_emplace(key_of(message), sessions_.size());
    if (is_new) {
        sessions_.push_back({.begin_string = std::string(message[tag::begin_string]),
                             .first_line = entry.line,
                             .starts_midway = type != "A"});
        signs_.push_back(
            {{std::string(sender), std::string(clipped(message[tag::target_comp_id]))}});
    }
    LoggedSession& session = sessions_[found->second];
    Signs& signs = signs_[found->second];
    const std::size_t side = sender == signs.ids[0] ? 0 : 1;
    ++session.messages;
    session.has_ended = type == "5";
    if (entry.stamp) {
        signs.answerer = entry.stamp->arrow == Arrow::to_client ? side : 1 - side;
        by_stamp_[entry.stamp->connection] = found->second;
    }
    if (type == "A" && signs.caller == 1 - side) {
        signs.answerer = signs.answerer.value_or(side);
        signs.caller.reset();
        ++session.logons;
    } else {
        signs.caller = type == "A" ? std::optional(side) : std::nullopt;
    }
    // It counts for less than any number of orders or reports.
    if (const std::optional<bool> is_clients = type == "A" ? true : is_clients_by_type(message)) {
        signs.venue_like.at(*is_clients ? 1 - side : side) += type == "A" ? 1 : 2;
    }
}

void Survey::add_jxtp(const LogEntry& entry, const Placing& placing) {
    Visit& visit = visits_.try_emplace(placing.connection, Visit{entry.line}).first->second;
    const std::string type = entry.json ? lower_case((*entry.json)["type"]) : "";
    ++visit.messages;
    visit.has_hello = visit.has_hello || type == "hello";
    if (type != "beat" && type != "hello" && (entry.json || entry.stamp)) {
        visit.last_number = placing.number;
        visit.has_spoken = true;
    }
    if (type == "auth" && entry.json && visit.account.empty()) {
        visit.account = clipped((*entry.json)["account"]);
    }
}

void Survey::settle_fix() {
    for (std::size_t index = 0; index < signs_.size(); ++index) {
        const auto& [ids, answerer, caller, venue_like] = signs_[index];
        std::optional<std::size_t> side = answerer;
        if (!choice_.venue.empty() && std::ranges::count(ids, choice_.venue) > 0) {
            side = ids[0] == choice_.venue ? 0 : 1;
        } else if (!side && venue_like[0] != venue_like[1]) {
            side = venue_like[0] > venue_like[1] ? 0 : 1;
        }
        LoggedSession& session = sessions_[index];
        session.client = ids.at(1 - side.value_or(1));
        session.venue = side || ids[0] == ids[1] ? ids.at(side.value_or(1)) : "";
        if (!side && ids[0] != ids[1]) {
            session.name = fmt::format("{} and {}", shown_id(ids[0]), shown_id(ids[1]));
        }
    }
}

void Survey::settle_jxtp() {
    std::map<std::string, std::pair<std::size_t, std::int64_t>>
        latest;  // its index and last number
    for (const auto& [connection, visit] : visits_) {
        if (!visit.has_spoken) {
            continue;
        }
        const auto [earlier, is_new] = latest.try_emplace(visit.account, sessions_.size(), 0);
        auto& [index, last_number] = earlier->second;
        if (is_new || connection < last_number) {
            index = sessions_.size();
            sessions_.push_back({.protocol = Protocol::jxtp,
                                 .client = visit.account,
                                 .first_line = visit.first_line,
                                 .starts_midway = !visit.has_hello && visit.account.empty()});
        }
        last_number = visit.last_number;
        sessions_[index].messages += visit.messages;
        ++sessions_[index].logons;
        sessions_[index].has_ended = visit.has_ended;
        by_connection_.emplace(connection, index);
    }
    visits_.clear();
}

void Survey::choose() {
    if (sessions_.empty()) {
        throw SettingsError(fmt::format(
            "{} has no FIX or JXTP conversation{}", name_,
            runs_ > 1 ? fmt::format(" in that run; --run chooses among its {}", runs_) : ""));
    }
    std::map<std::string, int> uses;
    std::set<const LoggedSession*> undecided;
    for (LoggedSession& session : sessions_) {
        if (!session.name.empty()) {
            undecided.insert(&session);
        }
        const std::string name = session.client.empty() ? "main" : valid_utf8(session.client);
        const int count = ++uses[name];
        session.name = count == 1 ? name : fmt::format("{}#{}", name, count);
        session.is_chosen = choice_.venue.empty() || session.venue == choice_.venue;
    }
    const auto is_named = [&](const LoggedSession& each) {
        return each.is_chosen && each.name == choice_.session;
    };
    const bool has_that_name = std::ranges::any_of(sessions_, is_named);
    for (LoggedSession& session : sessions_) {
        const bool is_of_client = session.is_chosen && session.client == choice_.session;
        if (!choice_.session.empty()) {
            session.is_chosen = has_that_name ? is_named(session) : is_of_client;
        }
    }
    if (std::ranges::none_of(sessions_, &LoggedSession::is_chosen)) {
        throw ExplainedError(
            fmt::format("no session in {} fits --as and --session. It has:", name_), listed(true));
    }
    if (std::ranges::any_of(undecided, &LoggedSession::is_chosen)) {
        throw ExplainedError(
            fmt::format(
                "nothing in {} shows which side is the venue; name its CompID with --as. It has:",
                name_),
            listed(false));
    }
}

std::string Survey::listed(bool are_all) const {
    std::string lines;
    std::size_t count = 0;
    for (std::size_t index = 0; index < sessions_.size(); ++index) {
        const LoggedSession& session = sessions_[index];
        if ((!are_all && !session.is_chosen) || ++count > max_listed_sessions) {
            continue;
        }
        std::string parties = "JXTP";
        if (session.protocol == Protocol::fix) {
            const auto& ids = signs_[index].ids;
            parties = fmt::format("{}, {} {} {}", excerpt(session.begin_string),
                                  shown_id(session.client), session.venue.empty() ? "and" : "to",
                                  shown_id(ids[ids[0] == session.client ? 1 : 0]));
        }
        lines += fmt::format("{}  {}: {}, {} messages from line {}", lines.empty() ? "" : "\n",
                             excerpt(session.name), parties, session.messages, session.first_line);
    }
    return count > max_listed_sessions
               ? fmt::format("{}\n  and {} more", lines, count - max_listed_sessions)
               : lines;
}

std::size_t Survey::only_session() const {
    if (const auto count = std::ranges::count_if(sessions_, &LoggedSession::is_chosen); count > 1) {
        throw ExplainedError(fmt::format("{} has {} sessions; choose one with --session NAME, or "
                                         "by its venue with --as COMPID:",
                                         name_, count),
                             listed(false));
    }
    return static_cast<std::size_t>(std::ranges::find_if(sessions_, &LoggedSession::is_chosen) -
                                    sessions_.begin());
}

std::vector<std::string> Survey::warnings() const {
    std::vector<std::string> all;
    if (runs_ > 1 && choice_.run == 0) {
        all.push_back(fmt::format("{} has {} runs, and this is the last; --run chooses another",
                                  name_, runs_));
    }
    for (const LoggedSession& session : sessions_) {
        if (session.is_chosen && session.starts_midway && all.size() < max_listed_sessions) {
            all.push_back(
                fmt::format("{} starts in mid-session, at line {}: the logon of {}, and whatever "
                            "it sent before, "
                            "are missing",
                            name_, session.first_line, in_quotes(session.name)));
        }
    }
    if (!damage_.empty()) {
        all.push_back(fmt::format("{} is cut short: {}", name_, damage_));
    } else if (broken_last_line_ > 0) {
        all.push_back(fmt::format("{} is cut short in line {}", name_, broken_last_line_));
    }
    if (const std::int64_t count = unreadable_ - (broken_last_line_ > 0 ? 1 : 0); count > 0) {
        all.push_back(fmt::format(
            "{} of its messages cannot be read, and are left out; jxtp decode shows why", count));
    }
    return all;
}

std::optional<Speaker> Survey::speaker_of(const LogEntry& entry, const Placing& placing) {
    const std::int64_t stamp = entry.stamp.value_or(Stamp{}).connection;
    std::optional<Speaker> speaker;
    if (const auto found = by_connection_.find(placing.connection); found != by_connection_.end()) {
        speaker = {found->second, placing.is_from_client};
    } else if (entry.is_note() || placing.arrival == Arrival::unreadable) {
        if (const auto open = by_stamp_.find(stamp); open != by_stamp_.end() && entry.stamp) {
            speaker = {open->second, entry.stamp->arrow == Arrow::from_client};
        }
        if (entry.is_note() && entry.json && (*entry.json)["note"] == "close") {
            by_stamp_.erase(stamp);
        }
    } else if (const auto known = by_comp_ids_.find(key_of(entry.fields));
               known != by_comp_ids_.end() && entry.protocol == Protocol::fix) {
        const LoggedSession& session = sessions_[known->second];
        speaker = {known->second,
                   session.client == session.venue
                       ? is_clients_by_type(entry.fields).value_or(false)
                       : clipped(entry.fields[tag::sender_comp_id]) == session.client};
        by_stamp_[stamp] = known->second;
    }
    if (speaker && !entry.is_note() && sessions_[speaker->session].protocol != entry.protocol) {
        return std::nullopt;  // junk
    }
    return speaker && is_in_run(entry) && sessions_[speaker->session].is_chosen ? speaker
                                                                                : std::nullopt;
}

}  // namespace jxtp
