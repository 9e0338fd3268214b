#include "protocol/auth/auth.hpp"

#include <fmt/format.h>
#include <openssl/crypto.h>
#include <openssl/hmac.h>
#include <openssl/sha.h>

#include <array>
#include <stdexcept>
#include <vector>

#include "matching/values/text.hpp"

namespace jxtp {

std::int64_t challenge_from(std::uint64_t entropy) {
    constexpr unsigned spare_bits = 64 - 53;
    return static_cast<std::int64_t>(entropy >> spare_bits);
}

std::string auth_key(std::string_view secret, std::int64_t challenge) {
    const std::string digits = std::to_string(challenge);
    const std::vector<unsigned char> message(digits.begin(), digits.end());
    const std::string key(secret);  // OpenSSL refuses a null key, even an empty one
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    if (HMAC(EVP_sha256(), key.data(), static_cast<int>(key.size()), message.data(), message.size(),
             digest.data(), nullptr) == nullptr) {
        throw std::runtime_error("OpenSSL cannot compute HMAC-SHA256");
    }
    return fmt::format("{:02x}", fmt::join(digest, ""));
}

bool key_matches(std::string_view key, std::string_view secret, std::int64_t challenge) {
    const std::string given = lower_case(key);
    const std::string expected = auth_key(secret, challenge);
    return given.size() == expected.size() &&
           CRYPTO_memcmp(given.data(), expected.data(), expected.size()) == 0;
}

bool secrets_match(std::string_view given, std::string_view secret) {
    // With an ending, because HMAC pads a short key with zeros.
    const auto keyed = [](std::string_view text) { return std::string(text) + '.'; };
    return key_matches(auth_key(keyed(given), 0), keyed(secret), 0);
}

}  // namespace jxtp
