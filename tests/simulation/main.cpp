// Runs one seed after another, until one fails. docs/simulation.md has the options.
#include <malloc.h>
#include <unistd.h>

#include <csignal>
#include <span>

#include "matching/values/text.hpp"
#include "matching/values/types.hpp"
#include "server/system/log.hpp"
#include "simulation/record.hpp"
#include "simulation/run.hpp"

namespace jxtp::simulation {
namespace {

constexpr const char* usage =
    "Usage: scripts/simulate [SEEDS] [--first SEED] [--sync normal|full]\n"
    "                        [--fault none|crash|power-cut|full-disk] [--trace]\n";

constexpr std::array<std::string_view, 2> sync_modes{"normal", "full"};

// Such a seed runs twice, and must give the same bytes.
constexpr std::uint64_t seeds_to_a_repeat = 8;

struct Series {
    Plan first;
    std::int64_t seeds = 200;
};

std::optional<Series> read_arguments(std::span<char*> arguments) {
    Series series;
    for (std::size_t index = 0; index < arguments.size(); ++index) {
        const std::string_view word = arguments[index];
        const bool has_value = word.starts_with("--") && word != "--trace";
        const std::string_view value =
            has_value && ++index < arguments.size() ? arguments[index] : word;
        const std::int64_t number = parse_integer(value).value_or(0);
        const std::optional<Sync> sync = enumerator_named<Sync>(value, sync_modes);
        const std::optional<Fault> fault = enumerator_named<Fault>(value, fault_names);
        if (word == "--trace") {
            series.first.is_traced = true;
        } else if (word == "--first" && number > 0) {
            series.first.seed = static_cast<std::uint64_t>(number);
        } else if (word == "--sync" && sync) {
            series.first.sync = sync;
        } else if (word == "--fault" && fault) {
            series.first.fault = fault;
        } else if (!has_value && number > 0) {
            series.seeds = number;
        } else {
            return std::nullopt;
        }
    }
    return series;
}

// It is made before each run, since a signal's handler cannot.
std::string advice;

void prepare_advice(const Plan& plan) {
    advice = fmt::format(
        "Repeat it with: scripts/simulate 1 --first {}{}{} --trace\n", plan.seed,
        plan.sync ? fmt::format(" --sync {}", sync_modes.at(index_of(*plan.sync))) : "",
        plan.fault ? fmt::format(" --fault {}", fault_names.at(index_of(*plan.fault))) : "");
}

extern "C" void advise_and_die(int signal) {
    [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, advice.data(), advice.size());
    static_cast<void>(std::signal(signal, SIG_DFL));
    static_cast<void>(std::raise(signal));
}

// Why it fails, if it does.
std::optional<std::string> try_seed(const Plan& plan, Totals& totals) {
    constexpr unsigned most_seconds = 120;
    alarm(most_seconds);
    try {
        const std::uint64_t digest = run(plan, totals);
        Totals again;
        require(plan.seed % seeds_to_a_repeat != 0 || run(plan, again) == digest,
                "a second run has other bytes");
    } catch (const Failure& failure) {
        return failure.reason;
    } catch (const std::exception& error) {
        return fmt::format("the server has thrown: {}", error.what());
    }
    return std::nullopt;
}

int simulate(const Series& series) {
    set_log_level(series.first.is_traced ? LogLevel::info : LogLevel::off);
    static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));
    for (const int signal : {SIGABRT, SIGALRM, SIGBUS, SIGFPE, SIGILL, SIGSEGV}) {
        // A sanitizer's own handler says more.
        if (const auto other = std::signal(signal, advise_and_die); other != SIG_DFL) {
            static_cast<void>(std::signal(signal, other));
        }
    }
    // Each start would otherwise fetch its memory from the system again.
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_MMAP_THRESHOLD, 1 << 25);
    Totals totals;
    Plan plan = series.first;
    for (std::int64_t count = 0; count < series.seeds; ++count, ++plan.seed) {
        prepare_advice(plan);
        if (const std::optional<std::string> reason = try_seed(plan, totals)) {
            fmt::print(stderr, "Seed {} fails: {}\n{}", plan.seed, *reason, advice);
            return 1;
        }
    }
    fmt::print(
        "{} seeds pass: {} crashes, {} power cuts ({} lost a tail), {} full disks, {} clean stops, "
        "{} orders audited.\n",
        series.seeds, totals.crashes, totals.power_cuts, totals.lost_tails, totals.full_disks,
        totals.clean_stops, totals.audited_orders);
    return 0;
}

}  // namespace
}  // namespace jxtp::simulation

int main(int argc, char** argv) {
    namespace simulation = jxtp::simulation;
    const auto series =
        simulation::read_arguments(std::span(argv, static_cast<std::size_t>(argc)).subspan(1));
    if (!series) {
        static_cast<void>(std::fputs(simulation::usage, stderr));
        return 2;
    }
    return simulation::simulate(*series);
}
