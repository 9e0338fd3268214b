// Reads the settings of a market that follows a recorded book, and its files.
#pragma once

#include "server/feeds/read_replay.hpp"

namespace jxtp {

// Besides a replay's. Each names a file, and `jxtp ticks` has a flag for it.
constexpr std::array<std::string_view, 2> companion_keys{"book_file", "trades_file"};

// Reads the whole of the files, which are relative to `folder`.
[[nodiscard]] Recording read_book(const Node& table, const Instrument& instrument,
                                  const std::filesystem::path& folder);

}  // namespace jxtp
