#include "matching/values/encoding.hpp"

#include <iconv.h>

#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>

namespace jxtp {

FileEncoding encoding_of(std::string_view bytes) {
    using namespace std::string_view_literals;
    // UTF-32LE comes first, because its mark begins with UTF-16LE's.
    constexpr std::array<FileEncoding, 5> marked{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                  {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                  {"\xFF\xFE", "UTF-16LE"},
                                                  {"\xFE\xFF", "UTF-16BE"},
                                                  {"\xEF\xBB\xBF", "UTF-8"}}};
    for (const FileEncoding& encoding : marked) {
        if (bytes.starts_with(encoding.mark)) {
            return encoding;
        }
    }
    // Without a mark, UTF-16 shows in the zero half of its first character.
    if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
        return {"", bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
    }
    return {"", "UTF-8"};
}

Utf8Converter::Utf8Converter(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {}

Utf8Converter::~Utf8Converter() {
    if (is_open()) {
        iconv_close(converter_);
    }
}

bool Utf8Converter::is_open() const {
    return std::bit_cast<std::intptr_t>(converter_) != -1;
}

bool Utf8Converter::convert(std::string& bytes, std::string& text) {
    if (!is_open()) {
        return false;
    }
    char* in = bytes.data();
    std::size_t in_left = bytes.size();
    std::size_t out_left = 4 * bytes.size();
    text.resize(text.size() + out_left);
    char* out = text.data() + text.size() - out_left;
    iconv(converter_, &in, &in_left, &out, &out_left);
    const bool is_valid = in_left == 0 || errno == EINVAL;
    text.resize(text.size() - out_left);
    bytes.erase(0, bytes.size() - in_left);
    return is_valid;
}

bool convert_to_utf8(std::string bytes, const char* encoding, std::string& text) {
    text.clear();
    return Utf8Converter(encoding).convert(bytes, text) && bytes.empty();
}

}  // namespace jxtp
