// The report as one page that needs nothing else, and runs no script.
#include <fmt/core.h>

#include "matching/values/types.hpp"
#include "tools/certify/reports.hpp"
#include "tools/common/page.hpp"

namespace jxtp::certify {
namespace {

using Text = std::string_view;

constexpr Text page_style =
    R"(.dim, .skipped { color: var(--dim) } .passed { color: var(--good) } .warning { color: var(--warn) }
.failed, .not_run { color: var(--bad) }
.cause { border-left: 4px solid var(--bad); background: var(--pane); padding: .5rem .8rem }
.diagram { overflow-x: auto } svg { min-width: 46rem; font-size: 12.5px; text-anchor: middle }
svg text { fill: currentColor; stroke: var(--page); stroke-width: 4px; paint-order: stroke }
svg line { stroke: currentColor } svg path { fill: currentColor }
svg .life { stroke: var(--line); stroke-width: 2 } svg .time { text-anchor: start }
)";

// The lifelines of the case, the client and the exchange.
constexpr std::array<int, 3> lifelines{90, 400, 900};

std::string arrow_of(const Line& line, int y) {
    constexpr std::size_t label_bytes = 84;
    const std::size_t left = line.lane == Lane::instruction ? 0 : 1;
    const int middle = (lifelines.at(left) + lifelines.at(left + 1)) / 2;
    const bool is_back = line.lane == Lane::to_client;
    const int tip = lifelines.at(is_back ? left : left + 1);
    std::string svg = fmt::format(
        R"(<text class="time dim" x="0" y="{}">{:.3f} s</text><g class="{}"><title>{}</title>)", y,
        static_cast<double>(line.ms) / 1000, line.fault.empty() ? "" : "failed",
        html_text(line.text));
    if (line.lane == Lane::connection) {
        return svg +
               fmt::format(R"(<text class="dim" font-style="italic" x="{}" y="{}">{}</text></g>)",
                           middle, y, html_text(line.summary));
    }
    svg += fmt::format(R"(<text x="{}" y="{}">{}</text>)", middle, y - 6,
                       html_text(clipped(line.summary, label_bytes)));
    svg += fmt::format(
        R"(<line x1="{0}" x2="{1}" y1="{2}" y2="{2}"{3}/><path d="M{4} {2}l{5} -4v8z"/>)",
        lifelines.at(left), lifelines.at(left + 1), y,
        line.fault.empty() ? "" : R"( stroke-dasharray="5 4")", tip, is_back ? 9 : -9);
    return svg + fmt::format(R"(<text x="{}" y="{}">{}</text></g>)", middle, y + 15,
                             html_text(line.fault));
}

std::string diagram_of(const std::vector<Line>& lines) {
    constexpr std::array<Text, lifelines.size()> names{"Case", "Client", "Exchange"};
    std::string arrows;
    int y = 56;
    for (const Line& line : lines) {
        arrows += arrow_of(line, y);
        y += line.fault.empty() ? 32 : 46;
    }
    std::string svg = fmt::format(
        R"(<div class="diagram"><svg viewBox="0 0 950 {}" role="img" aria-label="Sequence diagram">)",
        y);
    for (std::size_t index = 0; index < names.size(); ++index) {
        svg += fmt::format(R"(<text font-weight="bold" x="{0}" y="16">{1}</text>)"
                           R"(<line class="life" x1="{0}" x2="{0}" y1="24" y2="{2}"/>)",
                           lifelines.at(index), names.at(index), y - 10);
    }
    return svg + arrows + "</svg></div>\n";
}

std::string folded(Text title, const auto& items, const auto& text_of) {
    std::string lines;
    for (const auto& item : items) {
        const std::string& text = std::invoke(text_of, item);
        lines += text.empty() ? "" : html_text(text) + '\n';
    }
    return lines.empty() ? ""
                         : fmt::format("<details><summary>{}</summary><pre>{}</pre></details>\n",
                                       title, lines);
}

std::string section_of(const Outcome& outcome, std::size_t number) {
    std::string html = fmt::format(R"(<section id="case{}"><h2>{}</h2><div class="dim">{}</div>)"
                                   R"(<p class="cause"><b>Likely cause:</b> {}</p>)"
                                   "\n",
                                   number, html_text(outcome.name), html_text(outcome.about),
                                   html_text(outcome.cause));
    if (!outcome.happened.empty()) {
        html += "<h3>What happened</h3><ol>";
        for (const std::string& sentence : outcome.happened) {
            html += "<li>" + html_text(sentence) + "</li>";
        }
        html += "</ol>\n";
    }
    if (!outcome.differences.empty()) {
        html +=
            "<h3>Differences</h3><table><tr><th></th><th>The client believes</th>"
            "<th>The truth</th></tr>";
        for (const Disagreement& each : outcome.differences) {
            html += fmt::format(R"(<tr><td>{}</td><td class="failed">{}</td><td>{}</td></tr>)",
                                html_text(each.subject), html_text(each.client),
                                html_text(each.exchange));
        }
        html += "</table>\n";
    }
    html += "<h3>Messages</h3>" + diagram_of(outcome.messages);
    html += folded("The messages in full", outcome.messages, &Line::text);
    html += folded("The end of the client's log", outcome.log, std::identity());
    return html + fmt::format("<p>Run it again with <code>{} {}</code>.</p></section>\n",
                              outcome.file.empty() ? "--only" : "--case",
                              html_text(outcome.file.empty() ? outcome.name : outcome.file));
}

std::string row_of(const Outcome& outcome, std::size_t number) {
    const Text status = status_names.at(index_of(outcome.status));
    std::string notes = html_text(outcome.cause.empty() ? outcome.about : outcome.cause);
    for (const std::string& warning : outcome.warnings) {
        notes += R"(<div class="warning">Warning: )" + html_text(warning) + "</div>";
    }
    const std::string name = html_text(outcome.name);
    return fmt::format(R"(<tr><td class="{0}">{0}</td><td>{1}</td><td>{2}</td></tr>)"
                       "\n",
                       status,
                       outcome.status == Outcome::Status::failed
                           ? fmt::format(R"(<a href="#case{}">{}</a>)", number, name)
                           : name,
                       notes);
}

}  // namespace

std::string report_html(const Report& report) {
    std::string failures;
    std::string sections;
    std::string others;
    std::size_t number = 0;
    for (const Outcome& outcome : report.outcomes) {
        const bool has_failed = outcome.status == Outcome::Status::failed;
        (has_failed ? failures : others) += row_of(outcome, ++number);
        sections += has_failed ? section_of(outcome, number) : "";
    }
    const auto table = [](Text title, const std::string& rows) {
        return rows.empty() ? "" : fmt::format("<h3>{}</h3><table>\n{}</table>\n", title, rows);
    };
    const std::string body = fmt::format(
        R"(<h1 class="{1}">{0}</h1><p class="dim">jxtp certify, over {2}: <code>{3}</code></p>)"
        "\n{4}{5}{6}",
        report.summary(),
        report.count(Outcome::Status::passed) == std::ssize(report.outcomes) ? "passed" : "failed",
        report.fix_version.empty()
            ? "JXTP"
            : html_text(report.fix_version + " in the dialect " + report.dialect),
        html_text(report.command), table("Failures", failures), sections,
        table(failures.empty() ? "Cases" : "The other cases", others));
    return html_page("jxtp certify: " + report.summary(), page_style, body);
}

}  // namespace jxtp::certify
