// Finds and reads the XML dictionaries that a QuickFIX settings file names, each of them once.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <set>

#include "protocol/fix/session.hpp"
#include "server/app/ini.hpp"

namespace jxtp {

class FixDictionaries {
public:
    explicit FixDictionaries(std::filesystem::path folder) : folder_(std::move(folder)) {}

    // Null for the built-in one. The options must have the session's versions.
    std::shared_ptr<const fix::Dictionary> read(IniSection& section,
                                                const fix::SessionOptions& options);

    // The names that were taken to mean the built-in dictionary.
    [[nodiscard]] const std::set<std::string>& stock_names() const { return stock_names_; }

private:
    // Nothing if it is a stock dictionary that is not there.
    std::optional<std::string> locate(const Node& file);

    std::filesystem::path folder_;
    std::map<std::vector<std::optional<std::string>>, std::shared_ptr<fix::Dictionary>> read_;
    std::set<std::string> stock_names_;
};

}  // namespace jxtp
