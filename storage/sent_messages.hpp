// What a FIX ResendRequest brings again: a row for each run of one session's messages.
#pragma once

#include <map>
#include <optional>

#include "storage/catalogue.hpp"
#include "storage/rows.hpp"

namespace jxtp {

extern const TableLayout fix_sent_layout;
extern const TableLayout fix_messages_layout;  // version 1's, with a row for each message

// In the journal each is an entry of its own.
void pack(RowPacker& rows, const SentMessage& message);
[[nodiscard]] SentMessage unpack_sent(RowUnpacker& unpacker);

// In order. Both numbers are included.
void read_sent(Database& database, std::uint32_t session, std::int64_t first_seq,
               std::int64_t last_seq, const SentReader& reader);

class SentWriter {
public:
    explicit SentWriter(Database& database) : database_(database) {}

    // A session's numbers must rise, until forget_from() takes them back.
    void add(const SentMessage& message);
    void write();

    // Deletes the messages of that key's session from it on.
    void forget_from(std::int64_t key);

private:
    struct Run {
        std::string messages;
        std::int64_t last_key = 0;
    };

    void write(Run& run);

    Database& database_;
    std::map<std::uint32_t, Run> runs_;
    std::optional<Statement> insert_;
};

// Copies the messages of version 1.
void migrate_sent(Database& database);

}  // namespace jxtp
