// Turns events into replies, trades, statuses, positions and balances, for an account's JXTP
// connections and those of its drop copies.
#pragma once

#include <map>
#include <vector>

#include "server/jxtp/connection.hpp"

namespace jxtp {

class AccountNews {
public:
    explicit AccountNews(const Sequencer& sequencer) : sequencer_(sequencer) {}

    void join(JxtpConnection& client, AccountId account) { audience(account).push_back(&client); }
    void leave(JxtpConnection& client);
    void remove(JxtpConnection& client);

    // `asker` is null unless the command is a JXTP client's.
    void tell(const Events& events, Origin origin, JxtpConnection* asker);
    void copy(const RefusedOrder& refused);

private:
    struct Waiter {
        JxtpConnection* client;
        JxtpConnection::Unanswered request;
    };

    std::vector<JxtpConnection*>& audience(AccountId account);
    void answer(const Events& events, Origin origin, JxtpConnection* asker);
    void answer_late(const Decided& decision, Origin origin);
    void tell_status(const OrderState& order, std::string_view fields,
                     JxtpConnection* asker = nullptr);
    void tell(const OrderState& order, const auto& encode, std::string_view fields,
              JxtpConnection* asker);
    void tell_owner(const Account& account, const auto& encode);
    void copy(const Account& account, Body body, const FieldEdits* edits);

    const Sequencer& sequencer_;
    std::vector<std::vector<JxtpConnection*>> audiences_;  // by account
    std::map<OrderId, Waiter> waiters_;                    // for the answers to pending requests
    std::map<OrderId, Waiter> owed_;  // new orders that are decided, until the first word of them
    Encoder encoder_;
    EditsReader edits_;
    std::vector<FillReport> fills_;
};

}  // namespace jxtp
