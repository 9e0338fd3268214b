// The journal's packing of rows.
#include "storage/rows.hpp"

#include <fmt/core.h>

#include <map>

#include "storage/fields.hpp"
#include "support/catch.hpp"

namespace jxtp::test {

TEST_CASE("integers of every width come back, also from the end of a batch", "[storage]") {
    for (unsigned bit = 0; bit < 64; ++bit) {
        const auto value = static_cast<std::int64_t>(std::uint64_t{1} << bit);
        RowPacker packer;
        packer.integer(value).integer(~value).integer(0).null().integer(value);
        RowUnpacker unpacker(packer.bytes());
        CHECK(unpacker.value().integer == value);
        CHECK(unpacker.value().integer == ~value);
        CHECK(unpacker.value().kind == RowValue::Kind::integer);
        CHECK(unpacker.value().kind == RowValue::Kind::null);
        CHECK(unpacker.value().integer == value);
        CHECK(unpacker.rest().empty());
    }
}

TEST_CASE("text of any length comes back, and is refused if it is cut", "[storage]") {
    for (const std::size_t size : {0U, 1U, 234U, 235U, 236U, 255U, 256U, 70'000U}) {
        const std::string text(size, '\xFF');
        RowPacker packer;
        const std::string_view bytes = packer.text(text).bytes();
        const RowValue value = RowUnpacker(bytes).value();
        CHECK(value.kind == RowValue::Kind::text);
        CHECK((value.text == text));
        CHECK_THROWS_AS(RowUnpacker(bytes.substr(0, bytes.size() - 1)).value(), StorageError);
    }
}

TEST_CASE("decimals of every width come back as their text", "[storage]") {
    for (int digits = 0; digits < Decimal::max_digits; ++digits) {
        for (const Int128 mantissa : {power_of_ten(digits), 1 - power_of_ten(digits)}) {
            const Decimal number{mantissa, digits % 19};
            const std::array<FillReport, 2> fills{{{number, {5}}, {{25, 1}, number}}};
            RowPacker packer;
            RowUnpacker unpacker(packer.legs(fills).decimal(number).bytes());
            std::string text;
            unpacker.value().append_to(text);
            unpacker.value().append_to(text += ", ");
            const std::string plain = number.to_string();
            CHECK(text == fmt::format("5@{0} {0}@2.5, {0}", plain));
            CHECK(unpacker.rest().empty());
        }
    }
}

namespace {

// Column n holds n times the source, and can change if n is a multiple of 30.
template <int... n>
constexpr auto numbered_fields(std::integer_sequence<int, n...> /*all*/) {
    return std::array{StoredField<int>::computed(
        {"c", "INTEGER", n % 30 == 0 ? Changes::freely : Changes::never},
        [](int factor) { return n % 7 == 4 ? 0 : (n + 1) * factor; })...};
}

constexpr auto wide_fields = numbered_fields(std::make_integer_sequence<int, 70>());

}  // namespace

TEST_CASE("a row may have any number of columns, and a change has only some", "[storage]") {
    RowPacker packer;
    pack_row<wide_fields>(packer, Table::trades, 1);
    pack_row<wide_fields, Changes::freely>(packer, Table::trades, 2);
    RowUnpacker unpacker(packer.bytes());
    const auto next_row = [&] {
        std::map<std::size_t, std::int64_t> values;
        unpacker.for_each_column(wide_fields.size(), [&](std::size_t column) {
            const RowValue value = unpacker.value();
            values[column] = value.kind == RowValue::Kind::null ? -1 : value.integer;
        });
        return values;
    };
    CHECK(unpacker.entry() == 1);
    const auto whole = next_row();
    CHECK((whole.size() == 60 && !whole.contains(67) && whole.at(69) == 70));
    CHECK(unpacker.entry() == entry_mark::changed_row + 1);
    CHECK(next_row() == std::map<std::size_t, std::int64_t>{{0, 2}, {30, 62}, {60, -1}});
    CHECK(unpacker.rest().empty());
}

}  // namespace jxtp::test
