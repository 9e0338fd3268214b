// The steps of recognise(), some of which the recognition of order books takes too.
#pragma once

#include "server/feeds/ticks/layout.hpp"
#include "server/feeds/ticks/table.hpp"
#include "server/system/file_source.hpp"

namespace jxtp {

// In the order in which they are tried.
constexpr std::array<char, 5> cell_separators{'\t', ';', '|', ',', ' '};

// The table holds something other than quotes, trades or bars.
struct OtherKindError : FileError {
    OtherKindError(const std::string& path, std::string finding, bool is_depth,
                   std::string_view advice);

    std::string finding;  // such as "it holds a venue's statistics (column 5)"
    bool is_depth;
};

// The first lines that hold anything. It sets the file's encoding, and throws FileError for a
// binary table.
[[nodiscard]] std::vector<SampleLine> read_sample(TickFile& file);

// Nothing unless they are JSON Lines. Throws FileError for one JSON document.
[[nodiscard]] std::optional<JsonColumns> find_json(std::span<const SampleLine> lines,
                                                   const std::string& path,
                                                   JsonLevels levels = JsonLevels::best);

[[nodiscard]] bool is_lobster_message(const Cells& row);
[[nodiscard]] bool is_lobster_book(const Cells& row);

// Throws OtherKindError if the rows are orders, a book's levels or the like. `named` are the roles
// that the header gives.
void refuse_other_kinds(const TickTable& table, const ColumnRoles& named, const std::string& path);

// Throws FileError if the times are numbers that may count something else.
void refuse_doubtful_counts(const TickTable& table, const TickFile& file);

// Finds what the prices are counted in, and what an empty price and a size of 0 mean.
void study_values(const TickTable& table, TickFile& file);

// Finds that and all else that is left to know once the columns are. Returns whether the newest row
// is first. Throws FileError.
[[nodiscard]] bool study_table(std::span<const SampleLine> lines, const TickTable& table,
                               TickFile& file);

}  // namespace jxtp
