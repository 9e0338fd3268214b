#include "tools/report/layouts.hpp"

#include <fmt/core.h>

#include "matching/values/json/writer.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using enum Align;

constexpr std::array<TextColumn, 8> figure_columns{{{"realized", right},
                                                    {"unrealized", right},
                                                    {"fees", right},
                                                    {"net", right},
                                                    {"volume", right},
                                                    {"trades", right},
                                                    {"maker share", right},
                                                    {"fill ratio", right}}};

std::string percent_of(std::optional<double> share) {
    return share ? fmt::format("{:.1f}%", *share * 100) : "";
}

void add_cells(TableRow& row, const Figures& figures) {
    row.insert(row.end(), {figures.realized.to_string(), figures.unrealized.to_string(),
                           figures.fees.to_string(), figures.net().to_string(),
                           figures.volume.to_string(), std::to_string(figures.trades),
                           percent_of(figures.maker_share()), percent_of(figures.fill_ratio())});
}

void write_figures(JsonWriter& json, const Figures& figures) {
    json.key("realized").string(figures.realized).key("unrealized").string(figures.unrealized);
    json.key("fees").string(figures.fees).key("net").string(figures.net());
    json.key("volume").string(figures.volume);
    json.key("trades").number(figures.trades).key("orders").number(figures.orders);
    for (const auto& [name, share] : {std::pair("maker_share", figures.maker_share()),
                                      std::pair("fill_ratio", figures.fill_ratio())}) {
        json.key(name).raw(share ? fmt::format("{:.6g}", *share) : "null");
    }
}

}  // namespace

StatementTable instruments_table(const AccountStatement& statement) {
    StatementTable table{{{"instrument", left}, {"currency", left}, {"position", right}}};
    table.columns.insert(table.columns.end(), figure_columns.begin(), figure_columns.end());
    for (const auto& [symbol, figures] : statement.instruments) {
        add_cells(table.rows.emplace_back(
                      TableRow{symbol, figures.currency, figures.position.to_string()}),
                  figures);
    }
    return table;
}

StatementTable currencies_table(const AccountStatement& statement) {
    StatementTable table{{{"currency", left}, {"cash", right}}};
    table.columns.insert(table.columns.end(), figure_columns.begin(), figure_columns.end());
    table.columns.push_back({"largest drawdown", right});
    for (const auto& [currency, figures] : statement.currencies) {
        TableRow& row = table.rows.emplace_back(
            TableRow{currency, figures.cash ? figures.cash->to_string() : ""});
        add_cells(row, figures);
        row.push_back(figures.curve.max_drawdown().to_string());
    }
    return table;
}

std::string statement_text(const AccountStatement& statement) {
    std::string text = fmt::format("Statement of {}\n", printable(statement.account));
    for (const StatementTable& table :
         {instruments_table(statement), currencies_table(statement)}) {
        text += table.rows.empty() ? "" : '\n' + format_table(table.columns, table.rows);
    }
    return text;
}

std::string statement_json(const AccountStatement& statement) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("account").string(statement.account).key("instruments").begin_array();
    for (const auto& [symbol, figures] : statement.instruments) {
        json.begin_object()
            .key("instrument")
            .string(symbol)
            .key("currency")
            .string(figures.currency);
        write_figures(json.key("position").string(figures.position), figures);
        json.end_object();
    }
    json.end_array().key("currencies").begin_array();
    for (const auto& [currency, figures] : statement.currencies) {
        json.begin_object().key("currency").string(currency);
        if (figures.cash) {
            json.key("cash").string(*figures.cash);
        }
        write_figures(json, figures);
        json.key("max_drawdown").string(figures.curve.max_drawdown());
        json.key("equity_curve").begin_array();
        for (const auto& [time, equity] : figures.curve.points()) {
            json.begin_object().key("time").number(epoch_ms(time));
            json.key("equity").string(equity).end_object();
        }
        json.end_array().end_object();
    }
    json.end_array().end_object();
    return text + '\n';
}

}  // namespace jxtp
