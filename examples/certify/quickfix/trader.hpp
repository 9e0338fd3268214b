// A FIX client on QuickFIX that passes `jxtp certify`. Copy it as you like.
//
// The session brings every execution, and each is booked once by its ExecID. An order's state
// follows its reports while they agree with those bookings. When one does not, or a request gets no
// answer, the client asks for the order's status.
#pragma once

#include <quickfix/Application.h>

#include <chrono>
#include <cstdint>
#include <deque>
#include <map>
#include <mutex>
#include <string>
#include <vector>

// Exact, in units of the eighth decimal.
using Amount = std::int64_t;

Amount amount_from(const std::string& text);
std::string text_of(Amount amount);

// What is absent is zero or empty.
struct Terms {
    Amount size = 0;
    std::string price;
};

struct Request {
    char type;  // its MsgType
    Terms terms;
    std::string id{};  // once it is sent
    int attempts = 0;
    bool is_asked_about = false;
};

struct Order {
    std::string symbol;
    int sign;  // -1 for a sale
    Terms terms;
    char time_in_force;
    std::int64_t expiration_ms;

    std::string id{};  // the ClOrdID that it has now
    Amount filled = 0;
    bool has_ended = false;
    std::deque<Request> requests{};  // only the first is under way
    std::chrono::steady_clock::time_point ask_at{};

    bool is_open() const { return !has_ended && filled < terms.size; }
};

// QuickFIX's thread only queues messages. All else happens in the caller's.
class Trader final : public FIX::NullApplication {
public:
    Trader(const FIX::SessionID& session, std::string secret)
        : session_(session), secret_(std::move(secret)) {}

    void place(const std::string& name, Order order);
    void amend(const std::string& name, const Terms& terms);
    void cancel(const std::string& name);

    // Call it many times a second.
    void work();

    const std::map<std::string, Order>& orders() const { return orders_; }
    const std::map<std::string, Amount>& positions() const { return positions_; }

private:
    void toAdmin(FIX::Message& message, const FIX::SessionID& session) override;
    void fromApp(const FIX::Message& message, const FIX::SessionID& session) noexcept override;
    void onLogon(const FIX::SessionID& session) override;

    void send(char type, const std::map<int, std::string>& fields, bool is_repeat = false);
    void watch(const std::string& symbol);
    void proceed(Order& order);
    void transmit(Order& order);
    void ask(Order& order);
    void handle(const FIX::Message& message);
    bool book(Order& order, const FIX::Message& report, char kind);
    void on_report(Order& order, const FIX::Message& report);

    FIX::SessionID session_;
    std::string secret_;
    std::mutex mutex_;
    std::vector<FIX::Message> inbox_;
    bool has_new_logon_ = false;

    std::map<std::string, Order> orders_;  // by the caller's names
    std::map<std::string, Order*> by_id_;  // by each ClOrdID
    std::map<std::string, Amount> positions_;
    std::map<std::string, Amount> executions_;  // what each counts for now, by ExecID
    std::map<std::string, bool> is_halted_;
};
