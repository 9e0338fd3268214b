#include "server/session/failed_logins.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/hash.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_addresses = 4096;

std::string_view address_of(std::string_view remote) {
    return remote.substr(0, remote.rfind(':'));
}

}  // namespace

std::optional<std::string> FailedLogins::bar(std::string_view remote, std::string_view name,
                                             Timestamp now) const {
    const auto found = by_address_.find(address_of(remote));
    if (found == by_address_.end()) {
        return std::nullopt;
    }
    const Minute& minute = found->second;
    if (now >= minute.end || minute.failures < limit_ ||
        !minute.names.test(hash_bytes(0, name) % minute.names.size())) {
        return std::nullopt;
    }
    return fmt::format(
        "{} has failed to log in {} times within a minute, which is the limit "
        "(max_failed_logins); try again in {} seconds",
        found->first, limit_, std::chrono::ceil<std::chrono::seconds>(minute.end - now).count());
}

void FailedLogins::count(std::string_view remote, std::string_view name, Timestamp now) {
    const std::string address(address_of(remote));
    if (by_address_.size() >= max_addresses && !by_address_.contains(address)) {
        make_room();
    }
    Minute& minute = by_address_[address];
    if (now >= minute.end) {
        minute = {now + std::chrono::minutes(1)};
    }
    minute.names.set(hash_bytes(0, name) % minute.names.size());
    if (++minute.failures == limit_) {
        log(LogLevel::warning,
            fmt::format("{} has failed to log in {} times, and must wait", address, limit_));
    }
}

void FailedLogins::make_room() {
    by_address_.erase(std::ranges::min_element(by_address_, {},
                                               [](const auto& entry) { return entry.second.end; }));
}

}  // namespace jxtp
