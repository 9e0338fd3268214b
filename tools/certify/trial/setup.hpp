// What all the trials of one run share.
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "server/app/settings.hpp"

namespace jxtp::certify {

using Duration = std::chrono::milliseconds;

constexpr std::chrono::seconds heartbeat_interval{1};

// Each case ends with a trade in it.
constexpr std::string_view closing_instrument = "Z";

struct Setup {
    std::vector<std::string> command;
    Protocol protocol = Protocol::jxtp;
    std::string fix_version{};
    Duration settle{};
    Settings exchange{};
    std::string account{};
    std::string secret{};

    // Makes `exchange` private, whatever the file says, and gives it the catalogue's instruments
    // and an account. Either may be empty. Throws SettingsError.
    void load(const std::string& config, const std::string& dialect);

    [[nodiscard]] InstrumentLookup instruments() const;
    [[nodiscard]] std::string_view dialect_name() const;
};

}  // namespace jxtp::certify
