#include "protocol/ledger/audit.hpp"

#include <fmt/core.h>

#include <utility>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Fault = AuditFault::Kind;
using Stage = OrderClaim::Stage;

std::string word_for(OrderStatus status) {
    return status == OrderStatus::accepted ? "open" : lower_case(name_of(status));
}

// What is wrong with a report in itself; empty if nothing is.
std::string imbalance_in(const OrderClaim& claim) {
    if (!claim.amount || !claim.filled) {
        return "";
    }
    const std::string amount = claim.amount->to_string();
    const std::string filled = claim.filled->to_string();
    if (*claim.filled > *claim.amount) {
        return fmt::format("{} has filled of an order for {}", filled, amount);
    }
    if (claim.status == OrderStatus::filled && *claim.filled < *claim.amount) {
        return fmt::format("it is called filled, with {} of {}", filled, amount);
    }
    if (claim.stage == Stage::partly_filled && *claim.filled == *claim.amount) {
        return fmt::format("it is called partly filled, with all {}", amount);
    }
    const bool is_live =
        claim.status == OrderStatus::accepted || claim.status == OrderStatus::filled;
    const std::optional<Decimal> rest = claim.amount->minus(*claim.filled);
    if (claim.left && (is_live ? claim.left != rest : claim.left > rest)) {
        return fmt::format("{} filled and {} left do not make {}", filled, claim.left->to_string(),
                           amount);
    }
    return "";
}

}  // namespace

void OrderAudit::note_sent(bool needs_ack) {
    fills_ = Decimal{};
    awaits_ack_ = needs_ack;
    is_whole_ = true;
}

void OrderAudit::note_fill(Decimal size, AuditFaults& faults) {
    const std::string fill = "a fill of " + size.to_string();
    fills_ = fills_ ? fills_->minus(-size) : std::nullopt;
    if (is_excused_ || is_restored_) {
        return;
    }
    if (status_ == OrderStatus::cancelled || status_ == OrderStatus::rejected) {
        faults.push_back(
            {status_ == OrderStatus::cancelled ? Fault::fill_after_cancel : Fault::impossible_state,
             fmt::format("{} comes after it was {}", fill, word_for(*status_))});
        is_excused_ = true;
    } else if (status_ == OrderStatus::filled) {
        faults.push_back({Fault::quantity_mismatch, fill + " comes after it was filled in full"});
        is_unbalanced_ = true;
    } else if (std::exchange(awaits_ack_, false)) {
        faults.push_back({Fault::fill_before_ack, fill + " comes before it is acknowledged"});
        has_late_ack_ = true;
    }
}

void OrderAudit::note_revision(Decimal size_taken_back) {
    fills_ = fills_ ? fills_->minus(size_taken_back) : std::nullopt;
    is_excused_ = true;
}

void OrderAudit::lose_count() {
    fills_.reset();
    most_asked_.reset();
    is_whole_ = awaits_ack_ = false;
}

void OrderAudit::lose_track() {
    lose_count();
    is_excused_ = true;
}

// Empty if its status can follow from the last.
std::string OrderAudit::contradiction_in(const OrderClaim& claim) const {
    const OrderStatus before = status_.value_or(OrderStatus::accepted);
    if (before != OrderStatus::accepted && claim.status != before &&
        (before != OrderStatus::filled || !claim.may_reopen)) {
        return fmt::format("it goes from {} to {}", word_for(before), word_for(claim.status));
    }
    if (claim.status == OrderStatus::rejected && fills_ > Decimal{}) {
        return "it is rejected after a fill";
    }
    if (claim.stage == Stage::pending && is_acknowledged_) {
        return "it goes back to pending new";
    }
    if (claim.stage == Stage::untouched && fills_ > Decimal{} && !claim.may_reopen) {
        return "it is called new after a fill";
    }
    return "";
}

void OrderAudit::note_claim(const OrderClaim& claim, AuditFaults& faults) {
    if (claim.is_ack && std::exchange(has_late_ack_, false)) {
        return;
    }
    if (is_restored_) {
        lose_track();
        is_restored_ = claim.status == OrderStatus::cancelled;
    }
    std::string contradiction = std::exchange(is_excused_, false) ? "" : contradiction_in(claim);
    is_acknowledged_ = claim.stage != Stage::pending;
    awaits_ack_ = !is_acknowledged_ && (awaits_ack_ || !status_);
    status_ = claim.status;
    if (!contradiction.empty()) {
        faults.push_back({Fault::impossible_state, std::move(contradiction)});
        lose_count();
    } else if (claim.status != OrderStatus::rejected) {
        check_quantities(claim, faults);
    }
}

void OrderAudit::check_quantities(const OrderClaim& claim, AuditFaults& faults) {
    fills_ = fills_ ? fills_ : claim.filled;
    const std::optional<Decimal> error =
        fills_ && claim.filled ? claim.filled->minus(*fills_) : std::nullopt;
    if (error && std::exchange(error_, *error) != *error && error->mantissa != 0) {
        faults.push_back({Fault::quantity_mismatch,
                          fmt::format("{} is {}, and its fills come to {}", claim.filled_name,
                                      claim.filled.value_or(Decimal{}).to_string(),
                                      fills_.value_or(Decimal{}).to_string())});
        return;
    }
    if (is_whole_ && most_asked_ && claim.amount > most_asked_) {
        faults.push_back(
            {Fault::quantity_mismatch,
             fmt::format("its size is {}, and the client has asked for {}",
                         claim.amount.value_or(Decimal{}).to_string(), most_asked_->to_string())});
        most_asked_ = claim.amount;
        return;
    }
    std::string imbalance = imbalance_in(claim);
    if (!std::exchange(is_unbalanced_, !imbalance.empty()) && !imbalance.empty()) {
        faults.push_back({Fault::quantity_mismatch, std::move(imbalance)});
    }
}

}  // namespace jxtp
