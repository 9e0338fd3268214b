#include "tools/client/presenter.hpp"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

std::string line(const std::string& text) {
    return printable(text) + "\n";
}

std::vector<Json> items(Json message, Text name) {
    std::vector<Json> found;
    if (const std::optional<Json> list = message.find(name)) {
        for (const Json item : *list) {
            found.push_back(item);
        }
    }
    return found;
}

bool is_negative(Text amount) {
    return amount.starts_with('-');
}

Text size_of(Text amount) {
    return amount.substr(is_negative(amount) ? 1 : 0);
}

std::string utc_time(Text epoch_ms) {
    const std::optional<std::int64_t> ms = parse_integer(epoch_ms);
    if (!ms || *ms < 0 || *ms > std::int64_t{1} << 50) {
        return std::string(epoch_ms);
    }
    return fmt::format("{:%F %T}.{:03}", fmt::gmtime(std::time_t{*ms / 1000}), *ms % 1000);
}

// A list's columns; each is titled with the field that it shows.
std::vector<TextColumn> columns_of(Text type) {
    using enum Align;
    if (type == "position") {
        return {{"instrument", left}, {"amount", right}, {"price", right}, {"realized", right}};
    }
    if (type == "balance") {
        return {{"currency", left},   {"cash", right},   {"reserved", right}, {"margin", right},
                {"available", right}, {"equity", right}, {"fees", right}};
    }
    if (type == "candle") {
        return {{"time", left},   {"open", right},   {"high", right},  {"low", right},
                {"close", right}, {"volume", right}, {"trades", right}};
    }
    if (type == "ledger") {
        return {{"id", right},     {"time", left},       {"kind", left},  {"currency", left},
                {"amount", right}, {"instrument", left}, {"trade", right}};
    }
    if (type == "status") {
        return {{"order", left}, {"instrument", left}, {"amount", right}, {"price", right},
                {"mode", left},  {"filled", right},    {"left", right},   {"terms", left}};
    }
    if (type == "trade") {
        return {{"id", right},        {"time", left},    {"order", left},
                {"instrument", left}, {"amount", right}, {"price", right}};
    }
    return {
        {"instrument", left}, {"tick", right}, {"lot", right}, {"currency", left}, {"state", left}};
}

std::string name_and_state(Json quote) {
    const Text state = quote["state"];
    if (const std::optional<Json> indicative = quote.find("indicative")) {
        return fmt::format("{} ({}, would trade {} @ {})", quote["instrument"], state,
                           (*indicative)["v"], (*indicative)["p"]);
    }
    return state.empty() || state == "open" ? std::string(quote["instrument"])
                                            : fmt::format("{} ({})", quote["instrument"], state);
}

std::string book_table(Json quote) {
    const std::vector<Json> bids = items(quote, "bids");
    const std::vector<Json> asks = items(quote, "asks");
    const std::string name = name_and_state(quote);
    if (bids.empty() && asks.empty()) {
        return line(name + ": the book is empty");
    }
    std::vector<TableRow> rows(std::max(bids.size(), asks.size()), TableRow(4));
    for (std::size_t level = 0; level < bids.size(); ++level) {
        rows[level][0] = bids[level]["v"];
        rows[level][1] = bids[level]["p"];
    }
    for (std::size_t level = 0; level < asks.size(); ++level) {
        rows[level][2] = asks[level]["p"];
        rows[level][3] = asks[level]["v"];
    }
    using enum Align;
    return line(name) +
           format_table({{"size", point}, {"bid", point}, {"ask", point}, {"size", point}}, rows);
}

std::string best_price(Json quote, Text side) {
    const std::vector<Json> levels = items(quote, side);
    return levels.empty() ? "none" : std::string(levels.front()["p"]);
}

std::string account_table(Json account) {
    std::vector<TableRow> rows;
    const std::optional<Json> unrealized = account.find("unrealized");
    for (const Json realized : items(account, "realized")) {
        rows.push_back({std::string(realized.key()), std::string(realized.text()),
                        std::string(unrealized ? (*unrealized)[realized.key()] : "")});
    }
    std::string heading = fmt::format("account {}", account["name"]);
    for (const Json limit : items(account, "limits")) {
        heading += fmt::format(", {} up to {}", limit.key(), limit.text());
    }
    using enum Align;
    return line(heading) +
           (rows.empty()
                ? "no trades yet\n"
                : format_table({{"currency", left}, {"realized", right}, {"unrealized", right}},
                               rows));
}

// To follow the mode.
std::string terms_of(Json status) {
    std::string text;
    if (status.find("expiration")) {
        text += fmt::format(" until {} UTC", utc_time(status["expiration"]));
    }
    for (const Json instruction : items(status, "instructions")) {
        text +=
            fmt::format(", {}{}", instruction.key(),
                        instruction.text() == "true" ? "" : " " + std::string(instruction.text()));
    }
    if (status["triggered"] == "true") {
        text += ", triggered";
    }
    if (const std::string_view pending = status["pending"]; !pending.empty()) {
        text += fmt::format(", pending {}", pending == "order" ? "new" : pending);
    }
    if (status.find("done_for_day")) {
        text += ", done for the day";
    }
    return text;
}

// A drop copy hears of several accounts.
std::string owner_of(Json message) {
    return message.find("account") ? fmt::format("{}: ", message["account"]) : "";
}

std::string status_line(Json status) {
    if (status["value"] == "REJECTED") {
        return line(fmt::format("{}order rejected ({}): {}", owner_of(status), status["code"],
                                status["reason"]));
    }
    std::string text =
        fmt::format("{}order {} {}", owner_of(status), status["order"], status["value"]);
    if (status.find("reason")) {
        text += fmt::format(" ({})", status["reason"]);
    }
    text += fmt::format(": {} {} {}", is_negative(status["amount"]) ? "sell" : "buy",
                        size_of(status["amount"]), status["instrument"]);
    if (status.find("price")) {
        text += fmt::format(" @ {}", status["price"]);
    }
    text += fmt::format(" {}", status["mode"]) + terms_of(status);
    if (status["filled"] != "0" && status["value"] != "FILLED") {
        text += fmt::format(", {} filled", size_of(status["filled"]));
    }
    return line(text);
}

std::string trade_line(Json trade) {
    const std::size_t legs = items(trade, "fills").size();
    const Text fee = trade["fee"];
    return line(fmt::format("{}trade {}: {} {} {} @ {}{}{} (order {})", owner_of(trade),
                            trade["id"], is_negative(trade["amount"]) ? "sold" : "bought",
                            size_of(trade["amount"]), trade["instrument"], trade["price"],
                            legs > 1 ? fmt::format(" on average over {} fills", legs) : "",
                            fee.empty() || fee == "0" ? "" : fmt::format(", fee {}", fee),
                            trade["order"]));
}

std::string position_line(Json position) {
    const Text amount = position["amount"];
    const std::string holding =
        amount == "0" ? "flat"
                      : fmt::format("{} {} @ {}", is_negative(amount) ? "short" : "long",
                                    size_of(amount), position["price"]);
    return line(fmt::format("position {}: {}, realized {}", position["instrument"], holding,
                            position["realized"]));
}

}  // namespace

std::string Presenter::present(const Frame& message) {
    const Json json = message.json;
    const Text type = json["type"];
    if (rows_to_come_ > 0 && json.find("for") && type != "ok") {
        return present_row(json);
    }
    if (type == "ok") {
        return present_ok(json);
    }
    if (type == "quote") {
        return present_quote(json);
    }
    if (type == "reject") {
        return line(fmt::format("rejected ({}): {}", json["code"], json["reason"]));
    }
    if (type == "status") {
        return status_line(json);
    }
    if (type == "trade") {
        return trade_line(json);
    }
    if (type == "position") {
        return position_line(json);
    }
    if (type == "balance") {
        return line(fmt::format("balance {}: cash {}, available {}, equity {}", json["currency"],
                                json["cash"], json["available"], json["equity"]));
    }
    if (type == "tape") {
        return line(fmt::format("tape {}: {} {} @ {}", json["instrument"],
                                is_negative(json["amount"]) ? "sold" : "bought",
                                size_of(json["amount"]), json["price"]));
    }
    if (type == "margin_call") {
        return line(std::string(json["reason"]));
    }
    return type == "account" ? account_table(json) : line(std::string(message.text));
}

std::string Presenter::present_ok(Json message) {
    const std::optional<std::int64_t> count = parse_integer(message["count"]);
    if (!count) {
        return "ok\n";
    }
    rows_to_come_ = static_cast<std::size_t>(std::max<std::int64_t>(*count, 0));
    return rows_to_come_ == 0 ? "none\n" : "";
}

std::string Presenter::present_row(Json message) {
    const std::vector<TextColumn> columns = columns_of(message["type"]);
    TableRow& row = rows_.emplace_back();
    for (const TextColumn& column : columns) {
        const std::string terms = column.title == "terms" ? terms_of(message) : "";
        const Text value = terms.empty() ? message[column.title] : trimmed(Text(terms).substr(1));
        row.push_back(column.title == "time" ? utc_time(value) : std::string(value));
    }
    return --rows_to_come_ > 0 ? "" : format_table(columns, std::exchange(rows_, {}));
}

// A whole book several times a second would bury the prompt.
std::string Presenter::present_quote(Json message) {
    if (message.find("for")) {
        return book_table(message);
    }
    const std::string best =
        line(fmt::format("{}  bid {}  ask {}", name_and_state(message), best_price(message, "bids"),
                         best_price(message, "asks")));
    const std::string before =
        std::exchange(best_prices_[std::string(message["instrument"])], best);
    if (before.empty()) {
        return book_table(message);
    }
    return best == before ? "" : best;
}

}  // namespace jxtp
