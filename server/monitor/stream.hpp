// /api/stream: everything that happens, as one JSON object to each WebSocket message.
#pragma once

#include <bitset>

#include "server/monitor/message_viewer.hpp"
#include "server/monitor/views.hpp"

namespace jxtp {

enum class Topic : std::uint8_t {
    order,
    trade,
    position,
    balance,
    ledger,
    book,
    tape,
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
    "order",   "trade",   "position", "balance",    "ledger", "book",  "tape",     "message",
    "finding", "session", "account",  "instrument", "rule",   "clock", "snapshot", "reset"};

struct StreamFilter {
    std::bitset<topic_names.size()> topics;
    std::optional<AccountId> account;  // leaves out what concerns other accounts
    std::optional<Severity> severity;  // of findings
};

// It must outlive its watchers.
class Stream final : public BatchListener {
public:
    using Write = std::function<void(JsonWriter&)>;

    explicit Stream(Switchboard& board);

    std::unique_ptr<Peer> accept(Link& link, const StreamFilter& filter);

    // `write` writes the members of the event's data, and is called only if somebody listens.
    void publish(Topic topic, std::optional<AccountId> account, const Write& write,
                 std::optional<Severity> severity = std::nullopt);

    [[nodiscard]] bool has_watchers() const { return !watchers_.empty(); }

    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

private:
    class Watcher;

    void publish_records();

    Switchboard& board_;
    MessageViewer viewer_;
    std::vector<Watcher*> watchers_;
    std::int64_t last_message_ = 0;
    std::int64_t last_finding_ = 0;
    std::string event_;
};

}  // namespace jxtp
