// Orders and positions, as far as they follow from messages that somebody else has exchanged.
#pragma once

#include <deque>
#include <list>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "matching/position.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/fix/message.hpp"
#include "protocol/ledger/audit.hpp"
#include "protocol/subject.hpp"

namespace jxtp {

struct LedgerFill {
    Decimal amount;
    Decimal price;
    std::optional<Decimal> filled{};  // in all, by its report
};

// Where and when a message was seen.
struct LedgerSource {
    std::int64_t message = 0;  // its number in the log or the record
    std::optional<Timestamp> time{};
    std::int64_t session = 0;    // tells apart the JXTP connections whose messages are mixed
    std::string_view account{};  // of a JXTP connection whose login may not be among them
};

// A message about an order.
struct LedgerStep {
    std::int64_t message = 0;
    std::optional<Timestamp> time{};
    std::vector<std::string> changes{};  // "accepted", "filled 4 @ 5"
    std::string detail{};                // such as the terms that it asks for
    std::int64_t request = 0;            // the message that it is the first answer to
    std::optional<Timestamp> request_time{};

    // Not so a resend, or the copy that a second connection gets.
    [[nodiscard]] bool is_news() const { return !changes.empty() || request != 0; }
};

// A list, since a later answer can show that steps belong to another order.
using LedgerSteps = std::list<LedgerStep>;

struct LedgerRequest {
    enum class Kind : std::uint8_t { order, reused_name, change };

    Kind kind;
    LedgerSteps::iterator step;
    std::string other_key;  // FIX answers by ClOrdID, or else by MsgSeqNum
};

struct LedgerOrder {
    std::int64_t id = 0;
    std::string account;
    std::string name{};  // the first id that its client knew it by
    std::string instrument{};
    Decimal amount{};
    std::optional<Decimal> price{};
    Decimal filled{};
    std::optional<OrderStatus> status{};  // none until it is answered
    bool ends_with_its_trade = false;
    std::optional<Timestamp> sent{};
    std::optional<std::chrono::nanoseconds> wait{};  // for its first answer
    LedgerSteps steps{};
    std::map<std::string, LedgerRequest, std::less<>> unanswered{};  // by key
    std::map<std::uint64_t, std::int64_t> statuses{};  // the session that first got each, by hash
    std::map<std::string, LedgerFill, std::less<>> executions{};  // by id, to know a repeat
    std::vector<std::string> keys{};
    std::optional<Protocol> protocol{};  // whose reports count, where an account has both
    std::string venue_id{};              // the latest
    OrderAudit audit{};
    std::int64_t fresh_starts = 0;  // that the ledger had seen when it was last heard of

    // Whether it is followed in that protocol, as it is from now on if it has none.
    bool goes_by(Protocol own) { return (protocol = protocol.value_or(own)) == own; }

    // Adds to the latest step.
    void note(std::string change) { steps.back().changes.push_back(std::move(change)); }

    // Null unless it is still unanswered.
    [[nodiscard]] const LedgerRequest* request_by(std::string_view key) const {
        const auto found = unanswered.find(key);
        return found == unanswered.end() ? nullptr : &found->second;
    }

    [[nodiscard]] bool has_had_id(std::string_view client_id) const;

    // Every change, in order.
    [[nodiscard]] std::vector<std::string_view> life() const;

    [[nodiscard]] bool is_open() const {
        return status.value_or(OrderStatus::accepted) == OrderStatus::accepted;
    }
    [[nodiscard]] std::string_view status_name() const {
        return status ? name_of(*status) : "SENT";
    }
    [[nodiscard]] Decimal left() const {
        return is_open() ? amount.minus(filled).value_or(Decimal{}) : Decimal{};
    }
};

// "5 @ 99", or whichever of the two is given.
[[nodiscard]] std::string terms_text(std::string_view amount, std::string_view price);

[[nodiscard]] inline Decimal size_of(Decimal amount) {
    return amount.mantissa < 0 ? -amount : amount;
}

// Its grid becomes as fine as its trades need.
struct Holding {
    Account account;
    Instrument instrument;
    Position position{};
};

// Each writes the members of an object that the caller has begun.
void view_ledger_order(JsonWriter& json, const LedgerOrder& order);
void view_holding(JsonWriter& json, const Holding& holding);

class Ledger {
public:
    // Accounts and instruments go by their first max_name_bytes, since each order and fill has
    // them. Past that many orders, or holdings, an old order is forgotten, a finished one if it can
    // be, and no holding is added.
    explicit Ledger(std::size_t capacity = SIZE_MAX) : capacity_(capacity) {}

    // A FIX client's account is its CompID.
    void add(const fix::Message& message, const LedgerSource& source);
    void add(Json message, const LedgerSource& source);

    // A reply that is garbled or cut short, from one who knows all the same what it answers.
    void add_unreadable_reply(std::int64_t request, const LedgerSource& source);

    // The exchange has gone back to a snapshot, so any order may be as it once was.
    void note_restore() { last_restore_ = ++fresh_starts_; }

    void erase(std::int64_t id);
    void end_session(std::int64_t session) { logins_.erase(session); }

    [[nodiscard]] const std::map<std::int64_t, LedgerOrder>& orders() const { return orders_; }
    [[nodiscard]] const std::deque<Holding>& holdings() const { return holdings_; }

    // What the last message has shown to be wrong.
    [[nodiscard]] const AuditFaults& faults() const { return faults_; }

    // Those with too many digits to count in a position.
    [[nodiscard]] std::int64_t uncounted_fills() const { return uncounted_fills_; }

private:
    // Orders may follow a login without waiting, so it holds until it is refused.
    struct Login {
        std::string account = "-";
        std::string earlier_account = "-";
        std::string seq{};
    };

    // ledger.cpp. A key is any text that stands for an order within its account.
    LedgerOrder* find(std::string_view account, std::string_view key);
    LedgerOrder& create(std::string_view account, std::string_view name);
    void add_key(LedgerOrder& order, std::string_view key);
    LedgerOrder& note_sent(std::string_view account, std::string_view name,
                           const LedgerSource& source);
    void await_answer(LedgerOrder& order, LedgerRequest::Kind kind, const std::string& key,
                      const std::string& other_key = "");
    LedgerOrder& split_off(LedgerOrder& earlier, std::string_view key);
    static void begin_step(LedgerOrder& order, const LedgerSource& source);
    static void note_answer(LedgerOrder& order, std::string_view key);
    static void set_status(LedgerOrder& order, OrderStatus status, std::string_view reason);
    void book(LedgerOrder& order, LedgerFill fill, std::string_view verb);
    void allow_for_fresh_starts(LedgerOrder& order) const;
    void name_faults(const LedgerOrder& order);

    // fix.cpp
    void add_request(const fix::Message& request, const LedgerSource& source);
    LedgerOrder& order_of(const fix::Message& report);
    void add_report(const fix::Message& report, const LedgerSource& source);
    void add_refusal(const fix::Message& message, const LedgerSource& source);
    void audit_identity(LedgerOrder& order, const fix::Message& report);
    void audit_repeat(LedgerOrder& order, const fix::Message& report);
    void audit_report(LedgerOrder& order, const fix::Message& report);
    void add_execution(LedgerOrder& order, const fix::Message& report);

    // jxtp.cpp
    void add_answer(Json message, std::string_view account, const LedgerSource& source);
    LedgerOrder& give_name(LedgerOrder& order, std::string_view name);
    void add_news(LedgerOrder& order, Json message, std::int64_t session);
    void audit_status(LedgerOrder& order, Json status);
    void add_trade(LedgerOrder& order, Json trade);

    std::size_t capacity_;
    std::map<std::int64_t, LedgerOrder> orders_;
    std::map<std::string, std::int64_t> ids_;
    std::deque<Holding> holdings_;
    std::map<std::pair<std::string, std::string>, Holding*> holdings_by_name_;
    std::map<std::int64_t, Login> logins_;  // of JXTP sessions
    std::int64_t last_id_ = 0;
    std::int64_t uncounted_fills_ = 0;
    std::int64_t fresh_starts_ = 0;  // of sessions, which lose what was sent while they were away
    std::int64_t last_restore_ = 0;  // among those
    AuditFaults faults_;
};

}  // namespace jxtp
