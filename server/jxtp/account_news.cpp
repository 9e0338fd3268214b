#include "server/jxtp/account_news.hpp"

namespace jxtp {

std::vector<JxtpConnection*>& AccountNews::audience(AccountId account) {
    // To grow only for this one would move the list that a caller is going through.
    if (index_of(account) >= audiences_.size()) {
        audiences_.resize(sequencer_.venue().account_count());
    }
    return audiences_[index_of(account)];
}

void AccountNews::leave(JxtpConnection& client) {
    if (const std::optional<AccountId> account = client.session().account()) {
        std::erase(audience(*account), &client);
    }
}

void AccountNews::remove(JxtpConnection& client) {
    leave(client);
    if (client.has_put_off_reply()) {
        std::erase_if(waiters_, [&](const auto& each) { return each.second.client == &client; });
    }
}

void AccountNews::copy(const Account& account, Body body, const FieldEdits* edits) {
    std::string text(body.text);
    JsonWriter(text).key("account").string(account.name);
    for (const AccountId copier : sequencer_.directory().copiers_of(account.id)) {
        for (JxtpConnection* client : audience(copier)) {
            client->send({text, body.subject}, sequencer_.now(), edits);
        }
    }
}

void AccountNews::copy(const RefusedOrder& refused) {
    copy(sequencer_.venue().account(refused.order.account),
         encoder_.rejected(refused.order, refused.refusal), nullptr);
}

// Encodes a message only if somebody is there to hear it.
void AccountNews::tell(const OrderState& order, const auto& encode, std::string_view fields,
                       JxtpConnection* asker) {
    const std::vector<JxtpConnection*>& clients = audience(order.account->id);
    const bool is_copied = !sequencer_.directory().copiers_of(order.account->id).empty();
    if (clients.empty() && !is_copied && owed_.empty()) {
        return;
    }
    const Body body = encode();
    const FieldEdits* edits = fields.empty() ? nullptr : edits_(fields);
    const JxtpConnection* answered = nullptr;
    if (const auto waiter =
            owed_.empty() ? decltype(owed_)::node_type() : owed_.extract(order.id)) {
        answered = waiter.mapped().client;
        waiter.mapped().client->reply_late(waiter.mapped().request, body, edits);
    }
    for (JxtpConnection* client : clients) {
        if (client == asker) {
            client->reply(body, sequencer_.now(), edits);
        } else if (client != answered) {
            client->send(body, sequencer_.now(), edits);
        }
    }
    if (is_copied) {
        copy(*order.account, body, edits);
    }
}

void AccountNews::tell_owner(const Account& account, const auto& encode) {
    const std::vector<JxtpConnection*>& clients = audience(account.id);
    const Body body = clients.empty() ? Body{} : encode();
    for (JxtpConnection* client : clients) {
        client->send(body, sequencer_.now());
    }
}

void AccountNews::tell_status(const OrderState& order, std::string_view fields,
                              JxtpConnection* asker) {
    tell(order, [&] { return encoder_.status(report(order)); }, fields, asker);
}

void AccountNews::answer_late(const Decided& decision, Origin origin) {
    auto waiter = waiters_.extract(decision.order.id);
    if (waiter && decision.request->kind == RequestKind::order) {
        owed_.insert(std::move(waiter));
    } else if (waiter) {
        const auto& [client, request] = waiter.mapped();
        client->reply_late(
            request,
            decision.refusal != nullptr ? encoder_.reject(*decision.refusal) : encoder_.ok(),
            edits_(origin.fields_for(decision.order, false)));
    }
}

void AccountNews::answer(const Events& events, Origin origin, JxtpConnection* asker) {
    const auto* accepted = events.first<Accepted>();
    const auto* pended = events.first<Pended>();
    if (asker != nullptr && pended != nullptr && events.first<Decided>() == nullptr) {
        waiters_.insert_or_assign(pended->order.id, Waiter{asker, asker->put_off_reply()});
        return;
    }
    if (asker != nullptr && accepted == nullptr) {
        const auto* all = events.first<CancelledAll>();
        asker->reply(all != nullptr ? encoder_.all_cancelled(all->orders) : encoder_.ok());
    }
    if (!waiters_.empty() && events.first<Decided>() != nullptr) {
        events.for_each([&](const Decided& event) { answer_late(event, origin); });
    }
    if (accepted != nullptr && !accepted->order.is_immediate) {
        tell_status(accepted->order, origin.fields_for(accepted->order, false), asker);
    }
}

void AccountNews::tell(const Events& events, Origin origin, JxtpConnection* asker) {
    answer(events, origin, asker);
    for_each_trade(events, [&](const Trade& trade) {
        const OrderState& order = *trade.order;
        if (!order.account->is_house()) {
            tell(
                order,
                [&] { return encoder_.trade(report(trade, events.time, fills_), order.mode); },
                origin.fields_for(order, trade.revised == nullptr),
                order.is_immediate ? asker : nullptr);
        }
    });
    events.for_each(
        [&](const Ended& event) {
            const OrderState& order = event.order;
            if (!order.is_immediate ||
                order.filled.is_zero()) {  // or else its one trade is all that its owner hears
                tell_status(order, origin.fields_for(
                                       order, order.cancel_reason != CancelReason::requested));
            }
        },
        [&](const Restated& event) {
            tell_status(event.order, origin.fields_for(event.order, false));
        },
        [&](const PositionChanged& event) {
            tell_owner(*event.position.account, [&] { return encoder_.position(event.position); });
        },
        [&](const BalanceChanged& event) {
            tell_owner(*event.cash->account,
                       [&] { return encoder_.balance(event.cash->currency, event.balance); });
        },
        [&](const MarginCalled& event) {
            tell_owner(*event.cash->account,
                       [&] { return encoder_.margin_call(event.cash->currency, event.balance); });
        });
    owed_.clear();
}

}  // namespace jxtp
