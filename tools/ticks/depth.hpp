// `jxtp ticks` for an order book: its best levels after each row of its file.
#pragma once

#include "server/feeds/books/book_files.hpp"
#include "tools/common/exit_status.hpp"

namespace jxtp {

ExitStatus list_depth(const BookFiles& files, std::size_t depth, bool skips_bad_rows);

}  // namespace jxtp
