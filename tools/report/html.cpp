// A statement as one page, with an equity curve for each currency.
#include <fmt/core.h>

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "tools/common/page.hpp"
#include "tools/report/layouts.hpp"

namespace jxtp {
namespace {

constexpr std::string_view statement_style = R"(body { max-width: 72rem }
.wide { overflow-x: auto } td { white-space: nowrap } th { overflow-wrap: normal; vertical-align: bottom }
.dim { color: var(--dim) }
.number { text-align: right; font-variant-numeric: tabular-nums }
svg { font-size: 12px } svg text { fill: var(--dim) } svg line { stroke: var(--line) }
polyline { fill: none; stroke: var(--good); stroke-width: 2; stroke-linejoin: round }
)";

std::string table_html(std::string_view title, const StatementTable& table) {
    const auto row_html = [&](std::string_view tag, const auto& text_at) {
        std::string html = "<tr>";
        for (std::size_t index = 0; index < table.columns.size(); ++index) {
            html +=
                fmt::format("<{0}{1}>{2}</{0}>", tag,
                            table.columns[index].align == Align::left ? "" : R"( class="number")",
                            html_text(text_at(index)));
        }
        return html + "</tr>\n";
    };
    std::string rows =
        row_html("th", [&](std::size_t index) { return table.columns[index].title; });
    for (const TableRow& row : table.rows) {
        rows += row_html("td", [&](std::size_t index) { return row[index]; });
    }
    return table.rows.empty()
               ? ""
               : fmt::format(R"(<h3>{}</h3><div class="wide"><table>{}</table></div>)", title,
                             rows);
}

// The points are evenly spaced, since on a manual clock they may all have one time.
std::string chart_html(std::string_view currency, const std::vector<EquityCurve::Point>& points) {
    constexpr double width = 1000;
    constexpr double top = 24;
    constexpr double height = 220;
    if (points.empty()) {
        return "";
    }
    const auto [low, high] = std::ranges::minmax(points, {}, &EquityCurve::Point::equity);
    const double range = approximately(high.equity - low.equity);
    const std::size_t steps = std::max<std::size_t>(points.size() - 1, 1);
    std::string line;
    for (std::size_t index = 0; index <= steps; ++index) {
        const Money& equity = points[std::min(index, points.size() - 1)].equity;
        line += fmt::format(
            "{:.1f},{:.1f} ", width * static_cast<double>(index) / static_cast<double>(steps),
            top + (height * (range > 0 ? approximately(high.equity - equity) / range : 0.5)));
    }
    return fmt::format(
        R"(<h3>Equity in {0}, trade by trade</h3>)"
        R"(<svg viewBox="0 0 1000 284" role="img" aria-label="Equity in {0}">)"
        R"(<line x2="1000" y1="24" y2="24"/><line x2="1000" y1="244" y2="244"/>)"
        R"(<text y="17">high {1}</text><text y="260">low {2}</text><text y="278">{3}</text>)"
        R"(<text x="1000" y="17" text-anchor="end">last {4}</text>)"
        R"(<text x="1000" y="278" text-anchor="end">{5}</text><polyline points="{6}"/></svg>)"
        "\n",
        html_text(currency), high.equity.to_string(), low.equity.to_string(),
        iso8601(points.front().time), points.back().equity.to_string(), iso8601(points.back().time),
        line);
}

}  // namespace

std::string statement_html(const AccountStatement& statement) {
    const std::string title = "Statement of " + statement.account;
    std::string body = fmt::format(
        R"(<h1>{}</h1><p class="dim">Open positions are valued at the last trade's price.</p>)",
        html_text(title));
    body += table_html("By currency", currencies_table(statement));
    for (const auto& [currency, figures] : statement.currencies) {
        body += chart_html(currency, figures.curve.points());
    }
    return html_page(title, statement_style,
                     body + table_html("By instrument", instruments_table(statement)));
}

}  // namespace jxtp
