// Holds what a venue says of one order against what it has said before.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <vector>

#include "matching/order.hpp"

namespace jxtp {

struct AuditFault {
    enum class Kind : std::uint8_t {
        sequence_gap,
        sequence_repeat,
        fill_after_cancel,
        fill_before_ack,
        quantity_mismatch,
        impossible_state,
        wrong_execution
    };

    static constexpr std::array<std::string_view, 7> kind_names{
        "sequence_gap",      "sequence_repeat",  "fill_after_cancel", "fill_before_ack",
        "quantity_mismatch", "impossible_state", "wrong_execution"};

    Kind kind;
    std::string description;
    std::string order{};
};

using AuditFaults = std::vector<AuditFault>;

// What one report says. Quantities are sizes, without the side's sign.
struct OrderClaim {
    OrderStatus status = OrderStatus::accepted;
    std::optional<Decimal> amount{};
    std::optional<Decimal> filled{};
    std::optional<Decimal> left{};
    std::string_view filled_name = "filled";
    enum class Stage : std::uint8_t { unsaid, pending, untouched, partly_filled };
    Stage stage = Stage::unsaid;  // of an open order
    bool is_ack = false;          // it says no more than that the order is taken
    bool may_reopen = false;      // as a replacement may
};

// Each fault is told once, and then taken as a fact.
class OrderAudit {
public:
    void note_sent(bool needs_ack);
    void note_size_asked(Decimal size) { most_asked_ = std::max(most_asked_, std::optional(size)); }
    void note_fill(Decimal size, AuditFaults& faults);
    void note_revision(Decimal size_taken_back);
    void note_claim(const OrderClaim& claim, AuditFaults& faults);

    // Whether all of its reports have been seen.
    [[nodiscard]] bool is_whole() const { return is_whole_; }

    // For when reports may have been missed. The next one's sum is believed.
    void lose_count();

    // For when the venue restates the order. The next one's status is believed too.
    void lose_track();

    // Then it may be cancelled first, and come back.
    void note_restore() { is_restored_ = true; }

private:
    [[nodiscard]] std::string contradiction_in(const OrderClaim& claim) const;
    void check_quantities(const OrderClaim& claim, AuditFaults& faults);

    std::optional<OrderStatus> status_;
    std::optional<Decimal> fills_;  // their sum, if it is known
    std::optional<Decimal> most_asked_;
    Decimal error_;  // that the venue's sum was last found to have
    bool is_whole_ = false;
    bool awaits_ack_ = false;
    bool is_acknowledged_ = false;
    bool has_late_ack_ = false;  // which may yet come, and be out of date
    bool is_excused_ = false;    // from its status, until the next claim
    bool is_unbalanced_ = false;
    bool is_restored_ = false;
};

}  // namespace jxtp
