// /api/stream: everything that happens, as one JSON object to each WebSocket message.
#pragma once

#include <bitset>
#include <set>

#include "server/api/views.hpp"
#include "server/monitor/message_viewer.hpp"

namespace jxtp {

enum class Topic : std::uint8_t {
    order,
    trade,
    position,
    book,
    message,
    finding,
    session,
    account,
    instrument,
    rule,
    clock,
    snapshot,
    reset,
};

constexpr std::array<std::string_view, index_of(Topic::reset) + 1> topic_names{
    "order",   "trade",      "position", "book",  "message",  "finding", "session",
    "account", "instrument", "rule",     "clock", "snapshot", "reset"};

struct StreamFilter {
    std::bitset<topic_names.size()> topics;
    std::optional<AccountId> account;  // leaves out what concerns other accounts
    std::optional<Severity> severity;  // of findings
};

// It must outlive its watchers.
class Stream final : public Observer {
public:
    using Write = std::function<void(JsonWriter&)>;

    explicit Stream(Exchange& exchange);

    std::unique_ptr<Peer> accept(Link& link, const StreamFilter& filter);

    // `write` writes the members of the event's data, and is called only if somebody listens.
    void publish(Topic topic, std::optional<AccountId> account, const Write& write,
                 std::optional<Severity> severity = std::nullopt);

    void on_events(const Events& events, Origin origin) override;
    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

private:
    class Watcher;

    void publish_records();

    Exchange& exchange_;
    MessageViewer viewer_;
    std::vector<Watcher*> watchers_;
    std::set<InstrumentId> changed_books_;
    std::size_t known_accounts_;
    std::int64_t last_message_ = 0;
    std::int64_t last_finding_ = 0;
    std::string event_;
};

}  // namespace jxtp
