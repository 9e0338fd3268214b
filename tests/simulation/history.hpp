// All that the control API says about the exchange at a quiet moment.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "matching/values/json/parser.hpp"

namespace jxtp::simulation {

// A price or an amount, in units of the tenth decimal.
using Number = std::int64_t;

[[nodiscard]] Number number_in(std::string_view text);

// It holds until the parser is used again. Nothing if the text is not one whole document.
[[nodiscard]] std::optional<Json> parse_json(JsonParser& parser, std::string_view text);

struct HistoricOrder {
    std::string account;
    std::string instrument;
    std::string status;
    std::string reason;
    Number amount = 0;
    Number filled = 0;
    Number left = 0;
    Number price = 0;
    std::optional<Number> display{};
    bool is_in_book = false;
    bool is_done_for_day = false;
    bool is_revised = false;
};

struct HistoricTrade {
    std::string account;
    std::string order;
    std::string instrument;
    Number amount = 0;
    Number price = 0;
};

struct History {
    using Holding = std::pair<std::string, std::string>;  // an account and an instrument
    using Levels = std::map<Number, Number>;              // volumes by price

    // `get` answers a path under /api/.
    explicit History(const std::function<std::string(const std::string&)>& get);

    [[nodiscard]] const HistoricOrder* order(const std::string& id) const;

    // Orders, trades, positions and books must agree.
    void audit() const;

    std::map<std::string, HistoricOrder> orders;
    std::map<std::int64_t, HistoricTrade> trades;
    std::map<Holding, Number> positions;
    std::map<std::string, std::array<Levels, 2>> books;  // bids, then asks
    std::set<std::string> in_auction;
    std::set<std::string> accounts;
    std::set<std::string> snapshots;

private:
    void audit_trades() const;
    void audit_side(const std::string& instrument, bool is_buy, const Levels& levels) const;
};

}  // namespace jxtp::simulation
