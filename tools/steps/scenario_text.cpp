#include "tools/steps/scenario_text.hpp"

#include <fmt/core.h>

#include "protocol/fix/times.hpp"
#include "server/monitor/log_time.hpp"
#include "tools/steps/jxtp_steps.hpp"
#include "tools/steps/recorded_settings.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;

// Long enough for what a changed exchange would send besides.
constexpr int last_silence_ms = 50;

}  // namespace

void ScenarioText::turn_to(const LogEntry& entry) {
    entry_clock_ = entry.stamp ? entry.stamp->clock : std::nullopt;
    entry_time_ = time_of(entry);
}

std::string ScenarioText::quoted_name(std::string_view suffix) const {
    return as_literal(session().name + std::string(suffix));
}

std::int64_t ScenarioText::now_ms(std::string_view written) const {
    const std::optional<Expiration> sent = fix::parse_timestamp(written);
    return entry_clock_.value_or(
        sent ? sent->time_since_epoch().count()
             : std::max<std::int64_t>(parse_integer(written).value_or(0), 0));
}

void ScenarioText::begin_recording(const std::string& server_step, std::int64_t start_ms) {
    has_begun_ = is_recording_ = true;
    clock_ = start_ms;
    add_line(server_step);
}

void ScenarioText::add_line(const std::string& line) {
    out_ += printable(line) + "\n";
}

void ScenarioText::comment(std::string_view text) {
    add_line("# " + valid_utf8(text));
}

void ScenarioText::step(const std::string& members) {
    if (!std::exchange(has_begun_, true)) {
        add_line(server_step_for(survey_.sessions()));
    }
    if (entry_clock_ && clock_ && *entry_clock_ > *clock_) {
        add_line(fmt::format(R"({{"api":"POST /api/clock","body":{{"advance_ms":{}}}}})",
                             *entry_clock_ - *clock_));
    }
    clock_ = std::max(clock_, entry_clock_);
    last_time_ = entry_time_;
    add_line("{" + members + "}");
}

void ScenarioText::step_on_link(const std::string& members) {
    step(links_.size() > 1 ? fmt::format(R"({},"on":{})", members, quoted_name()) : members);
}

void ScenarioText::open(std::int64_t connection, const std::string& more) {
    close();
    link() = {.is_open = true, .has_been_open = true, .connection = connection};
    ids_[connection] = ++connections_;
    step(fmt::format(R"("connect":{}{})", quoted_name(), more));
}

void ScenarioText::try_in_vain(std::int64_t connection, const std::string& more) {
    ids_[connection] = ++connections_;
    step(fmt::format(R"("connect":{}{},"refused":true)", quoted_name(", refused"), more));
}

std::int64_t ScenarioText::id_of(std::int64_t connection) const {
    const auto found = ids_.find(connection);
    return found != ids_.end() ? found->second : 0;
}

void ScenarioText::restart() {
    const std::optional<std::int64_t> start = std::exchange(entry_clock_, clock_);
    close_all();  // a crash has closed them at some time before
    entry_clock_ = start;
    ids_.clear();
    for (Link& each : links_) {
        each.connection = 0;
    }
}

void ScenarioText::send(const std::string& rest) {
    link().has_asked = true;
    step_on_link(R"("send":)" + rest);
}

void ScenarioText::expect(std::string_view verb, const std::string& rest) {
    const auto waited = entry_time_ && last_time_ ? *entry_time_ - *last_time_ : 0s;
    // Where the clock is ours, only a rule's delay must be waited for again.
    const bool is_slow =
        waited > 5s && waited < 10min && (!is_recording_ || entry_clock_ == clock_);
    step_on_link(fmt::format(R"("{}":{}{})", verb, rest,
                             is_slow ? fmt::format(R"(,"within_ms":{})", 2 * waited / 1ms) : ""));
}

void ScenarioText::expect_close() {
    if (std::exchange(link().is_open, false)) {
        step_on_link(R"("expect_close":true)");
    }
}

void ScenarioText::close() {
    if (!std::exchange(link().is_open, false)) {
        return;
    }
    if (is_recording_ && !link().is_logging_out) {
        step_on_link(fmt::format(R"("expect_silence":{},"except_quotes":true)", last_silence_ms));
    }
    step_on_link(R"("close":true)");
}

void ScenarioText::close_all() {
    for (session_ = 0; session_ < links_.size(); ++session_) {
        close();
    }
}

}  // namespace jxtp
