// What an account has made, paid and traded, worked out from its stored history.
#pragma once

#include <map>
#include <string>

#include "storage/database_reader.hpp"
#include "tools/report/curve.hpp"

namespace jxtp {

struct Figures {
    Money realized;
    Money unrealized;  // at the last trade's price
    Money fees;
    Money volume;  // the value of its trades, less those that were busted
    Money maker_volume;
    Money taker_volume;
    std::int64_t trades = 0;
    std::int64_t orders = 0;
    double orders_filled = 0;  // its orders, times the share of their amounts that has filled

    [[nodiscard]] Money net() const { return realized + unrealized - fees; }

    // From 0 to 1, if there is anything to take a share of.
    [[nodiscard]] std::optional<double> maker_share() const;
    [[nodiscard]] std::optional<double> fill_ratio() const;
};

struct InstrumentFigures : Figures {
    std::string currency;
    Decimal position;
};

struct CurrencyFigures : Figures {
    std::optional<Money> cash;  // if the account is funded
    EquityCurve curve;
};

struct AccountStatement {
    std::string account;
    std::map<std::string, InstrumentFigures, std::less<>> instruments{};
    std::map<std::string, CurrencyFigures, std::less<>> currencies{};
};

// For a chart or a ratio, and never for a sum.
[[nodiscard]] double approximately(const Money& sum);

[[nodiscard]] AccountStatement statement_of(DatabaseReader& database, const std::string& account);

}  // namespace jxtp
