#include "protocol/jxtp/redaction.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "matching/values/json/writer.hpp"
#include "matching/values/text.hpp"
#include "protocol/fix/showing.hpp"

namespace jxtp {
namespace {

constexpr std::string_view mask = "***";
constexpr std::array<std::string_view, 6> secret_words{"key",   "secret", "passw",
                                                       "token", "hmac",   "auth"};
constexpr std::array<std::string_view, 7> open_in_auth{
    "type", "account", "time", "nano", "seq", "cancel_on_disconnect", "lockstep"};

// Half of a key, which is long enough to tell it from an ordinary number.
constexpr std::size_t key_digits = 32;

// Where the first word that announces a secret ends.
std::optional<std::size_t> end_of_secret_word(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        for (const std::string_view word : secret_words) {
            if (equal_ignoring_case(text.substr(at, word.size()), word)) {
                return at + word.size();
            }
        }
    }
    return std::nullopt;
}

// Nobody can say where a value ends in broken text, so all that follows a suspect place goes.
std::optional<std::string> redact_words(std::string_view text) {
    const std::size_t keep = end_of_secret_word(text).value_or(text.size());
    std::size_t digits = 0;
    for (std::size_t at = 0; at < keep; ++at) {
        digits = std::isxdigit(static_cast<unsigned char>(text[at])) != 0 ? digits + 1 : 0;
        if (digits == key_digits) {
            return std::string(text.substr(0, at + 1 - digits)) += mask;
        }
    }
    return keep < text.size() ? std::optional(std::string(text.substr(0, keep)) += mask)
                              : std::nullopt;
}

// It may be FIX at the wrong port.
std::optional<std::string> redact_text(std::string_view text) {
    const std::optional<std::string> as_fix = fix::redacted(text);
    const std::optional<std::string> masked = redact_words(as_fix ? *as_fix : text);
    return masked ? masked : as_fix;
}

// Returns whether it masked anything. The parser bounds the depth.
// NOLINTNEXTLINE(misc-no-recursion)
bool copy_masked(Json value, JsonWriter& out, bool is_auth) {
    const bool is_object = value.kind() == JsonKind::object;
    if (!is_object && value.kind() != JsonKind::array) {
        value.kind() == JsonKind::string ? out.string(value.text()) : out.raw(value.text());
        return false;
    }
    bool has_masked = false;
    is_object ? out.begin_object() : out.begin_array();
    for (const Json member : value) {
        if (is_object) {
            out.escaped_key(member.key());
        }
        if (is_auth ? std::ranges::find(open_in_auth, member.key()) == open_in_auth.end()
                    : end_of_secret_word(member.key()).has_value()) {
            out.string(mask);
            has_masked = true;
        } else {
            has_masked = copy_masked(member, out, false) || has_masked;
        }
    }
    is_object ? out.end_object() : out.end_array();
    return has_masked;
}

}  // namespace

std::optional<std::string> redacted(std::string_view text, std::optional<Json> json) {
    if (!json) {
        return redact_text(text);
    }
    std::string copy;
    JsonWriter out(copy);
    return copy_masked(*json, out, equal_ignoring_case((*json)["type"], "auth"))
               ? std::optional(copy)
               : std::nullopt;
}

}  // namespace jxtp
