// Finds the order that a recorded message is about, by replaying that order's messages to a ledger.
#pragma once

#include <set>

#include "matching/values/json/parser.hpp"
#include "protocol/ledger/ledger.hpp"
#include "server/monitor/traffic_scan.hpp"

namespace jxtp {

// It reads only the message's own account and protocol, since the other protocol tells the same
// fills by other ids.
class OrderTrace {
public:
    OrderTrace(Traffic& traffic, const Message& start);

    // Reads about so many bytes. Returns true when it has finished.
    bool go_on(std::size_t bytes);

    // Null if the message is about none.
    [[nodiscard]] const LedgerOrder* order() const;

private:
    // A FIX order takes a new ClOrdID with each replacement, which names the one before.
    enum class Phase : std::uint8_t { earlier_names, gathering, replaying };

    bool parse(const Message& message);
    std::vector<std::string_view> names_in(const Message& message);
    [[nodiscard]] bool is_of_same_client(const Message& message) const;
    [[nodiscard]] bool may_name_it(const Message& message) const;
    void take(const Message& message);
    void gather(const Message& message);
    void replay(const Message& message);

    Traffic& traffic_;
    Message start_;
    Phase phase_ = Phase::earlier_names;
    TrafficScan scan_;
    std::set<std::string, std::less<>> names_;
    std::set<std::int64_t> messages_;
    JsonParser parser_;
    fix::Message fix_;
    Ledger ledger_;
};

}  // namespace jxtp
