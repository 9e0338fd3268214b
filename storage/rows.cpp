#include "storage/rows.hpp"

#include "matching/values/reverse_text.hpp"

namespace jxtp {
namespace {

// A buffer that one huge batch has left any larger is given back.
constexpr std::size_t max_kept_bytes = std::size_t{16} << 20U;

void append_decimal(std::string& out, const RowValue& value) {
    Decimal number{value.integer, value.scale};
    if (value.kind == RowValue::Kind::wide_decimal) {
        std::memcpy(&number.mantissa, value.text.data(), sizeof number.mantissa);
    }
    out += ReverseText().number(number).view();
}

}  // namespace

RowPacker& RowPacker::legs(std::span<const FillReport> fills) {
    mark(value_mark::legs).integer(std::ssize(fills));
    for (const FillReport& fill : fills) {
        decimal(fill.volume).decimal(fill.price);
    }
    return *this;
}

void RowPacker::clear() {
    size_ = 0;
    if (buffer_.size() > max_kept_bytes) {
        std::string().swap(buffer_);
    }
}

void RowPacker::grow() {
    buffer_.resize(2 * (size_ + sizeof(std::uint64_t)));
}

RowPacker& RowPacker::wide_decimal(const Decimal& value) {
    mark(value_mark::wide_decimal).mark(static_cast<std::size_t>(value.scale));
    std::memcpy(extend(sizeof value.mantissa), &value.mantissa, sizeof value.mantissa);
    return *this;
}

void RowValue::append_to(std::string& out) const {
    if (kind != Kind::legs) {
        append_decimal(out, *this);
        return;
    }
    for (RowUnpacker legs(text); !legs.rest().empty();) {
        append_decimal(out, legs.value());
        out += '@';
        append_decimal(out, legs.value());
        out += legs.rest().empty() ? "" : " ";
    }
}

void RowUnpacker::fail() {
    throw StorageError("its journal holds a malformed row");
}

std::size_t RowUnpacker::entry() {
    constexpr std::size_t operation_of_version_1 = 11;
    const std::size_t mark = take_mark();
    if (is_version_1_ && mark > operation_of_version_1) {
        fail();
    }
    return is_version_1_ && mark == operation_of_version_1 ? entry_mark::operation : mark;
}

std::size_t RowUnpacker::take_length() {
    const std::size_t mark = take_mark();
    if (mark == value_mark::null || mark > value_mark::decimal) {
        fail();
    }
    return static_cast<std::size_t>(take_integer(mark));
}

void RowUnpacker::skip_decimal() {
    const std::size_t mark = take_mark();
    if (mark <= value_mark::decimal || mark > value_mark::wide_decimal) {
        fail();
    }
    take(1 + (mark == value_mark::wide_decimal ? sizeof(Int128) : mark - value_mark::decimal));
}

RowValue RowUnpacker::rare_value(std::size_t mark) {
    if (mark == value_mark::wide_decimal) {
        return {RowValue::Kind::wide_decimal, static_cast<int>(take_mark()), 0,
                take(sizeof(Int128))};
    }
    const std::size_t length = take_length();
    if (mark == value_mark::long_text) {
        return {RowValue::Kind::text, 0, 0, take(length)};
    }
    const std::string_view legs = rest_;
    for (std::size_t leg = 0; leg < length; ++leg) {
        skip_decimal();
        skip_decimal();
    }
    return {RowValue::Kind::legs, 0, 0, legs.substr(0, legs.size() - rest_.size())};
}

// There, n + 9 announces n bytes, and 255 an integer and so many bytes.
RowValue RowUnpacker::text_of_version_1(std::size_t mark) {
    return {RowValue::Kind::text, 0, 0, take(mark == UINT8_MAX ? take_length() : mark - 9)};
}

}  // namespace jxtp
