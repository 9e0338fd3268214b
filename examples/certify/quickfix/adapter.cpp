// All that `jxtp certify` needs around the client: jxtp certify --protocol fix -- ./quickfix_trader
#include <poll.h>
#include <quickfix/MessageStore.h>
#include <quickfix/SocketInitiator.h>
#include <unistd.h>

#include <array>
#include <boost/json.hpp>
#include <iostream>

#include "trader.hpp"

namespace {

namespace json = boost::json;

std::string variable(const char* name) {
    const char* value = std::getenv(name);
    if (value == nullptr) {
        throw std::runtime_error(std::string(name) + " is not set; run this under jxtp certify");
    }
    return value;
}

FIX::SessionSettings settings_for(const FIX::SessionID& session, const std::string& version) {
    FIX::Dictionary keys;
    keys.setString("ConnectionType", "initiator");
    keys.setString("SocketConnectHost", variable("JXTP_HOST"));
    keys.setString("SocketConnectPort", variable("JXTP_PORT"));
    keys.setString("HeartBtInt", variable("JXTP_HEARTBEAT"));
    keys.setString("DefaultApplVerID", version == "FIXT.1.1" ? "FIX.5.0SP2" : version);
    keys.setString("ReconnectInterval", "1");
    keys.setString("SocketNodelay", "Y");
    keys.setString("UseDataDictionary", "N");
    // A session that ends at midnight would start its numbers again there, and the exchange's do
    // not.
    FIX::UtcTimeStamp start;
    start += -12 * 3600;
    for (const char* key : {"StartTime", "EndTime"}) {
        keys.setString(key, FIX::UtcTimeOnlyConvertor::convert(FIX::UtcTimeOnly(start)));
        start += -1;
    }
    FIX::SessionSettings settings;
    settings.set(keys);
    settings.set(session, keys);
    return settings;
}

json::object report(const Trader& trader) {
    json::object positions;
    json::object orders;
    for (const auto& each : trader.positions()) {
        positions[each.first] = text_of(each.second);
    }
    for (const auto& each : trader.orders()) {
        const Order& order = each.second;
        const Amount left = order.is_open() ? order.terms.size - order.filled : 0;
        orders[each.first] = {{"open", order.is_open()},
                              {"filled", text_of(order.sign * order.filled)},
                              {"left", text_of(order.sign * left)}};
    }
    return {{"positions", positions}, {"orders", orders}};
}

void obey(Trader& trader, const json::object& line) {
    const auto text = [&](const char* key) {
        return line.contains(key) ? json::value_to<std::string>(line.at(key)) : "";
    };
    const std::map<std::string, char> modes{{"GTC", '1'}, {"IOC", '3'}, {"FOK", '4'}, {"GTD", '6'}};
    const Amount amount = amount_from(text("amount"));
    const Terms terms{std::abs(amount), text("price")};
    if (text("do") == "order") {
        trader.place(text("ref"),
                     {text("instrument"), amount < 0 ? -1 : 1, terms, modes.at(text("mode")),
                      line.contains("expiration") ? line.at("expiration").as_int64() : 0});
    } else if (text("do") == "amend") {
        trader.amend(text("ref"), terms);
    } else if (text("do") == "cancel") {
        trader.cancel(text("ref"));
    } else if (text("do") == "report") {
        std::cout << report(trader) << '\n' << std::flush;
    }
}

void serve(Trader& trader) {
    std::string unread;
    std::array<char, 4096> buffer{};
    while (true) {
        pollfd input{STDIN_FILENO, POLLIN, 0};
        const bool has_input = poll(&input, 1, 10) > 0;
        trader.work();
        const ssize_t size = has_input ? read(STDIN_FILENO, buffer.data(), buffer.size()) : 0;
        if (has_input && size <= 0) {
            return;
        }
        unread.append(buffer.data(), static_cast<std::size_t>(size));
        for (std::size_t end = 0; (end = unread.find('\n')) != std::string::npos;
             unread.erase(0, end + 1)) {
            obey(trader, json::parse(unread.substr(0, end)).as_object());
        }
    }
}

}  // namespace

int main() {
    try {
        const std::string version = variable("JXTP_FIX_VERSION");
        const FIX::SessionID session(version < "FIX.5" ? version : "FIXT.1.1",
                                     variable("JXTP_ACCOUNT"), "JXTP");
        Trader trader(session, variable("JXTP_SECRET"));
        FIX::MemoryStoreFactory store;
        FIX::SocketInitiator initiator(trader, store, settings_for(session, version));
        initiator.start();
        serve(trader);
        initiator.stop();
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
