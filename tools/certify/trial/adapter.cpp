#include "tools/certify/trial/adapter.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstring>

namespace jxtp::certify {
namespace {

constexpr std::size_t max_log_mib = 16;
constexpr std::size_t max_line_mib = 4;
constexpr std::size_t kept_lines = 20;
constexpr std::size_t kept_line_bytes = 400;

std::string for_log(std::string_view line) {
    return printable(valid_utf8(clipped(line, kept_line_bytes)));
}

bool mentions(std::string_view line, std::string_view key) {
    return line.find(key) != std::string_view::npos;
}

}  // namespace

void Adapter::tell(std::string_view json) {
    (unsent_ += json) += '\n';
    unsent_.erase(0, child_.write(unsent_));
}

void Adapter::ask() {
    is_asked_ = true;
    flaw_.clear();
    is_flaw_of_report_ = false;
    tell(R"({"do":"report"})");
}

bool Adapter::pump() {
    unsent_.erase(0, unsent_.empty() ? 0 : child_.write(unsent_));
    bool has_read = false;
    for (const auto stream : {Child::Stream::errors, Child::Stream::output}) {
        std::string& unfinished = unfinished_.at(index_of(stream));
        const std::string bytes = child_.read(stream);
        has_read = has_read || !bytes.empty();
        std::string_view rest = bytes;
        for (std::size_t end = 0; (end = rest.find('\n')) != std::string_view::npos;
             rest.remove_prefix(end + 1)) {
            take_line(std::exchange(unfinished, {}).append(rest.substr(0, end)), stream);
        }
        unfinished += rest;
        if (unfinished.size() > max_line_mib << 20U) {
            throw Failure("flood", fmt::format("the client flooded its output: it printed over {} "
                                               "MiB without a line end",
                                               max_line_mib));
        }
    }
    if (logged_bytes_ > max_log_mib << 20U) {
        throw Failure("flood",
                      fmt::format("the client flooded its output: it printed over {} MiB of log",
                                  max_log_mib));
    }
    return has_read;
}

void Adapter::take_line(std::string_view line, Child::Stream stream) {
    logged_bytes_ += line.size() + 1;
    if (stream == Child::Stream::output && is_asked_ && take_report(line)) {
        logged_bytes_ -= line.size() + 1;
    } else if (!trimmed(line).empty()) {
        log_.emplace_back(
            clipped(line.substr(0, line.find_last_not_of('\r') + 1), kept_line_bytes));
        if (log_.size() > kept_lines) {
            log_.pop_front();
        }
    }
}

// A log may be JSON too, and even have such keys. So a line that will not do is only blamed once no
// better one has come.
bool Adapter::take_report(std::string_view line) {
    const bool is_like_one = mentions(line, "positions") || mentions(line, "orders");
    if (!is_like_one && (is_flaw_of_report_ || !flaw_.empty() || trimmed(line).empty())) {
        return false;
    }
    try {
        const Node report = parse_json(line);
        belief_ = {read_holdings(report.require("positions", "an object of amounts by instrument")),
                   read_standings(report.require("orders", "an object of orders by their refs"))};
        is_asked_ = false;
        return true;
    } catch (const SettingsError& error) {
        flaw_ = fmt::format("{}, in {}", error.what(), for_log(clipped(line, 120)));
        is_flaw_of_report_ = is_like_one;
        return false;
    }
}

Failure Adapter::silence(std::chrono::milliseconds time) const {
    if (is_flaw_of_report_) {
        return {"broken_report", "the client's report is broken: " + flaw_};
    }
    if (!flaw_.empty()) {
        return {"no_report",
                fmt::format("the client printed no valid report within {}, so it hangs or its "
                            "report is broken: {}",
                            in_seconds(time), flaw_)};
    }
    return {"no_report",
            fmt::format("the client did not answer `report` within {}: it hangs, or {}",
                        in_seconds(time),
                        unfinished_[0].empty() ? "does not flush its standard output"
                                               : "has left the line without its end")};
}

std::optional<Failure> Adapter::end() {
    const std::optional<int> status = child_.status();
    if (!status) {
        return std::nullopt;
    }
    pump();
    const std::vector<std::string> lines = log();
    return Failure("exited",
                   fmt::format("the client {} before the case was over{}",
                               WIFSIGNALED(*status)
                                   ? fmt::format("was killed by signal {} ({})", WTERMSIG(*status),
                                                 strsignal(WTERMSIG(*status)))
                                   : fmt::format("exited with status {}", WEXITSTATUS(*status)),
                               lines.empty() ? "" : "; its last words were: " + lines.back()));
}

bool Adapter::has_found_no_program() {
    const int status = child_.status().value_or(0);
    return WIFEXITED(status) && (WEXITSTATUS(status) == 126 || WEXITSTATUS(status) == 127);
}

std::vector<std::string> Adapter::log() const {
    std::vector<std::string> lines;
    std::ranges::transform(log_, std::back_inserter(lines), for_log);
    for (const std::string& line : unfinished_) {
        if (!trimmed(line).empty()) {
            lines.push_back(for_log(line));
        }
    }
    return lines;
}

}  // namespace jxtp::certify
