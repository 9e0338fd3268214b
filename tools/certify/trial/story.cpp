#include "tools/certify/trial/story.hpp"

#include <fmt/core.h>

#include <ranges>

namespace jxtp::certify {
namespace {

constexpr std::size_t max_entries = 100'000;

std::string_view noun_for(const Entry& entry) {
    switch (entry.topic) {
        case Topic::order: return "The order";
        case Topic::cancel: return "The cancel";
        case Topic::amend: return "The amendment";
        case Topic::inquiry: return "The client's question";
        case Topic::logon: return "The logon";
        case Topic::report: return entry.execution.empty() ? "The report" : "The fill's report";
        case Topic::refusal: return "The refusal";
        case Topic::heartbeat: return "A heartbeat";
        default: return "A message";
    }
}

}  // namespace

std::int64_t Story::ms_at(Timestamp time) const {
    return std::chrono::floor<Duration>(time - start_).count();
}

void Story::catch_up(const Stage& stage) {
    if (stage.exchange() == nullptr) {
        return;
    }
    Switchboard& board = stage.exchange()->board();
    if (std::exchange(last_session_, board.sessions.last_id()) != board.sessions.last_id()) {
        note_connection(std::exchange(has_had_connection_, true) ? "connects again" : "connects");
    }
    for (std::int64_t id = std::max(last_message_ + 1, board.traffic.first_id());
         id <= board.traffic.last_id(); ++id) {
        if (const Message* message = board.traffic.find(id)) {
            add_entry(*message, board.rules);
        }
    }
    last_message_ = board.traffic.last_id();
    const std::int64_t session = stage.client() != nullptr ? stage.client()->info().id : 0;
    if (const std::int64_t before = std::exchange(client_session_, session);
        before != 0 && session == 0) {
        has_had_trouble_ = true;
        note_connection("disconnected");
        tell("The connection ended.");
    } else if (before != session && marks_.size() > 1) {
        tell("The client logged in again.");
    }
    if (entries_.size() > max_entries) {
        throw Failure("flood",
                      fmt::format("the client flooded the exchange: over {} messages in one case",
                                  max_entries));
    }
}

void Story::add_entry(const Message& message, const RuleBook& rules) {
    const auto rule = std::ranges::find(rules.rules(), message.rule, &Rule::id);
    Entry& entry = entries_.emplace_back(
        read_entry(message, rule != rules.rules().end() ? rule->get() : nullptr));
    // A connection is noted only once its first messages are in, and time must not go back.
    entry.line.ms = ms_at(message.real_time);
    if (entries_.size() > 1) {
        entry.line.ms = std::max(entry.line.ms, entries_[entries_.size() - 2].line.ms);
    }
    if (entry.mishap == Mishap::none) {
        return;
    }
    has_had_trouble_ = true;
    std::string sentence = fmt::format("{} was {}.", noun_for(entry), entry.line.fault);
    if (sentences_.empty() || sentences_.back() != sentence) {
        tell(std::move(sentence));
    }
}

void Story::note_connection(std::string summary) {
    entries_.push_back({{ms_at(real_time()), Lane::connection, std::move(summary)}});
}

void Story::note_stop() {
    last_message_ = last_session_ = client_session_ = 0;
}

void Story::note_outage(std::string_view words) {
    has_had_trouble_ = true;
    note_connection(fmt::format("the exchange {}", words));
    tell(fmt::format("The exchange {}.", words));
}

void Story::add_instruction(Fact fact, std::string_view words, std::string_view json) {
    entries_.push_back(
        {{ms_at(real_time()), Lane::instruction, std::string(words), "", std::string(json)}});
    facts_.push_back(std::move(fact));
    tell(fmt::format("The client was told to {}.", words));
}

void Story::add(Fact fact, std::string sentence) {
    fact.is_unseen = client_session_ == 0;
    fact.is_joined = ++facts_in_turn_ > 1;
    facts_.push_back(std::move(fact));
    if (!sentence.empty()) {
        tell(std::move(sentence));
    }
}

Episode Story::episode(const std::function<bool(const Fact&)>& matters) const {
    const auto latest = std::ranges::find_if(std::views::reverse(facts_), matters).base();
    const auto count = static_cast<std::size_t>(latest - facts_.begin());
    const Mark from = count == 0
                          ? marks_.back()
                          : *std::ranges::find_if(std::views::reverse(marks_),
                                                  [&](Mark each) { return each.facts < count; });
    return {std::span(entries_).subspan(from.entries), std::span(facts_).subspan(from.facts),
            std::span(sentences_).subspan(from.sentences)};
}

}  // namespace jxtp::certify
