#include "server/core/read_money.hpp"

#include <fmt/core.h>

#include "matching/funds.hpp"
#include "server/core/read_limits.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// Without its sign, 0.05 could be meant as 5% or as 0.05%.
Decimal read_rate(const Node& node, Decimal least_percent, Text wanted) {
    constexpr int max_decimals = 8;
    const auto [percent, is_percent] = read_figure(node);
    if (!percent || (!is_percent && percent->mantissa != 0) || percent->scale > max_decimals ||
        *percent < least_percent || *percent > Decimal{100}) {
        node.refuse_value(fmt::format("{}, with up to {} decimals", wanted, max_decimals));
    }
    return {percent->mantissa, percent->scale + 2};
}

Fees read_fees(const Node& table) {
    constexpr std::array<Text, 4> keys{"maker", "taker", "per_unit", "minimum"};
    table.allow_only(keys);
    const auto read_share = [](const Node& node) {
        return read_rate(node, {-100}, R"(a share such as "0.05%", from -100% to 100%)");
    };
    return {table.optional("maker", read_share).value_or(Decimal{}),
            table.optional("taker", read_share).value_or(Decimal{}),
            table.optional("per_unit", read_size).value_or(Decimal{}),
            table.optional("minimum", read_size).value_or(Decimal{})};
}

MarginRates read_margin(const Node& table) {
    constexpr std::array<Text, 2> keys{"initial", "maintenance"};
    constexpr Text wanted = R"(a share such as "10%", above 0% and up to 100%)";
    table.allow_only(keys);
    const Decimal initial = read_rate(table.require("initial", wanted), {1, 8}, wanted);
    const Node* given = table.find("maintenance");
    const Decimal maintenance =
        given != nullptr ? read_rate(*given, {}, R"(a share such as "5%", from 0% to 100%)")
                         : initial;
    if (given != nullptr && maintenance > initial) {
        given->refuse_value("no more than initial, which is " + percent_text(initial));
    }
    return {initial, maintenance};
}

Decimal read_multiplier(const Node& node) {
    constexpr Text wanted = "a positive decimal up to 1000000000, with up to 4 decimals";
    const Decimal multiplier = node.decimal(wanted);
    if (multiplier.mantissa <= 0 || multiplier > max_multiplier ||
        multiplier.scale > max_multiplier_decimals) {
        node.refuse_value(wanted);
    }
    return multiplier;
}

std::vector<OpeningCash> read_cash(const Node& table) {
    if (table.kind != Node::Kind::table || table.children.size() > max_currencies) {
        table.refuse_value(fmt::format(
            R"(sums in up to {} currencies, such as {{ USD = "10000" }})", max_currencies));
    }
    std::vector<OpeningCash> cash;
    for (const Node& each : table.children) {
        if (!is_fit_name(each.key)) {
            each.refuse(fmt::format("{} has {}, which cannot be a currency's name", table.path,
                                    in_quotes(each.key)));
        }
        if (cash.emplace_back(OpeningCash{each.key, read_sum(each)}).amount.mantissa < 0) {
            each.refuse_value("a sum from 0");
        }
    }
    return cash;
}

}  // namespace

Decimal read_sum(const Node& node) {
    constexpr Text wanted = "a sum with up to 18 digits before the point and 12 after it";
    const Decimal sum = node.decimal(wanted);
    if (sum.scale > max_grid_decimals || magnitude(sum.mantissa) >= power_of_ten(18 + sum.scale)) {
        node.refuse_value(wanted);
    }
    return sum;
}

void read_money_keys(const Node& table, Instrument& instrument) {
    instrument.multiplier = table.optional("multiplier", read_multiplier).value_or(Decimal{1});
    instrument.fees = table.optional("fees", read_fees);
    instrument.margin = table.optional("margin", read_margin);
}

void read_money_keys(const Node& table, AccountSettings& settings) {
    Account& account = settings.account;
    account.fees = table.optional("fees", read_fees);
    account.liquidates = table.flag("liquidate");
    const Node* currency = table.find("currency");
    account.currency = currency != nullptr ? read_name(*currency) : "";
    if (const Node* cash = table.find("cash")) {
        account.is_funded = true;
        settings.cash = read_cash(*cash);
    } else if (const Node* idle = account.liquidates ? table.find("liquidate") : currency) {
        idle->refuse(fmt::format("{} is for a funded account; give it cash too", idle->path));
    }
}

void check_convertible(const Node& node, Text currency, const Account& account,
                       const PairTest& is_listed) {
    const std::string& own = account.currency;
    if (!own.empty() && currency != own && !is_listed(own, currency)) {
        node.refuse(fmt::format(
            "{0} cannot count towards the account's currency {1}, since no pair is listed to "
            "convert it by; list {0}/{1} or {1}/{0}",
            currency, own));
    }
}

void check_convertible(const Node& table, const Account& account, const PairTest& is_listed) {
    if (const Node* cash = table.find("cash")) {
        for (const Node& each : cash->children) {
            check_convertible(each, each.key, account, is_listed);
        }
    }
}

}  // namespace jxtp
