#include "protocol/fix/writer.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "protocol/fix/times.hpp"

namespace jxtp::fix {

Writer& Writer::add(int tag, ReverseText& value_and_end) {
    out_ += value_and_end.letter('=').number(tag).view();
    return *this;
}

Writer& Writer::text(int tag, std::string_view value) {
    if (fits_plain_field(value)) {
        return value.empty() ? *this : copy({tag, value});
    }
    std::string mended(value);
    std::ranges::replace_if(mended, breaks_plain_field, '?');
    return copy({tag, has_utf16_mark(value) ? mended.replace(0, 2, "??") : mended});
}

Writer& Writer::number(int tag, std::int64_t value) {
    return add(tag, ReverseText().letter(soh).number(value));
}

Writer& Writer::number(int tag, const Decimal& value) {
    return add(tag, ReverseText().letter(soh).number(value));
}

Writer& Writer::time(int tag, Expiration value, int decimals) {
    return add(tag, put_timestamp(ReverseText().letter(soh), value, decimals));
}

Writer& Writer::date(int tag, Expiration value) {
    return add(tag, put_date(ReverseText().letter(soh), value));
}

Writer& Writer::copy(const Field& field) {
    ReverseText text;
    if (field.value.size() <= ReverseText::max_text_bytes) {
        return add(field.tag, text.letter(soh).text(field.value));
    }
    add(field.tag, text);
    (out_ += field.value) += soh;
    return *this;
}

unsigned checksum_of(std::string_view bytes) {
    // Sums of bytes wrap as the checksum does, so the compiler can add a row of them at once.
    std::array<std::uint8_t, 16> sums{};
    for (; bytes.size() >= sums.size(); bytes.remove_prefix(sums.size())) {
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
            sums[lane] += static_cast<std::uint8_t>(bytes[lane]);
        }
    }
    for (const char byte : bytes) {
        sums[0] += static_cast<std::uint8_t>(byte);
    }
    return std::accumulate(sums.begin(), sums.end(), 0U) % 256;
}

void append_frame(std::string& out, std::string_view begin_string, std::string_view fields,
                  int length_error, unsigned checksum_error) {
    const std::size_t start = out.size();
    Writer writer(out);
    writer.text(tag::begin_string, begin_string)
        .number(tag::body_length, std::ssize(fields) + length_error);
    out += fields;
    const unsigned sum = (checksum_of(std::string_view(out).substr(start)) + checksum_error) % 256;
    out += ReverseText().letter(soh).pair(sum).whole(sum / 100).text("10=").view();
}

}  // namespace jxtp::fix
