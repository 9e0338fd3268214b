// One message between the client and the exchange, as far as a verdict needs to understand it.
#pragma once

#include "server/session/switchboard.hpp"
#include "tools/certify/trial/outcome.hpp"

namespace jxtp::certify {

enum class Topic : std::uint8_t {
    other,
    order,
    cancel,
    amend,
    inquiry,
    logon,
    report,
    position,
    refusal,
    heartbeat,
    test_request,
    resend_request,
    sequence_reset,
};

// What a rule has done to a message from the exchange, or to the connection with it.
enum class Mishap : std::uint8_t {
    none,
    lost,
    silenced,
    garbled,
    copied,     // under the same number
    repeated,   // under a new one
    swapped,    // with the next, numbers and all
    overtaken,  // before it was numbered
    split,
    delayed,
    after_gap,
    cut_off,
    other,
};

struct Entry {
    Line line;
    Topic topic = Topic::other;
    Mishap mishap = Mishap::none;
    std::int64_t session = 0;
    std::int64_t message = 0;  // in the traffic
    std::int64_t seq = 0;
    std::string order{};      // its id
    std::string execution{};  // the id of the fill that it tells of
    bool is_resent = false;   // or, over JXTP, given in answer to a request

    [[nodiscard]] bool is_from_client(Topic wanted) const {
        return line.lane == Lane::from_client && topic == wanted;
    }
    [[nodiscard]] bool is_to_client(Topic wanted) const {
        return line.lane == Lane::to_client && topic == wanted;
    }
    [[nodiscard]] bool is_unreadable() const {
        return mishap == Mishap::lost || mishap == Mishap::silenced || mishap == Mishap::garbled;
    }
};

// `rule` is the one that has met it, if any. The line is left without its time.
[[nodiscard]] Entry read_entry(const Message& message, const Rule* rule);

}  // namespace jxtp::certify
