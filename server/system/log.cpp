#include "server/system/log.hpp"

#include <poll.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <unistd.h>

#include <mutex>

namespace jxtp {
namespace {

spdlog::logger& logger() {
    static spdlog::logger instance = [] {
        spdlog::logger made("jxtp", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
        made.set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$: %v", spdlog::pattern_time_type::utc);
        return made;
    }();
    return instance;
}

spdlog::level::level_enum spdlog_level(LogLevel level) {
    switch (level) {
        case LogLevel::debug: return spdlog::level::debug;
        case LogLevel::info: return spdlog::level::info;
        case LogLevel::warning: return spdlog::level::warn;
        case LogLevel::error: return spdlog::level::err;
        default: return spdlog::level::off;
    }
}

// Clients can cause warnings at will, and must not fill the disk with them.
class Ration {
public:
    bool take() {
        constexpr int lines_a_minute = 1000;
        if (const auto now = std::chrono::steady_clock::now(); now >= minute_end_) {
            minute_end_ = now + std::chrono::minutes(1);
            left_ = lines_a_minute;
        }
        return std::exchange(left_, std::max(left_ - 1, 0)) > 0;
    }

private:
    std::chrono::steady_clock::time_point minute_end_;
    int left_ = 0;
};

// A pipe that nobody reads must not stop the exchange.
bool has_room() {
    pollfd output{STDERR_FILENO, POLLOUT, 0};
    return poll(&output, 1, 0) != 0;
}

}  // namespace

void set_log_level(LogLevel lowest) {
    logger().set_level(spdlog_level(lowest));
}

void log(LogLevel level, std::string_view line) {
    static std::mutex mutex;
    static Ration warnings;
    static std::int64_t left_out = 0;
    if (!logger().should_log(spdlog_level(level))) {
        return;
    }
    const std::lock_guard lock(mutex);
    if ((level == LogLevel::warning && !warnings.take()) || !has_room()) {
        ++left_out;
    } else if (left_out > 0) {
        logger().log(spdlog_level(level), "{} (before this, {} lines were left out)", line,
                     std::exchange(left_out, 0));
    } else {
        logger().log(spdlog_level(level), line);
    }
}

}  // namespace jxtp
