// Reads how a tick file is to be read and replayed.
#pragma once

#include <filesystem>

#include "server/feeds/replay.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// The keys of a table that say how to read a file; `jxtp ticks` has a flag for each.
constexpr std::array<std::string_view, 6> tick_option_keys{
    "columns", "date_order", "decimal_mark", "empty_price", "time_zone", "symbol"};

[[nodiscard]] TickOptions read_tick_options(const Node& table);

// UTC if the table has no `time_zone`.
[[nodiscard]] TimeZone read_zone(const Node& table);

// The path that a key gives, relative to `folder`. It is opened again for each lap and each reset,
// so a pipe is refused.
[[nodiscard]] std::string read_file_path(const Node& node, std::string_view wanted,
                                         const std::filesystem::path& folder);

// What sets one kind of recording apart.
struct RecordingKind {
    std::string_view wanted_file;
    Names own_keys;

    // Gets a file of which only the path and the options are known. Throws FileError.
    std::function<Recording(ReplaySettings)> survey;
};

// These read the whole file, which is relative to `folder`.
[[nodiscard]] Recording read_recording(const Node& table, const Instrument& instrument,
                                       const std::filesystem::path& folder,
                                       const RecordingKind& kind);
[[nodiscard]] Recording read_replay(const Node& table, const Instrument& instrument,
                                    const std::filesystem::path& folder);

}  // namespace jxtp
