#include "tools/certify/trial/conduct.hpp"

#include <fmt/core.h>

#include <ranges>

namespace jxtp::certify {
namespace {

// Long enough for a client that gives up after three missed heartbeats.
constexpr std::int64_t unnoticed_silence_ms = 3500;

bool says(const std::string& text, std::string_view part) {
    return text.find(part) != std::string::npos;
}

}  // namespace

void Conduct::review(const Findings& findings) {
    while (reviewed_entries_ < story_.entries().size()) {
        review(story_.entries()[reviewed_entries_++]);
    }
    const auto first = std::ranges::upper_bound(findings.all(), last_finding_, {}, &Finding::id);
    last_finding_ = findings.last_id();
    std::for_each(first, findings.all().end(), [&](const Finding& each) { review(each); });
}

void Conduct::warn(std::string_view kind, std::string_view description) {
    if (std::ranges::count(warned_kinds_, kind) == 0) {
        warned_kinds_.emplace_back(kind);
        warnings_.push_back(fmt::format("{}: {}", kind, description));
    }
}

void Conduct::review(const Entry& entry) {
    const std::string& text = entry.line.text;
    if (entry.is_to_client(Topic::test_request) && says(text, "|112=TEST|") &&
        !story_.has_had_trouble() && !has_stalled_) {
        throw Failure(
            "no_heartbeat",
            "the client sends no heartbeats: it was silent for over twice its HeartBtInt");
    }
    if (entry.is_from_client(Topic::logon) && text.starts_with("8=") &&
        !says(text, fmt::format("|108={}|", heartbeat_interval.count()))) {
        warn("heartbeat_interval",
             "HeartBtInt (108) is not JXTP_HEARTBEAT, so a lost message may not show in time");
    }
    if (entry.mishap == Mishap::silenced) {
        silence_began_ = silence_began_.value_or(entry.line.ms);
        if (entry.line.ms - *silence_began_ >= unnoticed_silence_ms) {
            warn("silence_unnoticed",
                 "the exchange missed over three heartbeats, and the client neither asked nor "
                 "reconnected; it would not notice a dead connection");
        }
    } else if (entry.line.lane != Lane::from_client) {
        silence_began_.reset();
    } else if (silence_began_ && entry.topic != Topic::heartbeat) {
        silence_began_ = INT64_MAX;
    }
}

// The exchange also finds a gap where it has lost count itself.
bool Conduct::skips_number(const Finding& finding) const {
    std::optional<std::int64_t> seq;
    for (const Entry& entry : std::views::reverse(story_.entries())) {
        if (entry.line.lane != Lane::from_client || entry.session != finding.session ||
            entry.is_resent || (!seq && entry.message != finding.message)) {
            continue;
        }
        if (seq) {
            return entry.seq + 1 < *seq && entry.topic != Topic::sequence_reset;
        }
        seq = entry.seq;
    }
    return false;
}

std::string_view Conduct::why_too_low(const Finding& finding) const {
    std::int64_t seq = 0;
    bool is_used = false;
    bool is_in_resend = false;
    for (const Entry& entry : std::views::reverse(story_.entries())) {
        const bool is_here = entry.session == finding.session && entry.message <= finding.message;
        const bool is_own = entry.line.lane == Lane::from_client;
        if (seq == 0) {
            seq = is_own && is_here ? entry.seq : 0;
        } else {
            is_used = is_used || (is_own && entry.seq == seq);
            is_in_resend = is_in_resend || (is_here && entry.is_to_client(Topic::resend_request));
        }
    }
    if (!is_in_resend) {
        return "the client used a sequence number again";
    }
    return is_used ? "the client resent a message without PossDupFlag (43)"
                   : "the NewSeqNo (36) of the client's gap fill was too high";
}

// What a fault may provoke in a correct client is judged by its outcome instead.
void Conduct::review(const Finding& finding) {
    const std::string_view kind = mistake_names.at(index_of(finding.kind));
    const auto blame_if = [&](bool is_broken, std::string_view rule) {
        if (is_broken && finding.severity == Severity::error) {
            throw Failure(kind, fmt::format("{}: {}", rule, finding.description));
        }
    };
    const bool is_fix = finding.protocol == Protocol::fix;
    switch (finding.kind) {
        case Mistake::malformed: blame_if(true, "the client sent a malformed message"); break;
        case Mistake::sequence_gap:
            blame_if(!is_fix || skips_number(finding), "the client skipped a sequence number");
            return;
        case Mistake::sequence_repeat: blame_if(true, why_too_low(finding)); break;
        case Mistake::clock_skew:
        case Mistake::time_unit:
            blame_if(is_fix || finding.kind == Mistake::time_unit || !story_.has_had_trouble(),
                     "the client sent the wrong time");
            break;
        case Mistake::not_logged_in: blame_if(true, "the client did not log in first"); break;
        case Mistake::failed_login:
            // Its new connection can overtake the end of its old one.
            blame_if(!says(finding.description, "logged on already"),
                     "the client failed to log in");
            return;
        case Mistake::no_heartbeat: blame_if(!has_stalled_, "the client fell silent"); return;
        default: break;
    }
    if (finding.kind != Mistake::unknown_field && finding.kind != Mistake::slow_reader) {
        refusal_ = finding;
    }
    // To ask after an order, or to send it again under its own id, is how one recovers. And
    // anybody can lose a race.
    const bool is_excused =
        finding.kind == Mistake::reused_id ||
        (finding.severity == Severity::warning &&
         (finding.kind == Mistake::unknown_order || finding.kind == Mistake::finished_order ||
          finding.kind == Mistake::off_grid));
    if (!is_excused) {
        warn(kind, finding.description);
    }
}

std::optional<Failure> Conduct::unanswered_resend_request() const {
    for (const Entry& entry : std::views::reverse(story_.entries())) {
        if (entry.line.lane == Lane::from_client &&
            (entry.is_resent || entry.topic == Topic::sequence_reset)) {
            break;
        }
        if (entry.is_to_client(Topic::resend_request) && entry.mishap == Mishap::none) {
            return Failure("resend_request_ignored",
                           "the client did not answer the exchange's ResendRequest with its "
                           "messages or a gap fill, so nothing that it has sent since is read");
        }
    }
    return std::nullopt;
}

}  // namespace jxtp::certify
