#include "tools/bench/bench.hpp"

#include <fmt/core.h>

#include <set>

#include "server/net/event_loop.hpp"
#include "tools/bench/control_costs.hpp"
#include "tools/bench/load.hpp"
#include "tools/common/files.hpp"

namespace jxtp {
namespace {

std::string report(const BenchOptions& options, const Tally& tally) {
    const double seconds = std::chrono::duration<double>(tally.elapsed).count();
    constexpr std::string_view for_scripts =
        R"({{"orders":{},"rejected":{},"connections":{},"window":{},"seconds":{:.3f},)"
        R"("orders_per_second":{:.0f},"latency_us":{{"p50":{:.1f},"p90":{:.1f},"p99":{:.1f},)"
        R"("p99.9":{:.1f},"max":{:.1f}}})";
    constexpr std::string_view for_people =
        "orders        {} ({} rejected)\n"
        "connections   {}, each with up to {} in flight\n"
        "time          {:.3f} s\n"
        "rate          {:.0f} orders per second\n"
        "latency (us)  p50 {:.0f}   p90 {:.0f}   p99 {:.0f}   p99.9 {:.0f}   max {:.0f}\n";
    std::string text =
        fmt::format(fmt::runtime(options.json ? for_scripts : for_people), tally.round_trips.size(),
                    tally.rejected, options.connections, options.window, seconds,
                    tally.orders_per_second(), tally.microseconds(500), tally.microseconds(900),
                    tally.microseconds(990), tally.microseconds(999), tally.microseconds(1000));
    if (options.subscribers > 0) {
        text += fmt::format(
            fmt::runtime(options.json
                             ? R"(,"subscribers":{},"quotes":{},"with_final_quote":{})"
                             : "subscribers   {}, sent {} quotes; {} have the final one\n"),
            options.subscribers, tally.quotes, tally.with_final_quote);
    }
    return options.json ? text + "}\n" : text;
}

std::optional<std::string> find_misuse(const BenchOptions& options) {
    if (!options.uses_fix() || options.server.port == 0) {
        return std::nullopt;
    }
    if (options.instrument.empty()) {
        return "over FIX, name the symbol with --instrument, and give --price, --tick and --lot "
               "unless they are 1000, 1 and 1";
    }
    const std::set<std::string> accounts(options.accounts.begin(), options.accounts.end());
    if (accounts.size() < options.connections) {
        return fmt::format(
            "a FIX session has one connection, so give --account {} times, each "
            "with another SenderCompID",
            options.connections);
    }
    return std::nullopt;
}

}  // namespace

ExitStatus run_bench(const BenchOptions& options) {
    if (const std::optional<std::string> misuse = find_misuse(options)) {
        complain(*misuse);
        return ExitStatus::bad_usage;
    }
    catch_interrupt();
    claim_file_descriptors();
    if (options.control) {
        return run_control_costs(options);
    }
    const Tally tally = measure(options);
    if (!tally.round_trips.empty()) {
        print(report(options, tally));
    }
    if (tally.rejected > 0) {
        complain("the first rejection was: " + tally.first_reason);
    }
    const bool is_sound = tally.rejected == 0 && tally.with_final_quote == options.subscribers;
    return is_sound && !is_interrupted() ? ExitStatus::success : ExitStatus::failure;
}

}  // namespace jxtp
