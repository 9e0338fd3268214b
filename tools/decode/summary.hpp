// What a whole log comes to: its messages, each order's life, what is open, and what is held.
#pragma once

#include "protocol/ledger/ledger.hpp"
#include "protocol/logs/log_scanner.hpp"

namespace jxtp {

class Summary {
public:
    explicit Summary(const fix::Vocabulary& vocabulary) : vocabulary_(vocabulary) {}

    void add(const LogEntry& entry);

    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string json() const;

private:
    // Shortest first.
    [[nodiscard]] std::vector<std::chrono::nanoseconds> waits() const;

    const fix::Vocabulary& vocabulary_;
    Ledger ledger_;
    std::map<std::string, std::int64_t> counts_;  // by type
    std::int64_t messages_ = 0;
    std::int64_t flawed_ = 0;
};

}  // namespace jxtp
