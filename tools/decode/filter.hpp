// Which of a log's messages are wanted.
#pragma once

#include <set>

#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

struct FilterOptions {
    std::vector<std::string> types;
    std::vector<std::string> skipped_types;
    std::vector<std::string> conditions;  // FIELD=VALUE, or FIELD alone
    std::vector<std::string> orders;
};

// By its MsgType or its name, or for JXTP its type. Only the MsgType must match in case.
[[nodiscard]] bool is_of_type(const LogEntry& entry, std::string_view type,
                              const fix::Vocabulary& vocabulary);

class Filter {
public:
    Filter(const FilterOptions& options, const fix::Vocabulary& vocabulary)
        : options_(options),
          vocabulary_(vocabulary),
          order_ids_(options.orders.begin(), options.orders.end()) {}

    // It must see every message, to learn an order's later ids.
    bool passes(const LogEntry& entry);

private:
    bool concerns_an_order(const LogEntry& entry);
    [[nodiscard]] bool meets(const LogEntry& entry, std::string_view condition) const;

    const FilterOptions& options_;
    const fix::Vocabulary& vocabulary_;
    std::set<std::string, std::less<>> order_ids_;
};

}  // namespace jxtp
