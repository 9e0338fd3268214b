// Typed values packed into bytes, which is how a batch travels through the journal to the tables.
//
// A batch is a run of entries. Each starts with a byte that names its kind. That of a row is
// followed by a mask, with a bit for each of the table's columns, and a value for each bit that is
// set. In version 1 there is no mask, and a value for every column.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "matching/reports.hpp"
#include "storage/schema.hpp"

namespace jxtp {

// An entry's first byte. Below `changed_row` it is the number of a whole row's table.
namespace entry_mark {
constexpr std::size_t changed_row = 128;  // plus the table's number
constexpr std::size_t sent_message = 253;
constexpr std::size_t used_id = 254;
constexpr std::size_t operation = 255;
}  // namespace entry_mark

// A value's first byte.
namespace value_mark {
constexpr std::size_t null = 0;           // and 1 to 8: an integer of so many bytes, lowest first
constexpr std::size_t decimal = 8;        // plus 1 to 8: a scale, and a zigzag mantissa that long
constexpr std::size_t wide_decimal = 17;  // a scale, and a mantissa of 16 bytes
constexpr std::size_t legs = 18;          // an integer, and so many pairs of decimals
constexpr std::size_t long_text = 19;     // an integer, and so many bytes
constexpr std::size_t short_text = 20;    // plus its length
}  // namespace value_mark

class RowPacker {
public:
    RowPacker& mark(std::size_t value) {
        *extend(1) = static_cast<char>(value);
        return *this;
    }

    RowPacker& null() { return mark(value_mark::null); }

    RowPacker& integer(std::int64_t value) {
        const std::size_t size = width_of(static_cast<std::uint64_t>(value));
        char* place = extend(1 + size);
        *place = static_cast<char>(size);
        std::memcpy(place + 1, &value, sizeof value);
        return *this;
    }

    RowPacker& decimal(const Decimal& value) {
        const auto narrow = static_cast<std::int64_t>(value.mantissa);
        if (narrow != value.mantissa) [[unlikely]] {
            return wide_decimal(value);
        }
        const auto bits = static_cast<std::uint64_t>(narrow);
        const std::uint64_t zigzag = narrow < 0 ? ~(bits << 1U) : bits << 1U;
        const std::size_t size = width_of(zigzag);
        char* place = extend(2 + size);
        place[0] = static_cast<char>(value_mark::decimal + size);
        place[1] = static_cast<char>(value.scale);
        std::memcpy(place + 2, &zigzag, sizeof zigzag);
        return *this;
    }

    RowPacker& text(std::string_view value) {
        if (value_mark::short_text + value.size() <= UINT8_MAX) {
            mark(value_mark::short_text + value.size());
        } else {
            mark(value_mark::long_text).integer(std::ssize(value));
        }
        value.copy(extend(value.size()), value.size());
        return *this;
    }

    RowPacker& legs(std::span<const FillReport> fills);

    // Room for what is known only after the values that follow it.
    [[nodiscard]] std::size_t leave_gap(std::size_t bytes) {
        extend(bytes);
        return size_ - bytes;
    }
    void fill_gap(std::size_t gap, std::span<const std::uint8_t> bytes) {
        std::memcpy(buffer_.data() + gap, bytes.data(), bytes.size());
    }

    [[nodiscard]] std::string_view bytes() const { return {buffer_.data(), size_}; }
    void clear();

private:
    static std::size_t width_of(std::uint64_t bits) {
        return static_cast<std::size_t>(8 - (std::countl_zero(bits | 1U) / 8));
    }

    // A word more is always there, so that a number can be written whole.
    char* extend(std::size_t bytes) {
        size_ += bytes;
        if (size_ + sizeof(std::uint64_t) > buffer_.size()) [[unlikely]] {
            grow();
        }
        return buffer_.data() + size_ - bytes;
    }

    void grow();
    RowPacker& wide_decimal(const Decimal& value);

    std::string buffer_;
    std::size_t size_ = 0;
};

struct RowValue {
    enum class Kind : std::uint8_t { absent, null, integer, text, decimal, wide_decimal, legs };

    Kind kind = Kind::absent;
    int scale = 0;
    std::int64_t integer = 0;  // or a decimal's mantissa
    std::string_view text{};   // or what is still packed

    // Decimals and legs, as the tables hold them.
    void append_to(std::string& out) const;
};

// Throws StorageError for bytes that no packer wrote.
class RowUnpacker {
public:
    explicit RowUnpacker(std::string_view bytes, std::int64_t version = schema_version)
        : rest_(bytes), is_version_1_(version == 1) {}

    [[noreturn]] static void fail();

    [[nodiscard]] std::string_view rest() const { return rest_; }

    // The kind of the next entry, in today's numbers.
    std::size_t entry();

    // Calls `visit` with the number of each column that the row has. It must take the value.
    void for_each_column(std::size_t columns, const auto& visit) {
        if (is_version_1_) {
            for (std::size_t column = 0; column < columns; ++column) {
                visit(column);
            }
            return;
        }
        std::size_t first = 0;
        for (const char byte : take((columns + 7) / 8)) {
            for (unsigned bits = static_cast<unsigned char>(byte); bits != 0; bits &= bits - 1) {
                const std::size_t column = first + static_cast<std::size_t>(std::countr_zero(bits));
                if (column >= columns) {
                    fail();
                }
                visit(column);
            }
            first += 8;
        }
    }

    RowValue value() {
        RowValue taken;
        take_value(taken);
        return taken;
    }

    // It sets only the members that the kind uses. Copying a value just made would stall.
    void take_value(RowValue& value) {
        const std::size_t mark = take_mark();
        if (mark == value_mark::null) {
            value.kind = RowValue::Kind::null;
        } else if (mark <= value_mark::decimal) {
            value.kind = RowValue::Kind::integer;
            value.integer = take_integer(mark);
        } else if (is_version_1_) {
            value = text_of_version_1(mark);
        } else if (mark >= value_mark::short_text) {
            value.kind = RowValue::Kind::text;
            value.text = take(mark - value_mark::short_text);
        } else if (mark < value_mark::wide_decimal) {
            take_narrow_decimal(mark, value);
        } else {
            value = rare_value(mark);
        }
    }

private:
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

    void take_narrow_decimal(std::size_t mark, RowValue& value) {
        value.kind = RowValue::Kind::decimal;
        value.scale = static_cast<int>(take_mark());
        const auto zigzag = static_cast<std::uint64_t>(take_integer(mark - value_mark::decimal));
        const std::uint64_t bits = (zigzag & 1U) != 0 ? ~(zigzag >> 1U) : zigzag >> 1U;
        value.integer = static_cast<std::int64_t>(bits);
    }

    std::size_t take_length();
    void skip_decimal();
    RowValue rare_value(std::size_t mark);
    RowValue text_of_version_1(std::size_t mark);

    std::string_view rest_;
    bool is_version_1_;
};

}  // namespace jxtp
