#include "server/jxtp/gateway.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace jxtp {

JxtpGateway::JxtpGateway(Sequencer& sequencer, const Settings& settings, Clock clock)
    : sequencer_(sequencer),
      venue_(sequencer.venue()),
      clock_(std::move(clock)),
      options_(settings.session),
      feeds_(venue_),
      queries_(sequencer) {
    for (const AccountSettings& login : settings.accounts) {
        if (const std::optional<AccountId> account = venue_.find_account(login.account.name)) {
            secrets_.emplace(*account, login.secret);
        }
    }
    sequencer_.add_observer(*this);
}

std::unique_ptr<Peer> JxtpGateway::accept(Link& link) {
    auto client = std::make_unique<JxtpConnection>(*this, link, options_, advance_time());
    clients_.insert(client.get());
    return client;
}

void JxtpGateway::remove(JxtpConnection& client) {
    leave_audience(client);
    feeds_.remove(client);
    std::erase(awaiting_commit_, &client);
    clients_.erase(&client);
}

Timestamp JxtpGateway::advance_time() {
    sequencer_.advance_to(clock_());
    return sequencer_.now();
}

void JxtpGateway::handle(JxtpConnection& client, const Incoming& incoming) {
    const Reply reply(client, incoming.seq, sequencer_.now());
    const bool reads_state = !std::holds_alternative<Beat>(incoming.request) &&
                             !std::holds_alternative<Auth>(incoming.request);
    Problem problem = reads_state ? sequencer_.store().failure() : std::nullopt;
    if (!problem) {
        problem = std::visit([&](const auto& request) { return serve(request, reply); },
                             incoming.request);
    }
    if (problem) {
        reply.send(encoder_.reject(*problem));
    }
}

JxtpGateway::Problem JxtpGateway::serve(const Auth& auth, const Reply& reply) {
    std::optional<Login> login;
    const auto secret = secrets_.find(venue_.find_account(auth.account).value_or(house_account));
    if (secret != secrets_.end()) {
        login = Login{secret->first, secret->second};
    }
    JxtpConnection& client = reply.client();
    leave_audience(client);
    const bool succeeded =
        client.session().authenticate(auth, login, reply.request(), sequencer_.now());
    if (const std::optional<AccountId> account = client.session().account()) {
        audience(*account).push_back(&client);
    }
    log(LogLevel::debug,
        fmt::format("{} {} as {}", client.address(), succeeded ? "logged in" : "failed to log in",
                    in_quotes(auth.account)));
    return std::nullopt;
}

Result<std::vector<InstrumentId>> JxtpGateway::find_instruments(Names symbols) const {
    std::vector<InstrumentId> instruments;
    for (const std::string_view symbol : symbols) {
        const Result<InstrumentId> id = venue_.find_instrument(symbol);
        if (!id) {
            return id.refusal();
        }
        if (std::ranges::find(instruments, *id) == instruments.end()) {
            instruments.push_back(*id);
        }
    }
    return instruments;
}

JxtpGateway::Problem JxtpGateway::serve(const Subscribe& request, const Reply& reply) {
    const Result<std::vector<InstrumentId>> instruments = find_instruments(request.symbols);
    if (!instruments) {
        return instruments.refusal();
    }
    reply.send(encoder_.ok());
    for (const InstrumentId instrument : *instruments) {
        feeds_.subscribe(reply.client(), instrument, request.depth, sequencer_.now());
    }
    return std::nullopt;
}

JxtpGateway::Problem JxtpGateway::serve(const Unsubscribe& request, const Reply& reply) {
    const Result<std::vector<InstrumentId>> instruments = find_instruments(request.symbols);
    if (!instruments) {
        return instruments.refusal();
    }
    for (const InstrumentId instrument : *instruments) {
        feeds_.unsubscribe(reply.client(), instrument);
    }
    reply.send(encoder_.ok());
    return std::nullopt;
}

JxtpGateway::Problem JxtpGateway::serve(const NewOrder& order, const Reply& reply) {
    if (const Problem refusal = sequencer_.execute(order, {&reply.client(), reply.request()})) {
        reply.send(encoder_.rejected(order, *refusal));
    }
    return std::nullopt;
}

JxtpGateway::Problem JxtpGateway::serve(const UnfitOrder& unfit, const Reply& reply) {
    reply.send(encoder_.rejected(unfit.order, unfit.refusal));
    return std::nullopt;
}

JxtpGateway::Problem JxtpGateway::serve(const CancelOrder& command, const Reply& reply) {
    return sequencer_.execute(command, {&reply.client(), reply.request()});
}

JxtpGateway::Problem JxtpGateway::serve(const AmendOrder& command, const Reply& reply) {
    return sequencer_.execute(command, {&reply.client(), reply.request()});
}

std::vector<JxtpConnection*>& JxtpGateway::audience(AccountId account) {
    if (index_of(account) >= audiences_.size()) {
        audiences_.resize(index_of(account) + 1);
    }
    return audiences_[index_of(account)];
}

void JxtpGateway::leave_audience(JxtpConnection& client) {
    if (const std::optional<AccountId> account = client.session().account()) {
        std::erase(audience(*account), &client);
    }
}

// Encodes a message only if somebody is there to hear it.
void JxtpGateway::tell(const Account& account, const auto& encode, Origin reply_to) {
    const std::vector<JxtpConnection*>& clients = audience(account.id);
    if (clients.empty()) {
        return;
    }
    const Body body = encode();
    for (JxtpConnection* client : clients) {
        client->send(body, sequencer_.now(),
                     client == reply_to.peer ? std::optional(reply_to.request) : std::nullopt);
    }
}

void JxtpGateway::on_events(const Events& events, Origin origin) {
    const Order* accepted = events.accepted;
    if (accepted == nullptr && origin.peer != nullptr) {
        if (const auto asker = clients_.find(origin.peer); asker != clients_.end()) {
            (*asker)->send(encoder_.ok(), events.time, origin.request);
        }
    }
    if (accepted != nullptr && !is_immediate(accepted->mode)) {
        tell(
            accepted->account(), [&] { return encoder_.status(report_acceptance(*accepted)); },
            origin);
    }
    for (const Trade& trade : events.trades) {
        tell(
            trade.order->account(), [&] { return encoder_.trade(report(trade, events, fills_)); },
            is_immediate(trade.order->mode) ? origin : Origin{});
    }
    for (const Order* order : events.statuses) {
        tell(order->account(), [&] { return encoder_.status(report(*order)); });
    }
    for (const Position* position : events.positions) {
        tell(*position->account, [&] { return encoder_.position(*position); });
    }
    for (const InstrumentId book : events.books) {
        feeds_.publish(book, events.time);
    }
}

void JxtpGateway::on_commit() {
    for (JxtpConnection* client : awaiting_commit_) {
        client->release();
    }
    awaiting_commit_.clear();
}

void JxtpGateway::on_storage_failure(const Refusal& failure) {
    feeds_.clear();
    for (JxtpConnection* client : clients_) {
        client->abandon(failure, sequencer_.now());
    }
}

}  // namespace jxtp
