#include "tools/serve/private_server.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <thread>

#include "matching/values/json/parser.hpp"
#include "matching/values/text.hpp"
#include "server/app/options.hpp"
#include "server/system/text_file.hpp"
#include "tools/common/files.hpp"

namespace jxtp {
namespace {

[[noreturn]] void become_server(const std::filesystem::path& folder, char* const* arguments) {
    // It must not outlive us, and Ctrl-C must not stop it before we have finished with it.
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    setpgid(0, 0);
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    const std::array<char*, 1> no_variables{nullptr};
    if (nowhere >= 0 && dup2(nowhere, STDOUT_FILENO) >= 0 && chdir(folder.c_str()) == 0) {
        execve("/proc/self/exe", arguments, no_variables.data());
    }
    _exit(EXIT_FAILURE);
}

}  // namespace

PrivateServer::PrivateServer(TextByName flags, std::string_view toml) {
    std::string pattern = std::filesystem::temp_directory_path() / "jxtp-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot create " + pattern);
    }
    folder_ = pattern;
    try {
        if (!toml.empty()) {
            write_atomically(folder_ / "jxtp.toml", toml);
            flags["config"] = "jxtp.toml";
        }
        flags["any_port"] = "true";
        flags["tls_ports"] = "none";
        flags["ready_file"] = "ready.json";
        flags.emplace("log_level", "warning");
        start(flags);
        await_ready_file();
    } catch (...) {
        stop();
        throw;
    }
}

void PrivateServer::start(const TextByName& flags) {
    std::vector<std::string> words{"jxtp", "serve"};
    for (const auto& [name, value] : flags) {
        if (!value.empty()) {  // an empty list, which would take the next flag as its value
            words.push_back(flag_name(name) + "=" + value);
        }
    }
    std::vector<char*> arguments(words.size() + 1);
    std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
    process_ = fork();
    if (process_ == 0) {
        become_server(folder_, arguments.data());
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
            const auto port_for = [&](std::string_view key) {
                return static_cast<std::uint16_t>(parse_integer(parser.root()[key]).value_or(0));
            };
            port_ = port_for("jxtp");
            http_port_ = port_for("http");
            fix_port_ = port_for("fix");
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
