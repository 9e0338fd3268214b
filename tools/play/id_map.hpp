// What the live client has in place of each of the log's ids. A report may name an order of any
// age, so they are all kept, and on disk, so that a longer log needs no more memory.
#pragma once

#include <optional>
#include <vector>

#include "server/system/file_source.hpp"

namespace jxtp {

class IdMap {
public:
    explicit IdMap(std::int64_t expected_count);

    // Each `kind` of id, from 1 up, is a world of its own. The latest of a name counts.
    void set(int kind, std::string_view logged, std::string_view live);
    [[nodiscard]] std::optional<std::string> find(int kind, std::string_view logged) const;

    // Returns what the live client should have in its place. It is taken at its word the first
    // time, unless its own has stood for another. `plain` is that one, however it is written.
    std::string agree_on(int kind, std::string_view logged, std::string_view live,
                         std::string_view plain);

    static constexpr std::string_view any_new_id = "(a new id)";

private:
    [[nodiscard]] std::uint64_t bucket_of(int kind, std::string_view logged) const;

    ScratchFile file_;  // each bucket's latest entry, and then the entries
    std::uint64_t buckets_;
};

// The same for the latest sequence numbers, which is as far back as a reply goes.
class SeqMap {
public:
    void set(std::string_view logged, std::string_view live);
    [[nodiscard]] std::optional<std::int64_t> find(std::string_view logged) const;

private:
    static constexpr std::size_t capacity = 131'072;

    std::vector<std::pair<std::int64_t, std::int64_t>> ring_{capacity, {-1, 0}};
};

}  // namespace jxtp
