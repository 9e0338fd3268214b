#include "server/system/text_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "matching/values/encoding.hpp"
#include "matching/values/text.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_file_bytes = std::size_t{64} << 20U;

std::string with_line_feeds(std::string_view text) {
    std::string result;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (!text.substr(at).starts_with("\r\n")) {
            result += text[at] == '\r' ? '\n' : text[at];
        }
    }
    return result;
}

Refusal unreadable(const std::string& path, std::string_view cause) {
    return {Code::invalid_field, fmt::format("cannot read {}: {}", printable(path), cause)};
}

}  // namespace

Result<std::string> read_text_file(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    std::array<char, 4096> chunk{};
    while (file && bytes.size() <= max_file_bytes) {
        file.read(chunk.data(), chunk.size());
        bytes.append(chunk.data(), static_cast<std::size_t>(file.gcount()));
    }
    if (!file.eof()) {
        return unreadable(path,
                          file ? "it is over 64 MiB long" : std::generic_category().message(errno));
    }
    const FileEncoding encoding = encoding_of(bytes);
    std::string converted;
    const bool is_valid =
        convert_to_utf8(bytes.substr(encoding.mark.size()), encoding.name, converted);
    std::string text = with_line_feeds(converted);
    if (!is_valid) {
        return Refusal{
            Code::invalid_field,
            fmt::format("{}:{}: this line is not valid {}; save the file as UTF-8", printable(path),
                        std::ranges::count(text, '\n') + 1, encoding.name)};
    }
    return text;
}

std::string read_users_file(const std::string& path) {
    Result<std::string> text = read_text_file(path);
    if (!text) {
        throw SettingsError(text.refusal().reason);
    }
    return std::move(*text);
}

}  // namespace jxtp
