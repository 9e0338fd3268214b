// What a whole log comes to: its messages, each order's life, what is open, what is held, and what
// the venue has got wrong.
#pragma once

#include "protocol/ledger/ledger.hpp"
#include "protocol/logs/resequencer.hpp"

namespace jxtp {

class Summary {
public:
    explicit Summary(const fix::Vocabulary& vocabulary) : vocabulary_(vocabulary) {}

    // The messages from that number on are in this file, if there are several.
    void begin_file(std::int64_t number, std::string path) { files_[number] = std::move(path); }

    void add(const LogEntry& entry, const Placing& placing);
    void add(SequenceFault fault);

    [[nodiscard]] bool has_faults() const { return !faults_.empty(); }

    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::string json() const;

private:
    struct Found {
        std::int64_t line;
        AuditFault fault;
    };

    // Empty unless there are several.
    [[nodiscard]] std::string_view file_of(std::int64_t number) const;
    [[nodiscard]] std::string audit_text() const;

    // Shortest first.
    [[nodiscard]] std::vector<std::chrono::nanoseconds> waits() const;

    const fix::Vocabulary& vocabulary_;
    Ledger ledger_;
    std::map<std::string, std::int64_t> counts_;  // by type
    std::multimap<std::int64_t, Found> faults_;   // by their messages' numbers
    std::map<std::int64_t, std::string> files_;
    std::int64_t messages_ = 0;
    std::int64_t flawed_ = 0;
};

}  // namespace jxtp
