// Table rows packed into bytes, which is how a batch travels through the journal to the tables.
//
// A row is its table's number, in a byte, and then one value for each column. A value starts with a
// byte: 0 is null; 1 to 8 announce an integer of so many bytes, lowest first; n + 9 announces n
// bytes of text; and 255 announces a text's length, as an integer value, and then the text.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "matching/values/reverse_text.hpp"
#include "storage/schema.hpp"

namespace jxtp {

constexpr std::size_t short_text_mark = 9;
constexpr std::size_t long_text_mark = 255;

class RowPacker {
public:
    RowPacker& row(Table table) { return mark(index_of(table)); }
    RowPacker& null() { return mark(0); }

    RowPacker& integer(std::int64_t value) {
        const int zeros = std::countl_zero(static_cast<std::uint64_t>(value) | 1U);
        const auto size = static_cast<std::size_t>(8 - (zeros / 8));
        char* place = room_for(1 + sizeof value);
        size_ += 1 + size;
        *place = static_cast<char>(size);
        std::memcpy(place + 1, &value, sizeof value);
        return *this;
    }

    RowPacker& text(std::string_view value) {
        if (short_text_mark + value.size() < long_text_mark) {
            mark(short_text_mark + value.size());
        } else {
            mark(long_text_mark).integer(std::ssize(value));
        }
        value.copy(room_for(value.size()), value.size());
        size_ += value.size();
        return *this;
    }

    RowPacker& flag(bool value) { return integer(value ? 1 : 0); }
    RowPacker& decimal(const Decimal& value) { return text(ReverseText().number(value).view()); }
    RowPacker& time(Timestamp value) { return integer(value.time_since_epoch().count()); }

    [[nodiscard]] std::string_view bytes() const { return {buffer_.data(), size_}; }
    void clear() { size_ = 0; }

private:
    RowPacker& mark(std::size_t value) {
        char* place = room_for(1);
        ++size_;
        *place = static_cast<char>(value);
        return *this;
    }

    char* room_for(std::size_t bytes) {
        if (size_ + bytes > buffer_.size()) [[unlikely]] {
            grow(bytes);
        }
        return buffer_.data() + size_;
    }

    void grow(std::size_t bytes);

    std::string buffer_;
    std::size_t size_ = 0;
};

struct RowValue {
    enum class Kind : std::uint8_t { null, integer, text };

    Kind kind = Kind::null;
    std::int64_t integer = 0;
    std::string_view text{};
};

// Throws StorageError for bytes that no packer wrote.
class RowUnpacker {
public:
    explicit RowUnpacker(std::string_view bytes) : rest_(bytes) {}

    [[nodiscard]] std::string_view rest() const { return rest_; }
    Table table();

    RowValue value() {
        const std::size_t mark = take_mark();
        if (mark == 0) {
            return {};
        }
        if (mark < short_text_mark) {
            return {RowValue::Kind::integer, take_integer(mark)};
        }
        return {RowValue::Kind::text, 0,
                take(mark == long_text_mark ? take_length() : mark - short_text_mark)};
    }

private:
    [[noreturn]] static void fail();

    std::string_view take(std::size_t size) {
        if (size > rest_.size()) {
            fail();
        }
        const std::string_view taken = rest_.substr(0, size);
        rest_.remove_prefix(size);
        return taken;
    }

    std::size_t take_mark() { return static_cast<unsigned char>(take(1).front()); }

    std::int64_t take_integer(std::size_t size) {
        std::uint64_t bits = 0;
        if (rest_.size() >= sizeof bits) {  // one load, where a copy of `size` bytes is a call
            std::memcpy(&bits, take(size).data(), sizeof bits);
            bits &= UINT64_MAX >> (8 * (sizeof bits - size));
        } else {
            std::memcpy(&bits, take(size).data(), size);
        }
        return static_cast<std::int64_t>(bits);
    }

    std::size_t take_length();

    std::string_view rest_;
};

}  // namespace jxtp
