#include "protocol/fix/logged.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "protocol/fix/framer.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

constexpr Text message_start = "8=FIX";
constexpr Text soh_text{&soh, 1};
constexpr std::size_t max_separator_bytes = 8;

std::size_t digits_at(Text text) {
    return static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
}

bool starts_field(Text text) {
    const std::size_t digits = digits_at(text);
    return digits > 0 && digits < 10 && text.substr(digits).starts_with('=');
}

// The length of a separator, a CheckSum and the separator after it, if they are at the front.
std::size_t checksum_at(Text text, Text separator) {
    if (!text.starts_with(separator) || !text.substr(separator.size()).starts_with("10=")) {
        return 0;
    }
    // Without a last separator, the next message's 8 may follow at once.
    const std::size_t digits =
        std::min<std::size_t>(digits_at(text.substr(separator.size() + 3)), 3);
    const std::size_t end = separator.size() + 3 + digits;
    return digits == 0 ? 0 : end + (text.substr(end).starts_with(separator) ? separator.size() : 0);
}

struct BodyEnd {
    std::size_t at = 0;  // of the separator before CheckSum, which may lie beyond the text
    std::size_t bytes_read = 0;
};

// At 0 if BodyLength is no help. Separators of several bytes must be counted on the way.
BodyEnd end_of_body(Text text, Text separator, std::size_t reach) {
    std::size_t at = text.find(separator) + separator.size();
    const std::size_t digits =
        text.substr(at).starts_with("9=") ? digits_at(text.substr(at + 2)) : 0;
    auto left = static_cast<std::size_t>(
        digits > 0 ? parse_integer(text.substr(at + 2, digits)).value_or(0) : 0);
    if (left == 0 || left > reach) {
        return {};
    }
    at += 2 + digits;
    if (separator.size() == 1) {
        return {at + left};
    }
    for (; left > 0 && at < text.size(); --left) {
        at += text[at] == separator.front() && text.substr(at).starts_with(separator)
                  ? separator.size()
                  : 1;
    }
    return {at + left, at};
}

std::size_t next_message(Text text) {
    std::size_t at = text.find(message_start, 1);
    while (at != Text::npos && !separator_at(text.substr(at))) {
        at = text.find(message_start, at + 1);
    }
    return at;
}

struct Seal {
    std::size_t start;  // of CheckSum
    Text digits;
};

std::optional<Seal> seal_of(Text message) {
    const std::size_t before = message.rfind(soh, message.size() - 2);
    const Text field = before == Text::npos ? Text() : message.substr(before + 1);
    return field.starts_with("10=")
               ? std::optional(Seal{before + 1, field.substr(3, field.size() - 4)})
               : std::nullopt;
}

bool has_right_checksum(Text message) {
    const std::optional<Seal> seal = seal_of(message);
    return seal && parse_integer(seal->digits) == checksum_of(message.substr(0, seal->start));
}

std::string with_soh(Text message, Text separator, bool everywhere) {
    std::string text;
    text.reserve(message.size() + 1);
    for (std::size_t end = message.find(separator); end != Text::npos;
         end = message.find(separator)) {
        text += message.substr(0, end);
        message.remove_prefix(end + separator.size());
        text += everywhere || message.empty() || starts_field(message) ? soh_text : separator;
    }
    text += message;
    return text.ends_with(soh) ? text : text + soh;
}

}  // namespace

std::optional<std::string_view> separator_at(std::string_view text) {
    if (!text.starts_with(message_start)) {
        return std::nullopt;
    }
    const std::size_t end = text.substr(0, logged_head_bytes)
                                .find_first_not_of("0123456789.TSPLaest", message_start.size());
    const Text rest = end == Text::npos ? Text() : text.substr(end, max_separator_bytes + 3);
    const std::size_t size = std::min(rest.find("9="), rest.find("35="));
    const Text separator = rest.substr(0, size);
    return size > 0 && size != Text::npos && separator.find_first_of("=\r\n") == Text::npos
               ? std::optional(separator)
               : std::nullopt;
}

Extent extent_of(std::string_view text, std::string_view separator, std::size_t reach) {
    auto [body, bytes_read] = end_of_body(text, separator, std::min(reach, max_message_bytes));
    const bool is_all_there = text.size() >= body + (2 * separator.size()) + 6;
    if (const std::size_t seal =
            body > 0 && body < text.size() ? checksum_at(text.substr(body), separator) : 0) {
        // A wrong length can land on a later message's CheckSum, and data can hold a whole message.
        const Text whole = text.substr(0, body + seal);
        if (next_message(whole) == Text::npos || has_right_checksum(restored(whole, separator))) {
            return {whole.size(), is_all_there, true};
        }
        bytes_read = whole.size();
    }
    const std::size_t next = next_message(text.substr(0, max_message_bytes));
    const Text own = text.substr(0, std::min(next, max_message_bytes));
    for (std::size_t at = own.find(separator); at != Text::npos; at = own.find(separator, at + 1)) {
        if (const std::size_t seal = checksum_at(own.substr(at), separator)) {
            return {at + seal, is_all_there && at + seal + logged_head_bytes < text.size(), true,
                    bytes_read};
        }
        // No field starts with a line end, so what follows is another line of the log.
        if (own.substr(at + separator.size(), 1).find_first_of("\r\n") == 0) {
            break;
        }
    }
    return {std::min(own.find_first_of("\r\n"), own.size()),
            is_all_there && own.size() < text.size(), false, bytes_read};
}

std::string restored(std::string_view message, std::string_view separator) {
    std::string text = with_soh(message, separator, separator == soh_text);
    if (separator != soh_text && text.find(separator) != Text::npos) {
        // In a data field, it may have been SOH after all.
        if (std::string other = with_soh(message, separator, true); has_right_checksum(other)) {
            return other;
        }
    }
    return text;
}

void check_frame(std::string_view message, std::vector<std::string>& problems) {
    const std::optional<Seal> seal = seal_of(message);
    if (!seal) {
        problems.emplace_back("it has no CheckSum (10), so it may be cut short");
        return;
    }
    const std::size_t second = message.find(soh) + 1;
    const std::size_t body = message.find(soh, second) + 1;
    if (!message.substr(second).starts_with("9=")) {
        problems.push_back(
            fmt::format("BodyLength (9) is missing; it must be {}", seal->start - second));
    } else if (const Text length = message.substr(second + 2, body - second - 3);
               parse_integer(length) != static_cast<std::int64_t>(seal->start - body)) {
        problems.push_back(fmt::format("BodyLength (9) is {}; it must be {}", excerpt(length),
                                       seal->start - body));
    }
    if (seal->digits.size() != 3 || !has_right_checksum(message)) {
        problems.push_back(fmt::format("CheckSum (10) is {}; it must be {:03}",
                                       excerpt(seal->digits),
                                       checksum_of(message.substr(0, seal->start))));
    }
}

}  // namespace jxtp::fix
