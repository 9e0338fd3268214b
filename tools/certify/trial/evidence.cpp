#include "tools/certify/trial/evidence.hpp"

#include <fmt/core.h>

#include <ranges>

namespace jxtp::certify {

bool bears_on(const Fact& fact, const Difference& difference, const Blotter& blotter) {
    return difference.field == Difference::Field::position
               ? blotter.find(fact.ref)->instrument == difference.name &&
                     fact.kind >= Fact::Kind::fill && fact.kind <= Fact::Kind::correction
               : fact.ref == difference.name;
}

Evidence::Evidence(const Difference& difference, const Blotter& blotter, const Story& story) {
    const auto matters = [&](const Fact& fact) { return bears_on(fact, difference, blotter); };
    episode_ = story.episode(matters);
    for (const Fact& fact : episode_.facts | std::views::filter(matters)) {
        facts_.push_back(fact);
        const auto& ids = blotter.find(fact.ref)->ids;
        ids_.insert(ids.begin(), ids.end());
    }
}

const Fact* Evidence::last(Fact::Kind kind) const {
    const auto found = std::ranges::find(std::views::reverse(facts_), kind, &Fact::kind).base();
    return found != facts_.begin() ? &*std::prev(found) : nullptr;
}

bool Evidence::has_in_episode(Fact::Kind kind) const {
    return std::ranges::count(episode_.facts, kind, &Fact::kind) > 0;
}

bool Evidence::has_entry(const std::function<bool(const Entry&)>& test) const {
    return std::ranges::any_of(episode_.entries, test);
}

bool Evidence::has(Mishap mishap) const {
    return has_entry([&](const Entry& entry) { return entry.mishap == mishap; });
}

bool Evidence::has_refusal() const {
    return has_entry([](const Entry& entry) {
        const std::string& text = entry.line.text;
        return entry.is_to_client(Topic::refusal) ||
               (entry.is_to_client(Topic::report) &&
                (text.find("|39=8|") != std::string::npos ||
                 text.find(R"("value":"REJECTED")") != std::string::npos));
    });
}

bool Evidence::has_joined_reports() const {
    return std::ranges::adjacent_find(episode_.entries, [](const Entry& a, const Entry& b) {
               return a.is_to_client(Topic::report) && b.is_to_client(Topic::report) &&
                      !b.is_resent && b.line.ms - a.line.ms <= 1;
           }) != episode_.entries.end();
}

bool Evidence::has_outage() const {
    return has_entry([](const Entry& entry) { return entry.line.lane == Lane::connection; });
}

bool Evidence::has_wait() const {
    return has_entry([](const Entry& entry) {
        return entry.is_unreadable() || entry.mishap == Mishap::delayed ||
               entry.mishap == Mishap::overtaken;
    });
}

bool Evidence::was_resent() const {
    return has_entry([&](const Entry& entry) {
        return entry.is_to_client(Topic::report) && entry.is_resent && ids_.contains(entry.order);
    });
}

std::optional<Failure> Evidence::why_missed(std::string_view news) const {
    const auto because = [&](const char* code, std::string_view how) {
        return Failure(code, fmt::format("{} was missed{}", news, how));
    };
    const bool was_away = has(Mishap::cut_off) || std::ranges::any_of(facts_, &Fact::is_unseen) ||
                          (has_outage() && (has(Mishap::delayed) || has(Mishap::silenced)));
    const bool was_lost = has_entry(&Entry::is_unreadable);
    if ((was_away || was_lost) && was_resent()) {
        return because("resend_ignored",
                       ": it was resent, but the client dropped it as if it had seen it before");
    }
    if (was_away) {
        return because("missed_while_away",
                       ": it came while the client was disconnected, and the client did not "
                       "recover it after it had reconnected");
    }
    if (was_lost) {
        return because("gap_ignored",
                       fmt::format(": its message was {}, and the client did not recover the gap "
                                   "in the sequence numbers",
                                   has(Mishap::garbled) ? "garbled" : "lost"));
    }
    if (has(Mishap::split)) {
        return because("split_message",
                       ": its message was split, and the client takes each read for a whole one");
    }
    if (has(Mishap::swapped)) {
        return because("out_of_sequence",
                       ": its message came out of sequence, and the client dropped it");
    }
    if (has(Mishap::after_gap)) {
        return because("stuck_after_gap",
                       ": it came after a gap in the sequence numbers, which the client never got "
                       "past");
    }
    return std::nullopt;
}

std::optional<Failure> Evidence::why_repeated(std::string_view news) const {
    const auto because = [&](const char* code, std::string_view how) {
        return Failure(code, fmt::format("{} was counted again when {}", news, how));
    };
    if (has(Mishap::copied)) {
        return because("copy_counted",
                       "a duplicate of its message came, with the same sequence number");
    }
    if (has(Mishap::repeated)) {
        return because("repeat_counted",
                       "it was reported twice, under a new sequence number but with the same id");
    }
    if (was_resent()) {
        return because("resend_counted", "it was resent");
    }
    return std::nullopt;
}

}  // namespace jxtp::certify
