#include "trader.hpp"

#include <quickfix/Session.h>

#include <algorithm>

namespace {

namespace tag = FIX::FIELD;
using Clock = std::chrono::steady_clock;

constexpr std::size_t decimals = 8;
constexpr std::chrono::seconds patience{1};
constexpr int max_attempts = 5;

std::string field(const FIX::FieldMap& message, int number) {
    return message.isSetField(number) ? message.getField(number) : "";
}

bool is_among(const std::string& value, const std::string& letters) {
    return value.size() == 1 && letters.find(value) != std::string::npos;
}

// ExecType as FIX 4.4 has it.
char kind_of(const FIX::Message& report) {
    const std::string transaction = field(report, tag::ExecTransType);
    if (is_among(transaction, "123")) {
        return std::string("HGI").at(std::stoul(transaction) - 1);
    }
    const std::string kind =
        field(report, report.isSetField(tag::ExecType) ? tag::ExecType : tag::OrdStatus);
    return is_among(kind, "12") ? 'F' : kind.at(0);
}

std::string timestamp(const FIX::UtcTimeStamp& time, const FIX::SessionID& session) {
    return FIX::UtcTimeStampConvertor::convert(time, session.getBeginString() < "FIX.4.2" ? 0 : 3);
}

}  // namespace

Amount amount_from(const std::string& text) {
    const std::size_t point = std::min(text.find('.'), text.size());
    std::string fraction = text.substr(std::min(point + 1, text.size()));
    fraction.resize(decimals, '0');
    return std::stoll(text.substr(0, point) + fraction);
}

std::string text_of(Amount amount) {
    std::string text = std::to_string(std::abs(amount));
    text.insert(0, decimals + 1 - std::min(text.size(), decimals + 1), '0');
    text.insert(text.size() - decimals, ".");
    text.erase(text.find_last_not_of('0') + 1);
    return (amount < 0 ? "-" : "") + text.substr(0, text.find_last_not_of('.') + 1);
}

void Trader::toAdmin(FIX::Message& message, const FIX::SessionID& session) {
    if (field(message.getHeader(), tag::MsgType) != "A") {
        return;
    }
    if (session.getBeginString() < "FIX.4.3") {
        message.setField(tag::RawDataLength, std::to_string(secret_.size()));
        message.setField(tag::RawData, secret_);
    } else {
        message.setField(tag::Password, secret_);
    }
}

void Trader::fromApp(const FIX::Message& message, const FIX::SessionID& /*session*/) noexcept {
    const std::lock_guard<std::mutex> lock(mutex_);
    inbox_.push_back(message);
}

void Trader::onLogon(const FIX::SessionID& /*session*/) {
    const std::lock_guard<std::mutex> lock(mutex_);
    has_new_logon_ = true;
}

void Trader::place(const std::string& name, Order order) {
    if (is_halted_.emplace(order.symbol, false).second) {
        watch(order.symbol);
    }
    order.has_ended = is_halted_[order.symbol];
    order.requests.push_back({'D', order.terms});
    proceed(orders_.emplace(name, std::move(order)).first->second);
}

void Trader::amend(const std::string& name, const Terms& terms) {
    orders_.at(name).requests.push_back({'G', terms});
    proceed(orders_.at(name));
}

void Trader::cancel(const std::string& name) {
    orders_.at(name).requests.push_back({'F', {}});
    proceed(orders_.at(name));
}

void Trader::work() {
    std::vector<FIX::Message> messages;
    bool has_new_logon = false;
    {
        const std::lock_guard<std::mutex> lock(mutex_);
        messages.swap(inbox_);
        std::swap(has_new_logon, has_new_logon_);
    }
    if (has_new_logon) {
        for (const auto& each : is_halted_) {
            watch(each.first);
        }
    }
    for (const FIX::Message& message : messages) {
        handle(message);
    }
    for (auto& each : orders_) {
        proceed(each.second);
    }
}

void Trader::send(char type, const std::map<int, std::string>& fields, bool is_repeat) {
    FIX::Message message;
    message.getHeader().setField(tag::MsgType, std::string(1, type));
    if (is_repeat) {
        message.getHeader().setField(tag::PossResend, "Y");
    }
    for (const auto& each : fields) {
        if (!each.second.empty()) {
            message.setField(each.first, each.second);
        }
    }
    FIX::Session::sendToTarget(message, session_);
}

void Trader::watch(const std::string& symbol) {
    if (session_.getBeginString() >= "FIX.4.2" &&
        FIX::Session::lookupSession(session_)->isLoggedOn()) {
        send('e', {{tag::SecurityStatusReqID, symbol},
                   {tag::Symbol, symbol},
                   {tag::SubscriptionRequestType, "1"}});
    }
}

void Trader::proceed(Order& order) {
    while (!order.is_open() && !order.requests.empty() && order.requests.front().id.empty()) {
        order.requests.pop_front();
    }
    if (order.requests.empty() || !FIX::Session::lookupSession(session_)->isLoggedOn()) {
        return;
    }
    Request& request = order.requests.front();
    if (request.id.empty()) {
        // An account can use a ClOrdID only once, even across runs.
        static const auto run = std::chrono::system_clock::now().time_since_epoch() / patience;
        request.id = std::to_string(run) + "-" + std::to_string(by_id_.size());
        by_id_[request.id] = &order;
        order.id = request.type == 'D' ? request.id : order.id;
        transmit(order);
    } else if (Clock::now() >= order.ask_at) {
        request.is_asked_about = true;
        ask(order);
    }
}

void Trader::transmit(Order& order) {
    Request& request = order.requests.front();
    const Terms terms{request.terms.size != 0 ? request.terms.size : order.terms.size,
                      request.terms.price.empty() ? order.terms.price : request.terms.price};
    std::map<int, std::string> fields{{tag::ClOrdID, request.id},
                                      {tag::OrigClOrdID, request.type == 'D' ? "" : order.id},
                                      {tag::Symbol, order.symbol},
                                      {tag::Side, order.sign > 0 ? "1" : "2"},
                                      {tag::OrderQty, text_of(terms.size)},
                                      {tag::TransactTime, timestamp({}, session_)}};
    if (request.type != 'F') {
        const FIX::UtcTimeStamp expiry(order.expiration_ms / 1000,
                                       static_cast<int>(order.expiration_ms % 1000));
        fields.insert(
            {{tag::HandlInst, "1"},
             {tag::OrdType, terms.price.empty() ? "1" : "2"},
             {tag::Price, terms.price},
             {tag::TimeInForce, std::string(1, order.time_in_force)},
             {tag::ExpireTime, order.expiration_ms != 0 ? timestamp(expiry, session_) : ""}});
    }
    order.ask_at = Clock::now() + patience;
    request.is_asked_about = false;
    send(request.type, fields, request.attempts++ > 0);
}

void Trader::ask(Order& order) {
    order.ask_at = Clock::now() + patience;
    send('H', {{tag::ClOrdID, order.id},
               {tag::Symbol, order.symbol},
               {tag::Side, order.sign > 0 ? "1" : "2"}});
}

void Trader::handle(const FIX::Message& message) {
    const std::string type = field(message.getHeader(), tag::MsgType);
    const auto found = by_id_.find(field(message, tag::ClOrdID));
    if (type == "f") {
        is_halted_[field(message, tag::Symbol)] = field(message, tag::SecurityTradingStatus) == "2";
    } else if (found != by_id_.end() && type == "8") {
        on_report(*found->second, message);
    } else if (found != by_id_.end() && type == "9") {
        std::deque<Request>& requests = found->second->requests;
        if (!requests.empty() && requests.front().id == found->first) {
            requests.pop_front();
        }
    }
}

// Returns false if it has been booked before.
bool Trader::book(Order& order, const FIX::Message& report, char kind) {
    const Amount size = kind == 'F' || kind == 'G' ? amount_from(field(report, tag::LastQty)) : 0;
    if (!executions_.emplace(field(report, tag::ExecID), size).second) {
        return false;
    }
    Amount change = size;
    if (kind == 'G' || kind == 'H') {
        change -= std::exchange(executions_[field(report, tag::ExecRefID)], size);
    }
    order.filled += change;
    positions_[order.symbol] += order.sign * change;
    return true;
}

void Trader::on_report(Order& order, const FIX::Message& report) {
    const char kind = kind_of(report);
    if (kind != 'I' && !book(order, report, kind)) {
        return;
    }
    const std::string status = field(report, tag::OrdStatus);
    const bool is_unknown = status == "8" && field(report, tag::OrdRejReason) == "5";
    const bool has_ended = is_among(status, "248C");
    if (kind != 'I' && (amount_from(field(report, tag::CumQty)) != order.filled ||
                        (order.has_ended && !has_ended))) {
        ask(order);  // it has overtaken another, or been overtaken, or opens the order again
    } else if (!is_unknown) {
        order.has_ended = has_ended;
        order.terms = {amount_from(field(report, tag::OrderQty)), field(report, tag::Price)};
    }
    if (order.requests.empty() || order.requests.front().id.empty() || is_among(status, "A6E")) {
        return;
    }
    const Request& request = order.requests.front();
    if (field(report, tag::ClOrdID) == request.id && !is_unknown) {
        order.id = request.id;
        order.requests.pop_front();
    } else if (kind == 'I' && request.is_asked_about) {
        // Requests are served in order, so one that a later question finds undone was lost.
        if (order.is_open() && request.attempts < max_attempts) {
            transmit(order);
        } else {
            order.has_ended = order.has_ended || is_unknown;
            order.requests.pop_front();
        }
    }
}
