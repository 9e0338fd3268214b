#include "tools/common/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <utility>

#include "tools/common/files.hpp"

namespace jxtp {
namespace {

constexpr std::chrono::milliseconds interval{250};
constexpr std::string_view erase_line = "\r\x1B[K";

}  // namespace

Progress::Progress()
    : is_wanted_(isatty(STDERR_FILENO) != 0), next_(std::chrono::steady_clock::now() + interval) {}

void Progress::show(std::string_view text) {
    remark(fmt::format("{}{}", erase_line, text));
    is_shown_ = true;
    next_ = std::chrono::steady_clock::now() + interval;
}

void Progress::clear() {
    if (std::exchange(is_shown_, false)) {
        remark(erase_line);
    }
}

}  // namespace jxtp
