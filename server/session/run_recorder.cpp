#include "server/session/run_recorder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "matching/values/json/writer.hpp"
#include "matching/values/text.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

// What may wait for a pipe's reader.
constexpr std::size_t max_unwritten_bytes = std::size_t{64} << 20U;
constexpr std::chrono::milliseconds pipe_pause{10};
constexpr int last_wait_ms = 2000;

// Empty unless it is a file that has something in it.
std::string head_of(const std::string& path) {
    std::error_code no_file;
    std::array<char, 100> head{};
    if (!std::filesystem::is_regular_file(path, no_file)) {
        return "";
    }
    std::ifstream file(path, std::ios::binary);
    file.read(head.data(), head.size());
    return {head.data(), static_cast<std::size_t>(file.gcount())};
}

}  // namespace

RunRecorder::~RunRecorder() {
    RunRecorder::on_commit();
    for (pollfd room{file_, POLLOUT, 0}; !unwritten_.empty(); RunRecorder::on_commit()) {
        if (poll(&room, 1, last_wait_ms) <= 0) {
            give_up("its reader takes no more");
        }
    }
    if (is_on()) {
        ::close(file_);
    }
}

void RunRecorder::open(const std::string& path) {
    path_ = path;
    const std::string head = head_of(path);
    if (!head.empty() && head.find(R"( * {"note":"start")") == std::string::npos) {
        give_up("it holds something else, and is left as it is");
        return;
    }
    constexpr mode_t for_all = 0666;
    file_ = ::open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NONBLOCK | O_CLOEXEC, for_all);
    if (!is_on()) {
        give_up(errno == ENXIO ? "nobody reads it" : std::generic_category().message(errno));
    } else if (!head.empty()) {
        unwritten_ = "\n";  // a crash may have cut the last line short
    }
}

void RunRecorder::give_up(std::string_view cause) {
    log(LogLevel::error,
        fmt::format("cannot write the recording {}: {}; trading goes on without it",
                    printable(path_), cause));
    if (is_on()) {
        ::close(std::exchange(file_, -1));
    }
    std::string().swap(unwritten_);
    committed_ = 0;
}

void RunRecorder::add_message(std::int64_t connection, Arrow arrow, std::string_view text,
                              std::chrono::milliseconds delay) {
    if (is_on()) {
        append_stamp(unwritten_, time_.real_now() + delay,
                     {connection, epoch_ms(time_.now()), arrow});
        append_logged(unwritten_, text);
    }
}

void RunRecorder::add_note(std::string_view kind, std::int64_t connection,
                           std::string_view members) {
    if (is_on()) {
        append_stamp(unwritten_, time_.real_now(), {connection, epoch_ms(time_.now())});
        unwritten_ +=
            fmt::format("{{\"note\":\"{}\"{}{}}}\n", kind, members.empty() ? "" : ",", members);
    }
}

std::int64_t RunRecorder::add_call(std::string_view call, std::string_view body) {
    add_note("call", 0,
             fmt::format(R"("number":{},"call":{},"body":{})", ++calls_, json_string(call), body));
    return calls_;
}

void RunRecorder::on_commit() {
    std::string_view rest = unwritten_;
    while (!rest.empty()) {
        const ssize_t size = ::write(file_, rest.data(), rest.size());
        if (size < 0 && errno == EAGAIN) {
            break;
        }
        if (size < 0 && errno != EINTR) {
            give_up(std::generic_category().message(errno));
            return;
        }
        rest.remove_prefix(size > 0 ? static_cast<std::size_t>(size) : 0);
    }
    unwritten_.erase(0, unwritten_.size() - rest.size());
    committed_ = unwritten_.size();
    if (committed_ > max_unwritten_bytes) {
        give_up("its reader has fallen 64 MiB behind");
    }
}

std::optional<Timestamp> RunRecorder::next_wake() const {
    return unwritten_.empty() ? std::nullopt : std::optional(time_.real_now() + pipe_pause);
}

}  // namespace jxtp
