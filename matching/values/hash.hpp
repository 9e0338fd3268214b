// A fast hash with the same output everywhere. Stored checksums and seeded markets depend on it,
// so its results never change. It is not for secrets.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace jxtp {

static_assert(std::endian::native == std::endian::little, "words are read as little-endian");

// SplitMix64's output step, applied to `state` advanced by `value`.
constexpr std::uint64_t mix(std::uint64_t state, std::uint64_t value) {
    std::uint64_t bits = state + ((value + 1) * 0x9E3779B97F4A7C15U);
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
}

inline std::uint64_t hash_bytes(std::uint64_t seed, std::string_view bytes) {
    std::uint64_t state = mix(seed, bytes.size());
    std::uint64_t word = 0;
    for (; bytes.size() >= sizeof word; bytes.remove_prefix(sizeof word)) {
        std::memcpy(&word, bytes.data(), sizeof word);
        state = mix(state, word);
    }
    word = 0;
    for (const char byte : bytes) {
        word = (word << 8U) | static_cast<unsigned char>(byte);
    }
    return mix(state, word);
}

}  // namespace jxtp
