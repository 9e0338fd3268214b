#include "tools/play/id_map.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "matching/values/hash.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

// The two texts follow it.
struct IdEntry {
    std::uint64_t earlier;  // in the same bucket, or 0
    std::int64_t kind;
    std::uint32_t logged_size;
    std::uint32_t live_size;
};

template <typename Value>
std::string bytes_of(const Value& value) {
    const auto bytes = std::bit_cast<std::array<char, sizeof(Value)>>(value);
    return {bytes.data(), bytes.size()};
}

template <typename Value>
Value value_at(const ScratchFile& file, std::uint64_t place) {
    std::array<char, sizeof(Value)> bytes{};
    file.read(place, bytes.size()).copy(bytes.data(), bytes.size());
    return std::bit_cast<Value>(bytes);
}

}  // namespace

IdMap::IdMap(std::int64_t expected_count)
    : buckets_(static_cast<std::uint64_t>(std::max<std::int64_t>(2 * expected_count, 1024))) {
    file_.write(buckets_ * sizeof(std::uint64_t), " ");  // all before it reads as zeros
}

std::uint64_t IdMap::bucket_of(int kind, std::string_view logged) const {
    return hash_bytes(static_cast<std::uint64_t>(kind), logged) % buckets_ * sizeof(std::uint64_t);
}

void IdMap::set(int kind, std::string_view logged, std::string_view live) {
    const std::uint64_t bucket = bucket_of(kind, logged);
    const std::uint64_t place = file_.size();
    const IdEntry entry{value_at<std::uint64_t>(file_, bucket), kind,
                        static_cast<std::uint32_t>(logged.size()),
                        static_cast<std::uint32_t>(live.size())};
    file_.append(bytes_of(entry).append(logged).append(live));
    file_.write(bucket, bytes_of(place));
}

std::optional<std::string> IdMap::find(int kind, std::string_view logged) const {
    for (auto place = value_at<std::uint64_t>(file_, bucket_of(kind, logged)); place != 0;) {
        const auto entry = value_at<IdEntry>(file_, place);
        if (entry.kind == kind && entry.logged_size == logged.size()) {
            const std::string texts =
                file_.read(place + sizeof(IdEntry), logged.size() + entry.live_size);
            if (texts.starts_with(logged)) {
                return texts.substr(logged.size());
            }
        }
        place = entry.earlier;
    }
    return std::nullopt;
}

std::string IdMap::agree_on(int kind, std::string_view logged, std::string_view live,
                            std::string_view plain) {
    if (std::optional<std::string> known = find(kind, logged)) {
        return std::move(*known);
    }
    if (find(-kind, plain)) {
        return std::string(any_new_id);
    }
    set(kind, logged, live);
    set(-kind, plain, "");
    return std::string(live);
}

void SeqMap::set(std::string_view logged, std::string_view live) {
    const std::int64_t seq = parse_integer(logged).value_or(-1);
    if (const std::optional<std::int64_t> own = parse_integer(live); own && seq >= 0) {
        ring_[static_cast<std::size_t>(seq) % capacity] = {seq, *own};
    }
}

std::optional<std::int64_t> SeqMap::find(std::string_view logged) const {
    const std::int64_t seq = parse_integer(logged).value_or(-1);
    const auto& [known, live] = ring_[static_cast<std::size_t>(seq) % capacity];
    return seq >= 0 && known == seq ? std::optional(live) : std::nullopt;
}

}  // namespace jxtp
