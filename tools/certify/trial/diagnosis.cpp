#include "tools/certify/trial/diagnosis.hpp"

#include <fmt/core.h>

#include <ranges>

#include "tools/certify/trial/evidence.hpp"

namespace jxtp::certify {
namespace {

using Cause = std::optional<Failure>;
using enum Fact::Kind;

// What a binary float or too few decimals make of the right value.
bool is_rounded(const Difference& difference) {
    const Decimal believed = difference.believed;
    const Decimal error = size_of(sum(believed, -difference.actual));
    const Decimal exact = *Decimal::parse(difference.actual.to_string());

    // A position is only the chief difference if its orders have their fills.
    const bool knows_fill =
        believed.mantissa != 0 || difference.field == Difference::Field::position;
    return error < Decimal{1, 8} ||
           (knows_fill && believed.scale < exact.scale && error < Decimal{1, believed.scale});
}

Failure stale_report() {
    return {"stale_report",
            "an older report that came late, or came again, overwrote a newer one; the order's "
            "state went backwards"};
}

Failure assumed_amended() {
    return {"assumed_amended",
            "the order was taken for amended, though the amendment was refused or never carried "
            "out"};
}

class Diagnosis {
public:
    Diagnosis(const Difference& difference, const Blotter& blotter, const Story& story)
        : difference_(difference),
          ticket_(difference.field != Difference::Field::position ? blotter.find(difference.name)
                                                                  : nullptr),
          evidence_(difference, blotter, story),
          excess_(sum(difference.believed, -difference.actual)) {}

    [[nodiscard]] Cause cause() const {
        if (difference_.field != Difference::Field::position && ticket_ == nullptr) {
            return Failure("unknown_ref",
                           "the report names an order by something other than its `ref`");
        }
        if (difference_.field == Difference::Field::open) {
            return difference_.believed.mantissa != 0 ? left_open() : closed_early();
        }
        if (is_rounded(difference_)) {
            return Failure("rounding",
                           "an amount was rounded; binary floating point or too few decimals "
                           "cannot hold it exactly");
        }
        if (difference_.believed == -difference_.actual && !evidence_.has(bust)) {
            return Failure("wrong_sign", "the amount has the wrong sign; a sale's is negative");
        }
        return difference_.field == Difference::Field::left ? wrong_left() : wrong_fills();
    }

private:
    [[nodiscard]] bool is_disordered() const {
        return evidence_.has(Mishap::overtaken) || evidence_.has(Mishap::swapped);
    }

    [[nodiscard]] Cause wrong_fills() const {
        if (difference_.is_unreported) {
            return Failure("order_forgotten", "the order is missing from the client's report");
        }
        Decimal progress;
        for (const Fact& fact : evidence_.facts()) {
            progress = sum(progress, fact.change);
        }
        const Decimal before = sum(difference_.actual, -progress);
        if (evidence_.has_outage() && before.mantissa != 0 && excess_ == -before) {
            return Failure("state_lost",
                           "earlier fills were forgotten when the client reconnected");
        }
        if (Cause cause = wrong_revision()) {
            return cause;
        }
        const Fact* latest = evidence_.last(fill);
        Decimal direction = latest != nullptr ? latest->change : difference_.believed;
        if (ticket_ != nullptr) {
            direction = ticket_->versions.front().amount;
        }
        return side_of(excess_) == side_of(direction) ? too_much() : too_little();
    }

    [[nodiscard]] Cause wrong_revision() const {
        const Fact* revision =
            evidence_.has(bust) ? evidence_.last(bust) : evidence_.last(correction);
        if (revision == nullptr) {
            return std::nullopt;
        }
        const bool is_bust = revision->kind == bust;
        const std::string_view news = is_bust ? "the bust" : "the correction";
        if (excess_ == -revision->change) {
            return evidence_.why_missed(news).value_or(
                is_bust
                    ? Failure("bust_ignored", "the bust was ignored, so the fill still counts")
                    : Failure("correction_ignored",
                              "the correction was ignored, so the fill counts as it first was"));
        }
        if (excess_ == (is_bust ? sum(revision->was, revision->was) : revision->was)) {
            return is_bust ? Failure("bust_as_fill", "the bust was counted as another fill")
                           : Failure("correction_as_fill",
                                     "the correction was counted as another fill, on top of the "
                                     "one that it corrects");
        }
        return evidence_.why_repeated(news).value_or(Failure(
            is_bust ? "bust_misapplied" : "correction_misapplied",
            fmt::format("{} was applied to the wrong fill, or with the wrong amount", news)));
    }

    [[nodiscard]] Cause too_much() const {
        if (Cause cause = evidence_.why_repeated("the fill")) {
            return cause;
        }
        if (evidence_.has(Mishap::garbled)) {
            return Failure("garbled_believed",
                           "a garbled message was believed; one with a wrong CheckSum must be "
                           "discarded, and asked for again");
        }
        if (ticket_ != nullptr && difference_.believed == ticket_->versions.back().amount &&
            !is_cumulative()) {
            return Failure("assumed_filled",
                           "the whole order was taken to have filled, though it has not");
        }
        if (is_cumulative()) {
            return Failure("cumulative_as_fill",
                           "the order's running total was counted as if it were the latest fill");
        }
        if (evidence_.has(fill)) {
            return Failure("fill_overcounted",
                           "the fill was counted more than once, or with the wrong amount");
        }
        return Failure("phantom_fill", "something was counted as a fill that is none");
    }

    // Each fill has brought those before it along.
    [[nodiscard]] bool is_cumulative() const {
        Decimal total = difference_.actual;
        Decimal surplus;
        for (const Fact& fact : std::views::reverse(evidence_.facts())) {
            if (fact.kind == fill) {
                total = sum(total, -fact.change);
                surplus = sum(surplus, total);
            }
        }
        return surplus == excess_;
    }

    [[nodiscard]] Cause too_little() const {
        const Fact* latest = evidence_.last(fill);
        if (latest == nullptr) {
            return evidence_.has_outage()
                       ? Failure("state_lost", "fills were forgotten when the client reconnected")
                       : Failure("fills_forgotten",
                                 "earlier fills were forgotten when the order "
                                 "changed");
        }
        if (is_disordered() && evidence_.has_in_episode(placed) && !evidence_.has_outage()) {
            return Failure("early_fill_ignored",
                           "a fill that came before its order's acknowledgement was ignored, or "
                           "undone by that acknowledgement");
        }
        if (Cause cause = evidence_.why_missed("the fill")) {
            return cause;
        }
        if (latest->is_late) {
            return Failure("late_fill_ignored",
                           "a late fill was ignored, because its order was already cancelled");
        }
        if (evidence_.has(Mishap::overtaken)) {
            return stale_report();
        }
        if (evidence_.has_in_episode(told_cancel) || evidence_.has_in_episode(told_amend)) {
            return Failure("fill_in_race",
                           "a fill was ignored while a cancel or an amendment was on its way");
        }
        if (excess_ == -latest->change && latest->is_look_alike) {
            return Failure("look_alike_dropped",
                           "a fill was taken for a repeat, because it has the amount and the price "
                           "of the one before; only its id tells them apart");
        }
        if (difference_.believed == latest->change) {
            return Failure("last_fill_only", "the latest fill replaced the earlier ones");
        }
        if (latest->is_joined && !evidence_.has(placed)) {
            return Failure("joined_messages",
                           "fills were missed when several messages came in one read");
        }
        return Failure(
            "fill_missed",
            fmt::format(
                "the fill was missed, though its report was delivered{}",
                evidence_.has_joined_reports() ? "; it came in one read with other messages" : ""));
    }

    [[nodiscard]] Cause left_open() const {
        if (ticket_->orders.empty() && !evidence_.has_refusal()) {
            return Failure("lost_order",
                           "the order never reached the exchange, and the client takes it for open "
                           "without an acknowledgement; it must ask for it or send it again within "
                           "the time of --settle");
        }
        const Placed last = ticket_->orders.empty() ? Placed{"", {}, {}, OrderStatus::rejected}
                                                    : ticket_->orders.back();
        if (Cause cause = evidence_.why_missed("the end of the order")) {
            return cause;
        }
        if (is_disordered()) {
            return stale_report();
        }
        if (last.status == OrderStatus::rejected) {
            return Failure("rejection_ignored", "the order's rejection was ignored");
        }
        if (evidence_.has(bust) || evidence_.has(correction) ||
            (evidence_.has(fill) && evidence_.last(fill)->is_late)) {
            return Failure("reopened",
                           "a late fill, a bust or a correction opened an order that is closed");
        }
        if (last.status == OrderStatus::filled) {
            return Failure("filled_left_open", "the order was left open after its last fill");
        }
        switch (last.reason.value_or(CancelReason::unsolicited)) {
            case CancelReason::expired: return Failure("expiry_ignored", "the expiry was ignored");
            case CancelReason::unfilled:
                return Failure(
                    "remainder_left_open",
                    "the rest of an IOC or FOK order was taken to rest, but it is dropped");
            case CancelReason::requested:
                return Failure("cancel_unconfirmed", "the cancel's confirmation was ignored");
            default:
                return Failure("unsolicited_cancel_ignored",
                               "an unsolicited cancel was ignored, since the client had not asked "
                               "for it");
        }
    }

    [[nodiscard]] Cause closed_early() const {
        if (difference_.is_unreported) {
            return Failure("order_forgotten", "an open order is missing from the client's report");
        }
        if (evidence_.has(bust) || evidence_.has(correction)) {
            return evidence_.why_missed("the order's revival")
                .value_or(Failure("revival_ignored",
                                  "the order has opened again after a bust or a correction, and "
                                  "the client still takes it for filled"));
        }
        if (evidence_.has(told_cancel)) {
            return Failure("assumed_cancelled",
                           "the order was taken for cancelled, though the cancel was refused or "
                           "never carried out");
        }
        if (evidence_.has(told_amend) && !evidence_.has(amended) &&
            size_of(ticket_->versions.back().amount) <= size_of(ticket_->filled())) {
            return assumed_amended();
        }
        if (evidence_.has(told_amend)) {
            return evidence_.has(amended)
                       ? Failure("closed_by_amendment", "the amendment was taken to end the order")
                       : Failure("closed_by_refusal",
                                 "the amendment's refusal was taken to end the order");
        }
        if (evidence_.has_outage() || evidence_.has_wait() || evidence_.has_refusal()) {
            return Failure("assumed_dead",
                           "the order was given up after a disconnection or a wait for its "
                           "acknowledgement, but it is still working");
        }
        if (evidence_.has(fill)) {
            return Failure("closed_by_partial_fill", "a partial fill was taken to end the order");
        }
        return evidence_.has(placed)
                   ? Cause({"acknowledgement_ignored", "the order's acknowledgement was ignored"})
                   : std::nullopt;
    }

    [[nodiscard]] Cause wrong_left() const {
        if (evidence_.has(told_amend) && !evidence_.has(amended) && !evidence_.has(placed)) {
            return assumed_amended();
        }
        if (Cause cause = evidence_.why_missed("the change to the order")) {
            return cause;
        }
        if (is_disordered()) {
            return stale_report();
        }
        if (evidence_.has(restated)) {
            return Failure("restatement_ignored", "the exchange's restatement was ignored");
        }
        if (evidence_.has(amended)) {
            return difference_.believed == ticket_->terms().amount
                       ? Failure("amendment_as_remainder",
                                 "the amended amount was taken for what is left, but it includes "
                                 "the fills")
                       : Failure("amendment_ignored", "the amendment's confirmation was ignored");
        }
        return evidence_.why_repeated("the fill")
            .value_or(Failure("wrong_left", "what is left does not follow the order's fills"));
    }

    const Difference& difference_;
    const Ticket* ticket_;
    Evidence evidence_;
    Decimal excess_;
};

}  // namespace

const Difference& chief_of(const Differences& differences) {
    using enum Difference::Field;
    for (const Difference::Field field : {filled, position, open}) {
        if (const auto found = std::ranges::find(differences, field, &Difference::field);
            found != differences.end()) {
            return *found;
        }
    }
    return differences.front();
}

Failure diagnose(const Difference& difference, const Blotter& blotter, const Story& story) {
    return Diagnosis(difference, blotter, story)
        .cause()
        .value_or(Failure("differs", difference.description()));
}

}  // namespace jxtp::certify
