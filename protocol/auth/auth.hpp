// The challenge and its answer.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace jxtp {

// From a secure source, and below 2^53 so that a double holds it.
[[nodiscard]] std::int64_t challenge_from(std::uint64_t entropy);

// HMAC-SHA256 of the challenge's decimal digits, in lower-case hexadecimal.
[[nodiscard]] std::string auth_key(std::string_view secret, std::int64_t challenge);

// Takes either case, and the same time wherever the key is wrong.
[[nodiscard]] bool key_matches(std::string_view key, std::string_view secret,
                               std::int64_t challenge);

// Takes the same time wherever they differ, and tells nothing of the secret's length.
[[nodiscard]] bool secrets_match(std::string_view given, std::string_view secret);

}  // namespace jxtp
