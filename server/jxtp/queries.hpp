// Answers REQUEST messages.
#pragma once

#include "protocol/jxtp/requests.hpp"
#include "server/jxtp/connection.hpp"
#include "server/sequencer.hpp"

namespace jxtp {

// The way back to one request.
class Reply {
public:
    Reply(JxtpConnection& client, std::int64_t request, Timestamp now)
        : client_(client), request_(request), now_(now) {}

    void send(Body body) const { send(body, now_); }
    void send(Body body, Timestamp time) const { client_.send(body, time, request_); }

    [[nodiscard]] JxtpConnection& client() const { return client_; }
    [[nodiscard]] std::int64_t request() const { return request_; }

private:
    JxtpConnection& client_;
    std::int64_t request_;
    Timestamp now_;
};

// Each returns a refusal for the caller to send, or else has replied.
class Queries {
public:
    using Problem = std::optional<Refusal>;

    explicit Queries(Sequencer& sequencer) : venue_(sequencer.venue()), store_(sequencer.store()) {}

    Problem answer(PortfolioQuery query, const Reply& reply);
    Problem answer(AccountQuery query, const Reply& reply);
    Problem answer(InstrumentsQuery query, const Reply& reply);
    Problem answer(OpenOrdersQuery query, const Reply& reply);
    Problem answer(OrderQuery query, const Reply& reply);
    Problem answer(TradesQuery query, const Reply& reply);
    Problem answer(BookQuery query, const Reply& reply);

private:
    const Venue& venue_;
    Store& store_;
    Encoder encoder_;
};

}  // namespace jxtp
