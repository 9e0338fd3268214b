#include "server/jxtp/gateway.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/system/log.hpp"

namespace jxtp {
namespace {

template <typename Kind>
constexpr bool is_trading = std::is_same_v<Kind, NewOrder> || std::is_same_v<Kind, CancelOrder> ||
                            std::is_same_v<Kind, AmendOrder> || std::is_same_v<Kind, CancelAll>;

// A request for several instruments counts as one for the first.
template <typename Kind>
Subject subject_for(const Kind& request, const Venue& venue) {
    if constexpr (is_trading<Kind>) {
        return subject_of(request, venue);
    } else if constexpr (std::is_same_v<Kind, Auth>) {
        return {.type = MessageType::auth, .account = request.account};
    } else if constexpr (std::is_same_v<Kind, Subscribe>) {
        return {MessageType::subscribe, request.symbols.front()};
    } else if constexpr (std::is_same_v<Kind, Unsubscribe>) {
        return {MessageType::unsubscribe, request.symbols.front()};
    } else if constexpr (std::is_same_v<Kind, BookQuery> || std::is_same_v<Kind, CandlesQuery>) {
        return {MessageType::request, request.symbol};
    } else {
        return {MessageType::request};
    }
}

template <typename Kind>
std::string_view new_id_in(const Kind& request) {
    if constexpr (std::is_same_v<Kind, NewOrder>) {
        return request.id.value_or(ClientId{}).text;
    }
    return {};
}

template <typename Kind>
std::string_view order_changed_by(const Kind& request) {
    if constexpr (std::is_same_v<Kind, CancelOrder> || std::is_same_v<Kind, AmendOrder>) {
        return request.order;
    }
    return {};
}

Result<std::vector<InstrumentId>> find_instruments(Names symbols, const auto& find) {
    std::vector<InstrumentId> instruments;
    std::set<InstrumentId> seen;
    for (const std::string_view symbol : symbols) {
        const Result<InstrumentId> id = find(symbol);
        if (!id) {
            return id.refusal();
        }
        if (seen.insert(*id).second) {
            instruments.push_back(*id);
        }
    }
    return instruments;
}

}  // namespace

JxtpGateway::JxtpGateway(Sequencer& sequencer, Switchboard& board)
    : sequencer_(sequencer),
      board_(board),
      feeds_(sequencer.venue(), sequencer),
      queries_(sequencer),
      news_(sequencer) {}

std::unique_ptr<Peer> JxtpGateway::accept(Link& link) {
    sequencer_.keep_time();
    auto client = std::make_unique<JxtpConnection>(*this, board_, sequencer_, link);
    clients_.insert(client.get());
    client->send(encoder_.hello(client->session().challenge()), sequencer_.now());
    return client;
}

void JxtpGateway::remove(JxtpConnection& client) {
    news_.remove(client);
    feeds_.remove(client);
    clients_.erase(&client);
}

void JxtpGateway::serve(JxtpConnection& client, const auto& request) {
    using Kind = std::remove_cvref_t<decltype(request)>;
    const Verdict verdict = client.admit(subject_for(request, sequencer_.venue()));
    if (!verdict.goes_ahead) {
        client.orders().note_lost_id(new_id_in(request));
        return;
    }
    Problem problem = std::is_same_v<Kind, Auth> ? std::nullopt : sequencer_.store().failure();
    if (problem) {
        client.reply(encoder_.reject(*problem));
        return;
    }
    if constexpr (is_trading<Kind>) {
        problem = client.orders().submit(request, verdict);
    } else {
        problem = verdict.refusal != nullptr ? *verdict.refusal : carry_out(client, request);
    }
    if (!problem) {
        return;
    }
    client.orders().note_lost_id(new_id_in(request));
    client.orders().note_refusal(*problem, order_changed_by(request));
    if constexpr (std::is_same_v<Kind, NewOrder>) {
        client.reply(encoder_.rejected(request, *problem));
        sequencer_.announce({request, *problem});
    } else {
        client.reply(encoder_.reject(*problem));
    }
}

void JxtpGateway::handle(JxtpConnection& client, const Request& request) {
    std::visit([&](const auto& kind) { this->serve(client, kind); }, request);
    if (const auto* order = std::get_if<NewOrder>(&request)) {
        client.orders().note_order(*order);
    }
}

void JxtpGateway::serve(JxtpConnection& client, const BadMessage& bad) {
    client.orders().note_refusal(bad.refusal);
    client.reply(encoder_.reject(bad.refusal, bad.expected_seq));
}

void JxtpGateway::serve(JxtpConnection& client, const UnfitOrder& unfit) {
    client.orders().note_refusal(unfit.refusal);
    client.reply(encoder_.rejected(unfit.order, unfit.refusal));
    sequencer_.announce({unfit.order, unfit.refusal});
}

JxtpGateway::Problem JxtpGateway::carry_out(JxtpConnection& client, const Auth& auth) {
    const std::string& address = client.info().address;
    if (auto bar = board_.failed_logins.bar(address, auth.account, sequencer_.real_now())) {
        client.session().count_failed_login();
        return Refusal{Code::message_limit, std::move(*bar)};
    }
    news_.leave(client);
    const AccountSettings* known = sequencer_.directory().login(auth.account);
    Problem problem = client.session().authenticate(
        auth, known != nullptr
                  ? std::optional(Login{known->account.id, known->secret, known->takes_any_key})
                  : std::nullopt);
    if (problem) {
        board_.failed_logins.count(address, auth.account, sequencer_.real_now());
    }
    if (const std::optional<AccountId> account = client.session().account()) {
        news_.join(client, *account);
        if (!problem) {
            client.orders().note_login(*account, auth.cancels_on_disconnect);
            auth.is_in_lockstep ? board_.lockstep.join(client, std::string(auth.account))
                                : board_.lockstep.leave(client);
            client.reply(encoder_.ok());
        }
    }
    log(LogLevel::debug,
        fmt::format("{} {} as {}", address, problem ? "failed to log in" : "logged in",
                    in_quotes(auth.account)));
    return problem;
}

JxtpGateway::Problem JxtpGateway::carry_out(JxtpConnection& client, const Subscribe& request) {
    const auto instruments = find_instruments(
        request.symbols, [&](std::string_view symbol) { return find_or_list(sequencer_, symbol); });
    if (!instruments) {
        return instruments.refusal();
    }
    client.reply(encoder_.ok());
    client.answer_in_slices([this, &client, depth = request.depth, wants_tape = request.wants_tape,
                             all = *instruments, next = std::size_t{0}]() mutable {
        feeds_.subscribe(client, all.at(next++), depth, wants_tape, sequencer_.now());
        return next < all.size() ? Rest::more : Rest::none;
    });
    return std::nullopt;
}

JxtpGateway::Problem JxtpGateway::carry_out(JxtpConnection& client, const Unsubscribe& request) {
    const auto instruments = find_instruments(request.symbols, [&](std::string_view symbol) {
        return sequencer_.venue().find_instrument(symbol);
    });
    if (!instruments) {
        return instruments.refusal();
    }
    for (const InstrumentId instrument : *instruments) {
        feeds_.unsubscribe(client, instrument);
    }
    client.reply(encoder_.ok());
    return std::nullopt;
}

void JxtpGateway::on_events(const Events& events, Origin origin) {
    queries_.on_events(events);
    const auto asker = clients_.find(origin.peer);
    news_.tell(events, origin, asker != clients_.end() ? *asker : nullptr);
    feeds_.publish_prints(events);
    events.for_each(
        [&](const BookChanged& event) { feeds_.publish(event.instrument, events.time); },
        [&](const MarketChanged& event) { feeds_.publish_now(event.instrument, events.time); });
}

}  // namespace jxtp
