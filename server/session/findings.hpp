// The mistakes that clients have made lately.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <unordered_set>

#include "matching/values/refusal.hpp"
#include "protocol/subject.hpp"
#include "server/session/unanswered_orders.hpp"

namespace jxtp {

enum class Mistake : std::uint8_t {
    malformed,
    sequence_gap,
    sequence_repeat,
    clock_skew,
    time_unit,
    unknown_field,
    not_logged_in,
    failed_login,
    unknown_instrument,
    unknown_order,
    off_grid,
    reused_id,
    finished_order,
    no_heartbeat,
    mirror_difference,
    slow_reader,
    order_in_halt,
    duplicate_order,
    stale_id,
    lockstep_timeout,
    lockstep_loop,
};

constexpr std::array<std::string_view, index_of(Mistake::lockstep_loop) + 1> mistake_names{
    "malformed",     "sequence_gap",  "sequence_repeat", "clock_skew",         "time_unit",
    "unknown_field", "not_logged_in", "failed_login",    "unknown_instrument", "unknown_order",
    "off_grid",      "reused_id",     "finished_order",  "no_heartbeat",       "mirror_difference",
    "slow_reader",   "order_in_halt", "duplicate_order", "stale_id",           "lockstep_timeout",
    "lockstep_loop"};

// An error is a mistake whatever the timing. A correct client can draw a warning.
enum class Severity : std::uint8_t { error, warning };

constexpr std::array<std::string_view, 2> severity_names{"error", "warning"};

// Nothing if the refusal is no fault of the client's, as when a book is empty or halted.
[[nodiscard]] std::optional<Mistake> mistake_behind(Code code);

struct Finding {
    Mistake kind;
    std::string description;
    std::int64_t session = 0;
    std::optional<AccountId> account{};
    Protocol protocol = Protocol::jxtp;
    Timestamp time{};
    std::int64_t message = 0;  // its id in the traffic, if there is one
    std::string text{};        // of that message, which may leave the traffic first
    Severity severity = Severity::error;
    std::int64_t id = 0;
    std::int64_t count = 1;
};

class Findings {
public:
    static constexpr std::size_t capacity = 10'000;

    // Returns its id.
    std::int64_t add(Finding finding);

    // Counts it once more, and returns true, if it is still kept.
    bool repeat(std::int64_t id);

    void clear(std::optional<AccountId> account);

    // For an id that its client has reason to use, though no order has it: the order was refused,
    // ignored or reset away.
    void note_lost_id(AccountId account, std::string_view id);

    // The same for any id, since a rule has closed a connection with messages perhaps unread.
    void note_lost_messages(AccountId account) { cut_off_.insert(account); }
    [[nodiscard]] bool may_have_lost(AccountId account, std::string_view id) const;

    UnansweredOrders& unanswered() { return unanswered_; }

    // By id.
    [[nodiscard]] const std::deque<Finding>& all() const { return findings_; }
    [[nodiscard]] std::int64_t last_id() const { return last_id_; }

    // Since the start, repeats included.
    [[nodiscard]] std::int64_t total(Mistake kind) const { return totals_.at(index_of(kind)); }

private:
    std::deque<Finding> findings_;
    std::unordered_set<std::uint64_t> lost_ids_;  // as hashes
    std::deque<std::uint64_t> lost_in_order_;
    std::unordered_set<AccountId> cut_off_;
    UnansweredOrders unanswered_;
    std::int64_t last_id_ = 0;
    std::array<std::int64_t, mistake_names.size()> totals_{};
};

}  // namespace jxtp
