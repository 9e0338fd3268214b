#include "tools/certify/trial/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace jxtp::certify {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

std::vector<std::string> environment_with(const TextByName& variables) {
    std::vector<std::string> environment;
    for (char** each = environ; *each != nullptr; ++each) {
        if (const std::string_view entry(*each);
            !variables.contains(entry.substr(0, entry.find('=')))) {
            environment.emplace_back(entry);
        }
    }
    for (const auto& [name, value] : variables) {
        environment.push_back(fmt::format("{}={}", name, value));
    }
    return environment;
}

// Not every kernel lists a process's children, so this goes by each process's parent.
std::vector<pid_t> own_children() {
    std::vector<pid_t> children;
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator("/proc", ignored)) {
        const std::optional<std::int64_t> id = parse_integer(entry.path().filename().string());
        std::string stat;
        if (id && std::getline(std::ifstream(entry.path() / "stat"), stat, '\0')) {
            char state = 0;
            pid_t parent = 0;
            std::istringstream(stat.substr(stat.rfind(')') + 1)) >> state >> parent;
            if (parent == getpid()) {
                children.push_back(static_cast<pid_t>(*id));
            }
        }
    }
    return children;
}

}  // namespace

Descriptor::~Descriptor() {
    if (number_ >= 0) {
        close(number_);
    }
}

Pipe::Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
    read_end = Descriptor(ends[0]);
    write_end = Descriptor(ends[1]);
}

void adopt_orphans() {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

void end_descendants() {
    while (waitpid(-1, nullptr, WNOHANG) >= 0) {
        std::vector<pid_t> children = own_children();
        std::erase_if(children, [](pid_t child) { return kill(child, SIGKILL) != 0; });
        if (children.empty()) {
            return;
        }
        for (const pid_t child : children) {
            waitpid(child, nullptr, 0);
        }
    }
}

Child::Child(std::vector<std::string> command, const TextByName& variables) {
    std::array<Pipe, 3> pipes;
    posix_spawn_file_actions_t files{};
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, pipes[0].read_end.get(), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, pipes[1].write_end.get(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, pipes[2].write_end.get(), STDERR_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);

    // In a session of its own it cannot reach the terminal, nor can Ctrl-C reach it.
    posix_spawnattr_t attributes{};
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);
    sigset_t signals{};
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&attributes, &signals);

    std::vector<std::string> environment = environment_with(variables);
    const int error = posix_spawnp(&process_, command.front().c_str(), &files, &attributes,
                                   pointers_to(command).data(), pointers_to(environment).data());
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) {
        throw std::system_error(error, std::generic_category(),
                                "cannot run " + in_quotes(command.front()));
    }
    input_ = std::move(pipes[0].write_end);
    outputs_ = {std::move(pipes[1].read_end), std::move(pipes[2].read_end)};
    for (const int end : {input_.get(), outputs_[0].get(), outputs_[1].get()}) {
        fcntl(end, F_SETFL, O_NONBLOCK);
    }
}

Child::~Child() {
    if (!status_) {
        kill(-process_, SIGKILL);
        waitpid(process_, nullptr, 0);
    }
    end_descendants();
}

std::size_t Child::write(std::string_view bytes) {
    return static_cast<std::size_t>(
        std::max<ssize_t>(::write(input_.get(), bytes.data(), bytes.size()), 0));
}

std::string Child::read(Stream stream) {
    static std::array<char, std::size_t{64} * 1024> buffer;
    const ssize_t size = ::read(outputs_.at(index_of(stream)).get(), buffer.data(), buffer.size());
    return {buffer.data(), static_cast<std::size_t>(std::max<ssize_t>(size, 0))};
}

std::optional<int> Child::status() {
    if (int status = 0; !status_ && waitpid(process_, &status, WNOHANG) == process_) {
        status_ = status;
    }
    return status_;
}

}  // namespace jxtp::certify
