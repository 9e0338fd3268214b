// One connection's orders, cancels and amendments on their way to the sequencer, in any protocol:
// what rules see of them, what a verdict does to them, and whose mistake a refusal is.
#pragma once

#include <array>
#include <vector>

#include "server/core/sequencer.hpp"
#include "server/session/connection.hpp"

namespace jxtp {

// A cancel or an amendment is described by its order, as far as that is known.
[[nodiscard]] Subject subject_of(const NewOrder& order, const Venue& venue);
[[nodiscard]] Subject subject_of(const CancelOrder& cancel, const Venue& venue);
[[nodiscard]] Subject subject_of(const AmendOrder& amendment, const Venue& venue);
[[nodiscard]] Subject subject_of(const CancelAll& cancel, const Venue& venue);

class OrderEntry {
public:
    OrderEntry(Connection& client, Sequencer& sequencer) : client_(client), sequencer_(sequencer) {}
    OrderEntry(const OrderEntry&) = delete;
    OrderEntry& operator=(const OrderEntry&) = delete;
    ~OrderEntry() { cancel_tethered(); }

    // The account's own setting can also ask for cancel-on-disconnect.
    void note_login(AccountId account, bool cancels_on_disconnect);

    // Only a FIX mass cancel goes round these, since its report must come before the cancels.
    std::optional<Refusal> submit(NewOrder order, const Verdict& verdict);
    std::optional<Refusal> submit(const CancelOrder& cancel, const Verdict& verdict);
    std::optional<Refusal> submit(const AmendOrder& amendment, const Verdict& verdict);
    std::optional<Refusal> submit(const CancelAll& cancel, const Verdict& verdict);

    // Of the message being served. `changed_order` is the id that a cancel or an amendment names.
    void note_refusal(const Refusal& refusal, std::string_view changed_order = {});

    // Once it has been served, whatever became of it.
    void note_order(const NewOrder& order) {
        const ServedRequest& request = client_.record().request();
        if (request.is_unanswered || request.lateness.count() != 0 ||
            !client_.board().findings.unanswered().empty()) {
            check_for_duplicate(order);
        }
    }

    // The message would have given an order this id, and has not been carried out.
    void note_lost_id(std::string_view id);

    // For when the connection closes.
    void cancel_tethered();

private:
    std::optional<Refusal> submit_change(auto change, const Verdict& verdict);
    void plan(const FollowUp& follow_up, AccountId account, std::string_view id);
    void check_for_duplicate(const NewOrder& order);
    void check_for_halt(std::string_view symbol);
    Tether tether_order();
    [[nodiscard]] Severity severity_of(const Refusal& refusal,
                                       std::string_view changed_order) const;
    [[nodiscard]] bool has_cancelled(std::string_view order) const;

    Connection& client_;
    Sequencer& sequencer_;
    std::vector<AccountId> tethered_;                 // whose orders its end may cancel
    std::array<std::uint64_t, 32> recent_cancels_{};  // hashes of the orders' ids
    std::size_t cancels_ = 0;
    bool cancels_on_disconnect_ = false;
    bool is_drop_copy_ = false;
};

}  // namespace jxtp
