// The report as one page that needs nothing else, and runs no script.
#include <fmt/core.h>

#include "matching/values/types.hpp"
#include "tools/certify/reports.hpp"

namespace jxtp::certify {
namespace {

using Text = std::string_view;

constexpr Text page_head = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --ink: #1c2330; --dim: #5b6575; --line: #d5dae2; --page: #fff;
  --pane: #f5f7fa; --bad: #b3261e; --good: #1a7240; --warn: #8a5a00 }
@media (prefers-color-scheme: dark) { :root { --ink: #e3e7ee; --dim: #9aa4b4; --line: #39414f;
  --page: #14181f; --pane: #1d232d; --bad: #ff8f86; --good: #6fd39a; --warn: #e8b95a } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page);
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0 } h2 { font-size: 1.2rem; margin: 0 }
h3 { font-size: 1rem; margin: 1.2rem 0 .3rem } a { color: inherit }
section { border: 1px solid var(--line); border-radius: 8px; padding: 1rem 1.2rem; margin: 1.5rem 0 }
a { white-space: nowrap }
table { border-collapse: collapse; width: 100% } td:first-child { overflow-wrap: normal }
th, td { text-align: left; vertical-align: top; padding: .25rem .8rem .25rem 0;
  border-bottom: 1px solid var(--line) }
pre, code { font: 13px/1.5 ui-monospace, monospace }
pre { background: var(--pane); padding: .6rem; white-space: pre-wrap }
ol { margin: 0 } summary { cursor: pointer; margin-top: .6rem }
.dim, .skipped { color: var(--dim) } .passed { color: var(--good) } .warning { color: var(--warn) }
.failed, .not_run { color: var(--bad) }
.cause { border-left: 4px solid var(--bad); background: var(--pane); padding: .5rem .8rem }
.diagram { overflow-x: auto } svg { min-width: 46rem; font-size: 12.5px; text-anchor: middle }
svg text { fill: currentColor; stroke: var(--page); stroke-width: 4px; paint-order: stroke }
svg line { stroke: currentColor } svg path { fill: currentColor }
svg .life { stroke: var(--line); stroke-width: 2 } svg .time { text-anchor: start }
</style>
)";

std::string escaped(Text text) {
    std::string out;
    for (const char letter : printable(valid_utf8(text))) {
        out += Text("<>&\"'").find(letter) != Text::npos
                   ? fmt::format("&#{};", static_cast<int>(letter))
                   : std::string(1, letter);
    }
    return out;
}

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
        escaped(line.text));
    if (line.lane == Lane::connection) {
        return svg +
               fmt::format(R"(<text class="dim" font-style="italic" x="{}" y="{}">{}</text></g>)",
                           middle, y, escaped(line.summary));
    }
    svg += fmt::format(R"(<text x="{}" y="{}">{}</text>)", middle, y - 6,
                       escaped(clipped(line.summary, label_bytes)));
    svg += fmt::format(
        R"(<line x1="{0}" x2="{1}" y1="{2}" y2="{2}"{3}/><path d="M{4} {2}l{5} -4v8z"/>)",
        lifelines.at(left), lifelines.at(left + 1), y,
        line.fault.empty() ? "" : R"( stroke-dasharray="5 4")", tip, is_back ? 9 : -9);
    return svg +
           fmt::format(R"(<text x="{}" y="{}">{}</text></g>)", middle, y + 15, escaped(line.fault));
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
        lines += text.empty() ? "" : escaped(text) + '\n';
    }
    return lines.empty() ? ""
                         : fmt::format("<details><summary>{}</summary><pre>{}</pre></details>\n",
                                       title, lines);
}

std::string section_of(const Outcome& outcome, std::size_t number) {
    std::string html =
        fmt::format(R"(<section id="case{}"><h2>{}</h2><div class="dim">{}</div>)"
                    R"(<p class="cause"><b>Likely cause:</b> {}</p>)"
                    "\n",
                    number, escaped(outcome.name), escaped(outcome.about), escaped(outcome.cause));
    if (!outcome.happened.empty()) {
        html += "<h3>What happened</h3><ol>";
        for (const std::string& sentence : outcome.happened) {
            html += "<li>" + escaped(sentence) + "</li>";
        }
        html += "</ol>\n";
    }
    if (!outcome.differences.empty()) {
        html +=
            "<h3>Differences</h3><table><tr><th></th><th>The client believes</th>"
            "<th>The truth</th></tr>";
        for (const Disagreement& each : outcome.differences) {
            html +=
                fmt::format(R"(<tr><td>{}</td><td class="failed">{}</td><td>{}</td></tr>)",
                            escaped(each.subject), escaped(each.client), escaped(each.exchange));
        }
        html += "</table>\n";
    }
    html += "<h3>Messages</h3>" + diagram_of(outcome.messages);
    html += folded("The messages in full", outcome.messages, &Line::text);
    html += folded("The end of the client's log", outcome.log, std::identity());
    return html + fmt::format("<p>Run it again with <code>{} {}</code>.</p></section>\n",
                              outcome.file.empty() ? "--only" : "--case",
                              escaped(outcome.file.empty() ? outcome.name : outcome.file));
}

std::string row_of(const Outcome& outcome, std::size_t number) {
    const Text status = status_names.at(index_of(outcome.status));
    std::string notes = escaped(outcome.cause.empty() ? outcome.about : outcome.cause);
    for (const std::string& warning : outcome.warnings) {
        notes += R"(<div class="warning">Warning: )" + escaped(warning) + "</div>";
    }
    const std::string name = escaped(outcome.name);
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
    return fmt::format(
        R"({0}<title>jxtp certify: {1}</title></head><body><h1 class="{2}">{1}</h1>)"
        R"(<p class="dim">jxtp certify, over {3}: <code>{4}</code></p>)"
        "\n{5}{6}{7}</body></html>\n",
        page_head, report.summary(),
        report.count(Outcome::Status::passed) == std::ssize(report.outcomes) ? "passed" : "failed",
        report.fix_version.empty()
            ? "JXTP"
            : escaped(report.fix_version + " in the dialect " + report.dialect),
        escaped(report.command), table("Failures", failures), sections,
        table(failures.empty() ? "Cases" : "The other cases", others));
}

}  // namespace jxtp::certify
