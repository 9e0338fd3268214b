// The steps of recognise() that keep a table from being taken for what it is not.
#pragma once

#include "server/feeds/ticks/layout.hpp"
#include "server/feeds/ticks/table.hpp"

namespace jxtp {

// Throws FileError if the rows are orders, a book's levels or the like. `named` are the roles that
// the header gives.
void refuse_other_kinds(const TickTable& table, const ColumnRoles& named, const std::string& path);

// Throws FileError if the times are numbers that may count something else.
void refuse_doubtful_counts(const TickTable& table, const TickFile& file);

// Finds what the prices are counted in, and what an empty price and a size of 0 mean.
void study_values(const TickTable& table, TickFile& file);

}  // namespace jxtp
