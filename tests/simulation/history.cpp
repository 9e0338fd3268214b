#include "simulation/history.hpp"

#include "matching/values/decimal.hpp"
#include "matching/values/text.hpp"
#include "simulation/cashier.hpp"
#include "simulation/market.hpp"
#include "simulation/record.hpp"

namespace jxtp::simulation {
namespace {

constexpr int number_decimals = 10;

std::string shown(Number number) {
    return Decimal{number, number_decimals}.to_string();
}

HistoricOrder read_order(Json row) {
    const std::optional<Json> instructions = row.find("instructions");
    const std::string_view display = instructions ? (*instructions)["display_amount"] : "";
    return {std::string(row["account"]),
            std::string(row["instrument"]),
            std::string(row["status"]),
            std::string(row["reason"]),
            number_in(row["amount"]),
            number_in(row["filled"]),
            number_in(row["left"]),
            row["price"].empty() ? 0 : number_in(row["price"]),
            display.empty() ? std::nullopt : std::optional(number_in(display)),
            row["status"] == "ACCEPTED" && row["held"] != "true" && row.find("price") &&
                !row.find("instructions").value_or(row).find("auction") &&
                row["triggered"] != "false" && row["pending"] != "order" &&
                !row.find("done_for_day"),
            row.find("done_for_day") || row["reason"] == "done_for_day"};
}

HistoricTrade read_trade(Json row) {
    return {std::string(row["account"]), std::string(row["order"]), std::string(row["instrument"]),
            number_in(row["amount"]), number_in(row["price"])};
}

History::Levels read_levels(Json book, std::string_view side) {
    History::Levels levels;
    const std::optional<Json> list = book.find(side);
    if (!list) {
        fail("a book has no {}", side);
    }
    for (const Json level : *list) {
        levels.emplace(number_in(level["p"]), number_in(level["v"]));
    }
    return levels;
}

}  // namespace

Number number_in(std::string_view text) {
    const Result<Decimal> value = Decimal::parse(text);
    const std::optional<Int128> units = value ? value->mantissa_at(number_decimals) : std::nullopt;
    if (!units) {
        fail("\"{}\" is no price or amount", text);
    }
    return static_cast<Number>(*units);
}

std::optional<Json> parse_json(JsonParser& parser, std::string_view text) {
    parser.restart();
    const JsonParser::Progress progress = parser.feed(text);
    return progress.state == JsonParser::State::complete && progress.consumed == text.size()
               ? std::optional(parser.root())
               : std::nullopt;
}

History::History(const std::function<std::string(const std::string&)>& get) {
    JsonParser parser;
    const auto read = [&](const std::string& path) {
        const std::optional<Json> answer = parse_json(parser, get(path));
        if (!answer) {
            fail("the answer to {} is not JSON", path);
        }
        return *answer;
    };
    for (const Json row : read("orders?limit=100000")) {
        require(orders.emplace(row["order"], read_order(row)).second, "order {} is there twice",
                row["order"]);
    }
    for (const std::string filter : {"", "&account=house"}) {
        for (const Json row : read("trades?limit=100000" + filter)) {
            require(trades.emplace(parse_integer(row["id"]).value_or(0), read_trade(row)).second,
                    "trade {} is there twice", row["id"]);
            if (const auto order = orders.find(std::string(row["order"]));
                order != orders.end() && row.find("revises")) {
                order->second.is_revised = true;
            }
        }
        for (const Json row : read("positions?limit=100000" + filter)) {
            positions.emplace(Holding(row["account"], row["instrument"]), number_in(row["amount"]));
        }
    }
    for (const std::string_view symbol : symbols) {
        const Json book = read(fmt::format("book?depth=1000&instrument={}", symbol));
        books[std::string(symbol)] = {read_levels(book, "bids"), read_levels(book, "asks")};
        if (book.find("auction")) {
            in_auction.emplace(symbol);
        }
    }
    EntrySums sums;
    for (const Json row : read("ledger?limit=100000")) {
        sums.add(row["account"], row["currency"], Money::parse(row["amount"]).value_or(Money{}));
    }
    sums.audit();
    for (const Json row : read("accounts")) {
        accounts.emplace(row["name"]);
        for (const Json balance : row.find("balances").value_or(row)) {
            const std::string entered = sums.of(row["name"], balance.key()).to_string();
            require(balance["cash"] == entered, "{} has {} {}, and its ledger {}", row["name"],
                    balance["cash"], balance.key(), entered);
        }
    }
    for (const Json row : read("snapshots")) {
        snapshots.emplace(row["name"]);
    }
}

const HistoricOrder* History::order(const std::string& id) const {
    const auto found = orders.find(id);
    return found != orders.end() ? &found->second : nullptr;
}

void History::audit() const {
    audit_trades();
    for (const auto& [instrument, sides] : books) {
        const auto& [bids, asks] = sides;
        require(in_auction.contains(instrument) || bids.empty() || asks.empty() ||
                    bids.rbegin()->first < asks.begin()->first,
                "the book of {} is crossed", instrument);
        audit_side(instrument, true, bids);
        audit_side(instrument, false, asks);
    }
}

void History::audit_trades() const {
    std::map<Holding, Number> unexplained = positions;
    unexplained[Holding(starting_position.account, starting_position.instrument)] -=
        number_in(starting_position.amount);
    std::map<std::string, Number> filled;
    for (const auto& [id, trade] : trades) {
        unexplained[{trade.account, trade.instrument}] -= trade.amount;
        filled[trade.order] += trade.amount;
        require(trade.account == "house" || orders.contains(trade.order), "trade {} has no order",
                id);
    }
    for (const auto& [holding, amount] : unexplained) {
        require(amount == 0, "the position of {} in {} is {} more than its trades", holding.first,
                holding.second, shown(amount));
    }
    for (const auto& [id, order] : orders) {
        require(order.filled == filled[id], "order {} has filled {}, and its trades make {}", id,
                shown(order.filled), shown(filled[id]));
        require(order.left == (order.status == "ACCEPTED" ? order.amount - order.filled : 0),
                "order {} has {} left", id, shown(order.left));
    }
}

// The API does not list the house's orders, or say how much of an iceberg's current part is left.
void History::audit_side(const std::string& instrument, bool is_buy, const Levels& levels) const {
    Levels least;
    Levels most;
    for (const auto& [id, order] : orders) {
        if (order.is_in_book && order.instrument == instrument && (order.amount > 0) == is_buy) {
            const Number left = std::abs(order.left);
            least[order.price] += order.display ? 1 : left;
            most[order.price] += std::min(order.display.value_or(left), left);
        }
    }
    for (const auto& [price, volume] : least) {
        require(levels.contains(price) && levels.at(price) >= volume,
                "the book of {} lacks open orders at {}", instrument, shown(price));
    }
    for (const auto& [price, volume] : levels) {
        require(instrument != plain_symbol || volume <= most[price],
                "the book of {} has more than the open orders at {}", instrument, shown(price));
    }
}

}  // namespace jxtp::simulation
