#include "tools/certify/trial/account.hpp"

#include <fmt/core.h>

#include "tools/certify/trial/diagnosis.hpp"
#include "tools/certify/trial/evidence.hpp"

namespace jxtp::certify {
namespace {

constexpr std::size_t kept_at_start = 8;
constexpr std::size_t kept_at_end = 5;
constexpr std::size_t kept_differences = 10;

// `stand_in` makes what takes the place of so many.
template <typename Item>
void shorten(std::vector<Item>& items, const auto& stand_in) {
    if (items.size() > kept_at_start + kept_at_end + 1) {
        const std::size_t count = items.size() - kept_at_start - kept_at_end;
        items[kept_at_start] = stand_in(items[kept_at_start], count);
        items.erase(items.begin() + kept_at_start + 1, items.end() - kept_at_end);
    }
}

std::string introduction_of(const Ticket& ticket, const Episode& episode) {
    Decimal filled = ticket.filled();
    for (const Fact& fact : episode.facts) {
        filled = fact.ref == ticket.ref ? sum(filled, -fact.change) : filled;
    }
    return fmt::format(
        "{} was an order to {}{}.", ticket.ref, ticket.words(ticket.versions.front()),
        filled.mantissa != 0 ? fmt::format(", and {} had filled", size_of(filled).to_string())
                             : "");
}

void add_counted(std::span<const std::string> sentences, std::vector<std::string>& out) {
    for (auto first = sentences.begin(); first != sentences.end();) {
        const auto end = std::find_if(first, sentences.end(),
                                      [&](const std::string& each) { return each != *first; });
        out.push_back(end - first > 1 ? fmt::format("{} ({} times)", *first, end - first) : *first);
        first = end;
    }
}

// A heartbeat matters if a fault has hit it, and another order's messages do not.
std::vector<Line> messages_in(const Episode& episode, const Ticket* ticket, const Blotter& blotter,
                              bool is_about_session) {
    const auto is_of_another = [&](const Entry& entry) {
        return ticket != nullptr && std::ranges::any_of(blotter.tickets(), [&](const Ticket& each) {
                   return &each != ticket && each.ids.contains(entry.order);
               });
    };
    std::vector<Line> lines;
    for (const Entry& entry : episode.entries) {
        const bool is_routine = entry.topic == Topic::position || is_of_another(entry) ||
                                (entry.topic == Topic::heartbeat && !is_about_session);
        if (!is_routine || entry.mishap != Mishap::none) {
            lines.push_back(entry.line);
        }
    }
    return lines;
}

}  // namespace

void give_account(const Court& court, const Differences& differences, Outcome& outcome) {
    const Difference* chief = differences.empty() ? nullptr : &chief_of(differences);
    const Episode episode = court.story.episode([&](const Fact& fact) {
        return chief != nullptr && bears_on(fact, *chief, court.blotter);
    });
    // The orders from before the episode, as far as it speaks of them.
    for (const Ticket& ticket : court.blotter.tickets()) {
        const auto first = std::ranges::find(episode.facts, ticket.ref, &Fact::ref);
        if (first != episode.facts.end() && first->kind != Fact::Kind::told_order) {
            outcome.happened.push_back(introduction_of(ticket, episode));
        }
    }
    add_counted(episode.sentences, outcome.happened);
    shorten(outcome.happened,
            [](const std::string&, std::size_t count) { return fmt::format("({} more)", count); });
    outcome.messages =
        messages_in(episode, chief != nullptr ? court.blotter.find(chief->name) : nullptr,
                    court.blotter, chief == nullptr && episode.facts.empty());
    shorten(outcome.messages, [](const Line& first, std::size_t count) {
        return Line{first.ms, Lane::connection, fmt::format("({} more)", count)};
    });
    for (const Difference& each :
         std::span(differences).first(std::min(differences.size(), kept_differences))) {
        outcome.differences.push_back({each.subject(), each.client_says(),
                                       each.is_unknown ? "never received" : each.exchange_says()});
    }
    outcome.log = court.adapter.log();
}

}  // namespace jxtp::certify
