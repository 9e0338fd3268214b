#include "tools/certify/reports.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/types.hpp"
#include "tools/check/junit.hpp"

namespace jxtp::certify {
namespace {

using Status = Outcome::Status;

class Paragraphs {
public:
    // Only the first line under a label shows it.
    void add(std::string_view label, std::string_view line) {
        text_ += fmt::format("    {:<15}{}\n", std::exchange(label_, label) == label ? "" : label,
                             printable(valid_utf8(line)));
    }
    void add_all(std::string_view label, std::span<const std::string> lines) {
        for (const std::string& line : lines) {
            add(label, line);
        }
    }

    [[nodiscard]] const std::string& text() const { return text_; }

private:
    std::string text_;
    std::string_view label_;
};

std::string details_of(const Outcome& outcome, bool has_wire_text) {
    constexpr std::array<std::string_view, 4> arrows{"  *", "-->", "<--", "   "};
    constexpr std::size_t log_lines = 5;
    Paragraphs paragraphs;
    if (!outcome.cause.empty()) {
        paragraphs.add(outcome.status == Status::failed ? "Likely cause" : "Cause", outcome.cause);
    }
    paragraphs.add_all("What happened", outcome.happened);
    for (const Disagreement& each : outcome.differences) {
        paragraphs.add("Differences", fmt::format("{}: the client believes {}, the truth is {}",
                                                  each.subject, each.client, each.exchange));
    }
    for (const Line& line : outcome.messages) {
        paragraphs.add("Messages",
                       fmt::format("{:6.3f} {} {}{}", static_cast<double>(line.ms) / 1000,
                                   arrows.at(index_of(line.lane)), line.summary,
                                   line.fault.empty() ? "" : "  [" + line.fault + "]"));
        if (has_wire_text && !line.text.empty()) {
            paragraphs.add("Messages", "           " + line.text);
        }
    }
    paragraphs.add_all(
        "Its log",
        std::span(outcome.log)
            .last(has_wire_text ? outcome.log.size() : std::min(outcome.log.size(), log_lines)));
    paragraphs.add_all("Warning", outcome.warnings);
    if (!outcome.file.empty()) {
        paragraphs.add("Saved", fmt::format("{} step{}; run again with --case {}", outcome.steps,
                                            outcome.steps == 1 ? "" : "s", outcome.file));
    }
    return paragraphs.text();
}

}  // namespace

std::int64_t Report::count(Status status) const {
    return std::ranges::count(outcomes, status, &Outcome::status);
}

std::string Report::summary() const {
    std::string text =
        fmt::format("{} passed, {} failed", count(Status::passed), count(Status::failed));
    const auto add = [&](std::int64_t number, std::string_view words) {
        text += number > 0 ? fmt::format(", {} {}", number, words) : "";
    };
    add(count(Status::not_run), "not run");
    add(count(Status::skipped), "skipped");
    add(std::ranges::count_if(outcomes, [](const Outcome& each) { return !each.warnings.empty(); }),
        "with warnings");
    return text;
}

std::string outcome_text(const Outcome& outcome) {
    constexpr std::array<std::string_view, 4> words{"ok", "FAILED", "NOT RUN", "skipped"};
    const bool has_failed = outcome.status == Status::failed;
    return fmt::format("{:<8}{}{}\n{}", words.at(index_of(outcome.status)), printable(outcome.name),
                       has_failed && !outcome.about.empty() ? ": " + printable(outcome.about) : "",
                       details_of(outcome, false));
}

std::string report_json(const Report& report) {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("protocol").string(report.protocol);
    if (!report.fix_version.empty()) {
        json.key("fix_version").string(report.fix_version).key("dialect").string(report.dialect);
    }
    for (std::size_t status = 0; status < status_names.size(); ++status) {
        json.key(status_names.at(status)).number(report.count(static_cast<Status>(status)));
    }
    json.key("cases").begin_array();
    for (const Outcome& outcome : report.outcomes) {
        write_outcome(json, outcome);
    }
    json.end_array().end_object();
    return text + '\n';
}

std::string report_junit(const Report& report) {
    using Kind = CheckResult::Kind;
    constexpr std::array kinds{Kind::passed, Kind::failed, Kind::not_run, Kind::skipped};
    std::vector<CheckResult> results;
    for (const Outcome& outcome : report.outcomes) {
        const std::string details = details_of(outcome, true);
        results.push_back({outcome.name, kinds.at(index_of(outcome.status)),
                           printable(outcome.cause), details,
                           static_cast<double>(outcome.ms) / 1000,
                           outcome.status == Status::passed ? details : ""});
    }
    return junit_xml("jxtp certify", results);
}

}  // namespace jxtp::certify
