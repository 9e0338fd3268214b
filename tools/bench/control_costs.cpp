#include "tools/bench/control_costs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/bench/load.hpp"
#include "tools/client/api_client.hpp"
#include "tools/common/files.hpp"
#include "tools/serve/private_server.hpp"

namespace jxtp {
namespace {

constexpr std::size_t idle_rules = 100;
constexpr int pairs_of_runs = 7;
constexpr int resets = 300;
constexpr std::size_t orders_before_reset = 20;

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values.empty() ? 0 : values[values.size() / 2];
}

struct Comparison {
    std::vector<double> base;
    std::vector<double> other;

    // Each pair was measured at nearly the same moment, so the machine's moods cancel out.
    [[nodiscard]] double ratio() const {
        std::vector<double> ratios(base.size());
        std::ranges::transform(other, base, ratios.begin(), std::divides());
        return median(ratios);
    }
};

// Orders a second, without and with the rules. They take turns at going first.
Comparison compare_rules(BenchOptions options) {
    Comparison rates;
    for (int run = 0; run < 2 * pairs_of_runs && !is_interrupted(); ++run) {
        const bool has_rules = (run + (run / 2)) % 2 == 1;
        options.rules = has_rules ? idle_rules : 0;
        const Tally tally = measure(options);
        if (!is_interrupted()) {
            (has_rules ? rates.other : rates.base).push_back(tally.orders_per_second());
        }
    }
    return rates;
}

// Microseconds for an order's round trip, and for a reset after some trading.
Comparison compare_reset(BenchOptions options) {
    const PrivateServer demo({{"sync", options.sync}});
    ApiClient api({.port = demo.http_port()}, "");
    options.server = {.port = demo.port()};
    options.protocol = "jxtp";
    options.rate = 0;
    options.secret.reset();
    options.connections = options.window = 1;
    options.orders = orders_before_reset;
    Comparison times;
    for (int round = 0; round < resets; ++round) {
        const Tally tally = measure(options);
        if (is_interrupted()) {
            break;
        }
        times.base.push_back(tally.microseconds(500));
        const auto start = std::chrono::steady_clock::now();
        if (const ApiReply reply = api.call("POST", "/api/reset"); reply.status != 200) {
            throw ConnectionError("the reset failed: " + reply.body);
        }
        times.other.push_back(
            std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - start)
                .count());
    }
    return times;
}

}  // namespace

ExitStatus run_control_costs(const BenchOptions& options) {
    const Comparison rules = compare_rules(options);
    const Comparison reset = compare_reset(options);
    if (is_interrupted()) {
        return ExitStatus::failure;
    }
    constexpr std::string_view for_scripts =
        R"({{"orders_per_second":{:.0f},"orders_per_second_with_rules":{:.0f},"rules_ratio":{:.3f},)"
        R"("round_trip_us":{:.1f},"reset_us":{:.1f},"reset_ratio":{:.1f}}})"
        "\n";
    constexpr std::string_view for_people =
        "no rules           {:.0f} orders per second\n"
        "100 idle rules     {:.0f} orders per second, {:.3f} times as many\n"
        "order round trip   {:.0f} us\n"
        "reset of the demo  {:.0f} us, {:.1f} round trips\n";
    print(fmt::format(fmt::runtime(options.json ? for_scripts : for_people), median(rules.base),
                      median(rules.other), rules.ratio(), median(reset.base), median(reset.other),
                      reset.ratio()));
    return ExitStatus::success;
}

}  // namespace jxtp
