// Appends tag=value fields to a string, and wraps them into a message.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "matching/values/reverse_text.hpp"
#include "matching/values/types.hpp"
#include "protocol/fix/message.hpp"

namespace jxtp::fix {

class Writer {
public:
    explicit Writer(std::string& out) : out_(out) {}

    // FIX has no empty values, so an empty text writes nothing. A byte that would end the field
    // or mark it as UTF-16 becomes "?".
    Writer& text(int tag, std::string_view value);
    Writer& letter(int tag, char value) { return text(tag, {&value, 1}); }
    Writer& number(int tag, std::int64_t value);
    Writer& number(int tag, const Decimal& value);
    Writer& time(int tag, Expiration value, int decimals);
    Writer& date(int tag, Expiration value);

    // Byte for byte.
    Writer& copy(const Field& field);

private:
    Writer& add(int tag, ReverseText& value_and_end);

    std::string& out_;
};

[[nodiscard]] unsigned checksum_of(std::string_view bytes);

// Puts BeginString and BodyLength before the fields, and CheckSum after them. The errors are added
// to the true values.
void append_frame(std::string& out, std::string_view begin_string, std::string_view fields,
                  int length_error = 0, unsigned checksum_error = 0);

}  // namespace jxtp::fix
