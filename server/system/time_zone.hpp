// A time zone, from the system's database or as a fixed offset.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "matching/values/types.hpp"

namespace jxtp {

constexpr std::string_view wanted_zone = "a zone such as Europe/London, UTC or +02:00";

// A local time is the Timestamp that the same reading would be in UTC.
class TimeZone {
public:
    TimeZone() = default;

    static std::optional<TimeZone> named(std::string_view name);

    // The machine's, which TZ may give as rules that have no name.
    static TimeZone local();

    [[nodiscard]] const std::string& name() const { return name_; }

    // Of an hour that comes twice it gives the first, unless `previous` has passed that.
    [[nodiscard]] Timestamp to_utc(Timestamp local, Timestamp previous = Timestamp::min()) const;

private:
    struct Rules;

    std::string name_ = "UTC";
    std::chrono::minutes offset_{};
    bool is_local_ = false;
    std::shared_ptr<const Rules> rules_;  // absent if the offset is fixed
};

// "+02:00", "-0500", "+2", "Z" or "GMT+0200", east of UTC.
[[nodiscard]] std::optional<std::chrono::minutes> parse_utc_offset(std::string_view text);

}  // namespace jxtp
