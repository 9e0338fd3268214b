// Where the exchange keeps its data, and how firmly.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace jxtp {

enum class Sync : std::uint8_t {
    normal,  // a commit survives a crash of the process
    full,    // a commit survives a power cut
};

constexpr std::string_view in_memory = ":memory:";

struct StoreOptions {
    std::string path = "jxtp.db";
    Sync sync = Sync::normal;
    std::uint64_t seed = 1;     // of the simulated markets; the database notes its first
    std::uint64_t entropy = 0;  // should differ at each start; it ties the journal to the tables
    std::string vfs{};          // an SQLite VFS that stands in for the whole file system
    bool has_thread = true;     // if not, its owner calls Store::step_writer()
    // Trimming the journal is a commit of its own, so it waits until there is this much to drop.
    std::size_t trim_bytes = std::size_t{256} * 1024;
};

// Whether the path is the database's or one of its logs', by any link. Neither need exist.
[[nodiscard]] bool is_database_file(const std::string& path, const std::string& database);

}  // namespace jxtp
