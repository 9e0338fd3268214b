// Changes to many rows at once. Each travels through the journal as one entry, in its place among
// the others, so that a reset or a snapshot leaves its SQL to the second thread.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "storage/rows.hpp"

namespace jxtp {

struct Operation {
    // The numbers are stored in the journal.
    enum class Kind : std::uint8_t {
        forget,       // deletes orders, trades and cash
        save,         // copies the tables into a snapshot
        load,         // copies a snapshot's back
        drop,         // deletes a snapshot
        forget_sent,  // deletes a FIX session's messages, from a key on
    };

    Kind kind;
    std::int64_t id = 0;                        // the snapshot's, or that key
    std::optional<std::string_view> account{};  // absent: all of them
};

void pack(RowPacker& rows, const Operation& operation);
[[nodiscard]] Operation unpack_operation(RowUnpacker& unpacker);

// On tables of that version. Since version 2, forget_sent is left to SentWriter.
void run_operation(Database& database, const Operation& operation, std::int64_t version);

}  // namespace jxtp
