#include "tools/bench/private_server.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <thread>

#include "matching/text.hpp"
#include "protocol/json/parser.hpp"
#include "server/text_file.hpp"
#include "tools/files.hpp"

namespace jxtp {
namespace {

[[noreturn]] void become_server(const std::filesystem::path& folder) {
    // It must not outlive us, and Ctrl-C must not stop it before we have finished with it.
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    setpgid(0, 0);
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    const std::array<char*, 1> no_variables{nullptr};
    if (nowhere >= 0 && dup2(nowhere, STDOUT_FILENO) >= 0 && chdir(folder.c_str()) == 0) {
        execle("/proc/self/exe", "jxtp", "serve", "--config", "jxtp.toml", "--any-port",
               "--ready-file", "ready.json", "--log-level", "warning", nullptr,
               no_variables.data());
    }
    _exit(EXIT_FAILURE);
}

}  // namespace

PrivateServer::PrivateServer(std::string_view toml) {
    std::string pattern = std::filesystem::temp_directory_path() / "jxtp-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot create " + pattern);
    }
    folder_ = pattern;
    try {
        start(toml);
        await_ready_file();
    } catch (...) {
        stop();
        throw;
    }
}

void PrivateServer::start(std::string_view toml) {
    write_atomically(folder_ / "jxtp.toml", toml);
    process_ = fork();
    if (process_ == 0) {
        become_server(folder_);
    }
    if (process_ < 0) {
        throw std::system_error(errno, std::generic_category(), "cannot start a server");
    }
}

void PrivateServer::await_ready_file() {
    while (true) {
        JsonParser parser;
        const Result<std::string> text = read_text_file(folder_ / "ready.json");
        if (text && parser.feed(*text).state == JsonParser::State::complete) {
            port_ = static_cast<std::uint16_t>(parse_integer(parser.root()["jxtp"]).value_or(0));
            return;
        }
        if (waitpid(process_, nullptr, WNOHANG) != 0) {
            process_ = 0;
            throw std::runtime_error("the private server did not start");
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
}

void PrivateServer::stop() {
    if (process_ > 0) {
        kill(process_, SIGTERM);
        waitpid(process_, nullptr, 0);
    }
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

}  // namespace jxtp
