// ISO 8601 times.
#include "matching/values/calendar.hpp"

#include "support/catch.hpp"

namespace jxtp::test {

TEST_CASE("times are read in any zone, and written in UTC", "[matching]") {
    const auto [text, utc] = GENERATE(table<std::string, std::string>({
        {"1970-01-01", "1970-01-01T00:00:00.000Z"},
        {"2024-02-29T23:59Z", "2024-02-29T23:59:00.000Z"},
        {"2024-03-01 00:30:05,25+01:00", "2024-02-29T23:30:05.250Z"},
        {"2024-12-31t20:00:00.9999999999-0530", "2025-01-01T01:30:00.999Z"},
        {"2024-06-01T12:00:00+02", "2024-06-01T10:00:00.000Z"},
    }));
    CHECK(iso8601(parse_iso8601(text).value_or(end_of_time)) == utc);
}

TEST_CASE("what is no time, or out of range, is not read", "[matching]") {
    const std::string text =
        GENERATE("", "2023-02-29", "2024-13-01", "2024-3-1", "2024-03-01T24:00", "2024-03-01T09",
                 "2024-03-01T09:30:00.", "2024-03-01T09:30+", "2024-03-01T09:30Zx", "1969-12-31",
                 "2200-01-02", "9999-01-01", "1709285400000");
    CHECK_FALSE(parse_iso8601(text).has_value());
}

}  // namespace jxtp::test
