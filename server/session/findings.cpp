#include "server/session/findings.hpp"

#include <algorithm>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_lost_ids = 100'000;

}  // namespace

std::optional<Mistake> mistake_behind(Code code) {
    switch (code) {
        case Code::not_json:
        case Code::invalid_field:
        case Code::unknown_type:
        case Code::unknown_path:
        case Code::message_limit: return Mistake::malformed;
        case Code::sequence: return Mistake::sequence_repeat;
        case Code::not_authenticated: return Mistake::not_logged_in;
        case Code::authentication_failed: return Mistake::failed_login;
        case Code::unknown_instrument: return Mistake::unknown_instrument;
        case Code::unknown_order: return Mistake::unknown_order;
        case Code::duplicate_id: return Mistake::reused_id;
        case Code::out_of_range: return Mistake::off_grid;
        case Code::already_finished: return Mistake::finished_order;
        default: return std::nullopt;
    }
}

std::int64_t Findings::add(Finding finding) {
    if (findings_.size() == capacity) {
        findings_.pop_front();
    }
    ++totals_.at(index_of(finding.kind));
    finding.id = ++last_id_;
    findings_.push_back(std::move(finding));
    return last_id_;
}

bool Findings::repeat(std::int64_t id) {
    const auto found = std::ranges::lower_bound(findings_, id, {}, &Finding::id);
    if (found == findings_.end() || found->id != id) {
        return false;
    }
    ++found->count;
    ++totals_.at(index_of(found->kind));
    return true;
}

void Findings::note_lost_id(AccountId account, std::string_view id) {
    if (const std::uint64_t hash = hash_bytes(index_of(account), id);
        lost_ids_.insert(hash).second) {
        lost_in_order_.push_back(hash);
    }
    if (lost_in_order_.size() > max_lost_ids) {
        lost_ids_.erase(lost_in_order_.front());
        lost_in_order_.pop_front();
    }
}

bool Findings::may_have_lost(AccountId account, std::string_view id) const {
    return cut_off_.contains(account) || lost_ids_.contains(hash_bytes(index_of(account), id));
}

void Findings::clear(std::optional<AccountId> account) {
    unanswered_.forget(account);
    std::erase_if(cut_off_, [&](AccountId each) { return account.value_or(each) == each; });
    std::erase_if(findings_,
                  [&](const Finding& each) { return !account || each.account == account; });
}

}  // namespace jxtp
