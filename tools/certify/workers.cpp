#include "tools/certify/workers.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "server/system/log.hpp"

namespace jxtp::certify {
namespace {

constexpr std::array ending_signals{SIGINT, SIGTERM, SIGHUP};
volatile std::sig_atomic_t caught_signal = 0;

// Clients that all start at once would slow each other past their heartbeats.
constexpr Duration start_interval{200};

void write_all(const Descriptor& pipe, std::string_view text) {
    while (!text.empty()) {
        const ssize_t size = write(pipe.get(), text.data(), text.size());
        if (size < 0 && errno != EINTR) {
            return;
        }
        text.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    }
}

// It is out of the terminal's reach, and is told when its parent ends, so it always clears up.
[[noreturn]] void become_worker(const Setup& setup, const Case& subject,
                                const std::filesystem::path& folder, const Descriptor& pipe,
                                pid_t parent) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() == parent && caught_signal == 0) {
        adopt_orphans();
        set_log_level(LogLevel::off);
        std::error_code ignored;
        std::filesystem::create_directory(folder, ignored);
        std::string text;
        JsonWriter json(text);
        write_outcome(json, run_trial(setup, subject, folder, [&] { write_all(pipe, "\n"); }));
        std::filesystem::remove_all(folder, ignored);
        if (getppid() != parent) {
            std::filesystem::remove(folder.parent_path(), ignored);
        }
        write_all(pipe, text);
    }
    _exit(EXIT_SUCCESS);
}

}  // namespace

Workers::Workers(const Setup& setup, std::size_t jobs) : setup_(setup), jobs_(jobs) {
    std::string pattern = std::filesystem::temp_directory_path() / "jxtp-certify-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot create " + pattern);
    }
    folder_ = std::filesystem::absolute(pattern);
    adopt_orphans();
    static_cast<void>(std::signal(SIGCHLD, SIG_DFL));
    for (const int signal : ending_signals) {
        // Under nohup, a hang-up stays ignored.
        if (std::signal(signal, [](int caught) { caught_signal = caught; }) == SIG_IGN &&
            signal == SIGHUP) {
            static_cast<void>(std::signal(signal, SIG_IGN));
        }
    }
}

Workers::~Workers() {
    progress_.clear();
    end_descendants();
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
    for (const int signal : ending_signals) {
        static_cast<void>(std::signal(signal, SIG_DFL));
    }
    if (caught_signal != 0) {
        static_cast<void>(std::raise(caught_signal));
    }
}

bool Workers::is_interrupted() {
    return caught_signal != 0;
}

void Workers::run(const Batch& batch) {
    std::map<std::size_t, Outcome> outcomes;  // that wait for earlier ones
    std::size_t end = batch.count;
    std::size_t started = 0;
    std::size_t told = 0;
    while (!is_interrupted() && (told < end || !running_.empty())) {
        for (; started < end && has_room(); ++started) {
            start(started, batch.case_at(started));
        }
        collect(outcomes);
        for (const auto& [index, outcome] : outcomes) {
            if (batch.stops_at_failure && outcome.status != Outcome::Status::passed) {
                end = std::min(end, index + 1);
            }
        }
        for (; told < end && outcomes.contains(told); ++told) {
            progress_.clear();
            if (!batch.on_outcome(told, std::move(outcomes.extract(told).mapped()))) {
                end = told + 1;
            }
        }
        stop_from(end);
        if (progress_.is_due()) {
            progress_.show(fmt::format("{}: {} of {} done, {} running", batch.label,
                                       started - running_.size(), batch.count, running_.size()));
        }
    }
    progress_.clear();
}

bool Workers::has_room() const {
    const auto starting =
        std::ranges::count_if(running_, [](const Worker& each) { return each.text.empty(); });
    return running_.size() < jobs_ &&
           (std::cmp_less(starting, std::thread::hardware_concurrency()) ||
            this_machine().steady_time() >= last_start_ + start_interval);
}

void Workers::start(std::size_t index, const Case& subject) {
    Pipe pipe;
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start a case");
    }
    if (process == 0) {
        running_.clear();
        pipe.read_end = Descriptor();
        become_worker(setup_, subject, folder_ / std::to_string(index), pipe.write_end, parent);
    }
    running_.push_back({index,
                        {.name = subject.name,
                         .about = subject.about,
                         .status = Outcome::Status::not_run,
                         .cause = "the case's exchange ended without a verdict"},
                        process,
                        std::move(pipe.read_end)});
    last_start_ = this_machine().steady_time();
}

void Workers::collect(std::map<std::size_t, Outcome>& outcomes) {
    std::vector<pollfd> pipes;
    std::ranges::transform(running_, std::back_inserter(pipes),
                           [](const Worker& each) { return pollfd{each.output.get(), POLLIN, 0}; });
    if (poll(pipes.data(), pipes.size(), static_cast<int>(start_interval.count() / 4)) <= 0) {
        return;
    }
    auto pipe = pipes.begin();
    running_.remove_if([&](Worker& worker) {
        if ((pipe++)->revents == 0) {
            return false;
        }
        std::array<char, 16384> buffer{};
        const ssize_t size = read(worker.output.get(), buffer.data(), buffer.size());
        if (size != 0) {
            worker.text.append(buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
            return false;
        }
        outcomes.emplace(worker.index, finish(worker));
        return true;
    });
}

Outcome Workers::finish(Worker& worker) {
    int status = 0;
    waitpid(worker.process, &status, 0);
    return status == 0 && !trimmed(worker.text).empty() ? read_outcome(parse_json(worker.text))
                                                        : std::move(worker.outcome);
}

void Workers::stop_from(std::size_t index) {
    for (const Worker& worker : running_) {
        if (worker.index >= index) {
            kill(worker.process, SIGTERM);
        }
    }
}

}  // namespace jxtp::certify
