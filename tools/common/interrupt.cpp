#include "tools/common/interrupt.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace jxtp {
namespace {

volatile std::sig_atomic_t has_had_interrupt = 0;
std::atomic<const char* const*> doomed_files = nullptr;

extern "C" void remove_and_end(int signal) {
    for (const char* const* name = doomed_files; name != nullptr && *name != nullptr; ++name) {
        unlink(*name);
    }
    static_cast<void>(std::signal(signal, SIG_DFL));
    static_cast<void>(std::raise(signal));
}

}  // namespace

void catch_interrupt() {
    static_cast<void>(std::signal(SIGINT, [](int signal) {
        has_had_interrupt = 1;
        static_cast<void>(std::signal(signal, SIG_DFL));
    }));
}

bool is_interrupted() {
    return has_had_interrupt != 0;
}

RemovalOnSignal::RemovalOnSignal(std::vector<std::string> paths) : paths_(std::move(paths)) {
    for (const std::string& path : paths_) {
        names_.push_back(path.c_str());
    }
    names_.push_back(nullptr);
    doomed_files = names_.data();
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        // One that is ignored or handled does not end the program.
        struct sigaction current{};
        if (sigaction(signal, nullptr, &current) == 0 && current.sa_handler == SIG_DFL) {
            static_cast<void>(std::signal(signal, remove_and_end));
            signals_.push_back(signal);
        }
    }
}

RemovalOnSignal::~RemovalOnSignal() {
    for (const int signal : signals_) {
        static_cast<void>(std::signal(signal, SIG_DFL));
    }
    doomed_files = nullptr;
}

}  // namespace jxtp
