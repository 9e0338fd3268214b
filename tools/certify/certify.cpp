#include "tools/certify/certify.hpp"

#include <fmt/format.h>

#include <thread>

#include "tools/certify/catalogue.hpp"
#include "tools/certify/explore.hpp"
#include "tools/certify/reports.hpp"
#include "tools/common/files.hpp"

namespace jxtp {
namespace certify {
namespace {

// A case mostly waits.
constexpr std::size_t jobs_per_core = 8;
constexpr std::size_t most_usual_jobs = 32;

// So many cases in which the client never logs in show that it will in no other.
constexpr std::int64_t hopeless_cases = 3;

Setup setup_for(const CertifyOptions& options) {
    const bool is_about_fix = !options.fix_version.empty() || !options.dialect.empty();
    Setup setup{options.command,
                options.protocol == "fix" || (options.protocol.empty() && is_about_fix)
                    ? Protocol::fix
                    : Protocol::jxtp,
                options.fix_version.empty() ? "FIX.4.4" : options.fix_version, options.settle};
    setup.load(options.config, options.dialect);
    return setup;
}

void list(const std::vector<Case>& cases, const CertifyOptions& options) {
    std::size_t width = 0;
    for (const Case& each : cases) {
        width = std::max(width, each.name.size());
    }
    std::string text;
    for (const Case& each : cases) {
        if (options.prints) {
            text += (text.empty() ? "" : "\n") + each.to_text();
        } else if (options.json) {
            text += fmt::format("{{\"name\":{},\"about\":{}}}\n", json_string(each.name),
                                json_string(each.about));
        } else {
            text += fmt::format("{:<{}}  {}\n", printable(each.name), width, printable(each.about));
        }
    }
    print(text);
}

class Run {
public:
    Run(const CertifyOptions& options, const Setup& setup)
        : options_(options),
          report_{fmt::format("{}", fmt::join(setup.command, " ")),
                  std::string(protocol_names.at(index_of(setup.protocol)))},
          workers_(setup, options.jobs != 0
                              ? options.jobs
                              : std::clamp(jobs_per_core * std::thread::hardware_concurrency(),
                                           jobs_per_core, most_usual_jobs)) {
        if (setup.protocol == Protocol::fix) {
            report_.fix_version = setup.fix_version;
            report_.dialect = setup.dialect_name();
        }
    }

    void go_through(const std::vector<Case>& cases) {
        workers_.run({"certifying", cases.size(), [&](std::size_t index) { return cases[index]; },
                      options_.fails_fast,
                      [&](std::size_t, Outcome outcome) { return take(std::move(outcome)); }});
        for (const Case& rest : std::span(cases).subspan(report_.outcomes.size())) {
            report_.outcomes.push_back({rest.name, rest.about, Outcome::Status::skipped});
        }
    }

    // It stops at the first failure.
    void explore() {
        const auto case_at = [&](std::size_t index) {
            return random_case(options_.seed, index + 1);
        };
        std::optional<FailingCase> failing;
        workers_.run({"exploring", options_.explorations, case_at, true,
                      [&](std::size_t index, Outcome outcome) {
                          if (outcome.status != Outcome::Status::failed) {
                              return take(std::move(outcome));
                          }
                          failing = {case_at(index), std::move(outcome)};
                          return false;
                      }});
        if (!failing) {
            return;
        }
        say(fmt::format("found   {} fails within {} steps; shrinking it\n", failing->subject.name,
                        failing->outcome.steps));
        auto [subject, outcome] = shrink(workers_, std::move(*failing));
        outcome.file = options_.save.empty() ? subject.name + ".jsonl" : options_.save;
        const std::string path = outcome.file;
        const std::string cause = printable(outcome.cause);
        take(std::move(outcome));
        say(subject.to_text());
        write_atomically(path, fmt::format("# {}\n{}", cause, subject.to_text()));
    }

    ExitStatus conclude() {
        if (!options_.junit.empty()) {
            write_atomically(options_.junit, report_junit(report_));
        }
        if (!options_.html.empty()) {
            write_atomically(options_.html, report_html(report_));
        }
        print(options_.json ? report_json(report_) : report_.summary() + '\n');
        if (report_.count(Outcome::Status::not_run) > 0) {
            return ExitStatus::bad_usage;
        }
        return report_.count(Outcome::Status::failed) > 0 ? ExitStatus::failure
                                                          : ExitStatus::success;
    }

private:
    void say(const std::string& text) const {
        if (!options_.json) {
            print(text);
        }
    }

    // Returns whether to go on.
    bool take(Outcome outcome) {
        const Outcome& own = report_.outcomes.emplace_back(std::move(outcome));
        if (own.status == Outcome::Status::not_run) {
            complain(own.steps > 0 ? fmt::format("{}: {}", own.name, own.cause) : own.cause);
            return own.steps > 0;
        }
        say(outcome_text(own));
        absences_ += own.code == never_connected || own.code == never_logged_in ? 1 : 0;
        return absences_ < hopeless_cases || absences_ < std::ssize(report_.outcomes);
    }

    const CertifyOptions& options_;
    Report report_;
    Workers workers_;
    std::int64_t absences_ = 0;
};

// A minute's run must not be lost to a typo in where it goes.
void check_writable(const std::string& path) {
    try {
        if (!path.empty() && !std::filesystem::is_other(path)) {
            const DraftFile draft(path + ".trial");
        }
    } catch (const std::system_error& error) {
        throw SettingsError(
            fmt::format("cannot write {}: {}", printable(path), error.code().message()));
    }
}

}  // namespace
}  // namespace certify

ExitStatus run_certify(const CertifyOptions& options) {
    using namespace certify;
    const Setup setup = setup_for(options);
    const std::vector<Case> cases =
        options.explorations > 0 ? std::vector<Case>() : chosen_cases(options, setup);
    if (options.lists || options.prints) {
        list(cases, options);
        return ExitStatus::success;
    }
    if (options.command.empty()) {
        throw SettingsError(
            "the client's command is missing; put it last, as in: jxtp certify -- python3 "
            "client.py");
    }
    for (const std::string& path : {options.junit, options.html, options.save}) {
        check_writable(path);
    }
    for (const std::string& warning : setup.exchange.warnings) {
        complain(warning);
    }
    Run run(options, setup);
    options.explorations > 0 ? run.explore() : run.go_through(cases);
    return run.conclude();
}

}  // namespace jxtp
