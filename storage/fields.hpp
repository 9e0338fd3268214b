// Ties each column to the value that it stores, so that one list gives a table's SQL, the packing
// of its rows and their reading.
#pragma once

#include <array>
#include <optional>
#include <type_traits>
#include <utility>

#include "matching/values/money.hpp"
#include "storage/rows.hpp"

namespace jxtp {

[[noreturn]] void refuse_as_damaged(std::string_view text, std::string_view wanted);

// `stored` is what `text` was read as, if it could be read.
auto or_damaged(const auto& stored, std::string_view text, std::string_view wanted) {
    if (!stored) {
        refuse_as_damaged(text, wanted);
    }
    return *stored;
}

[[nodiscard]] Decimal decimal_from(std::string_view text);
[[nodiscard]] Money money_from(std::string_view text);

// One value of the row that a query stands at.
struct Cell {
    const Statement& row;
    int column;

    [[nodiscard]] bool is_null() const { return row.is_null(column); }
    [[nodiscard]] std::int64_t integer() const { return row.integer(column); }
    [[nodiscard]] std::string_view text() const { return row.text(column); }
};

// How each type is stored. Decimals are text in the tables: exact, and independent of any tick.

template <typename Value>
concept StoredAsInteger = std::is_integral_v<Value> || std::is_enum_v<Value>;

void pack_value(RowPacker& rows, StoredAsInteger auto value) {
    rows.integer(static_cast<std::int64_t>(value));
}
template <StoredAsInteger Value>
void read_value(const Cell& cell, Value& value) {
    value = static_cast<Value>(cell.integer());
}

template <typename Unit>
void pack_value(RowPacker& rows, std::chrono::sys_time<Unit> time) {
    rows.integer(time.time_since_epoch().count());
}
template <typename Unit>
void read_value(const Cell& cell, std::chrono::sys_time<Unit>& time) {
    time = std::chrono::sys_time<Unit>(Unit(cell.integer()));
}

inline void pack_value(RowPacker& rows, std::string_view text) {
    rows.text(text);
}
inline void read_value(const Cell& cell, std::string_view& text) {
    text = cell.text();
}
inline void read_value(const Cell& cell, std::string& text) {
    text = cell.text();
}

inline void pack_value(RowPacker& rows, const Decimal& number) {
    rows.decimal(number);
}
inline void read_value(const Cell& cell, Decimal& number) {
    number = decimal_from(cell.text());
}

void pack_value(RowPacker& rows, const Money& sum);
void read_value(const Cell& cell, Money& sum);

void pack_value(RowPacker& rows, std::span<const Money> sums);
void read_value(const Cell& cell, std::vector<Money>& sums);

void pack_value(RowPacker& rows, OrderStatus status);
void read_value(const Cell& cell, OrderStatus& status);

inline void pack_value(RowPacker& rows, std::span<const FillReport> fills) {
    rows.legs(fills);
}
void read_value(const Cell& cell, std::vector<FillReport>& fills);

template <typename Value>
void read_value(const Cell& cell, std::optional<Value>& value) {
    if (!cell.is_null()) {
        read_value(cell, value.emplace());
    }
}

// These pack nothing, and return false, for what is stored as null. Where a column allows null, it
// also stands for zero, false and empty.
template <typename Value>
bool pack_unless_null(RowPacker& rows, const std::optional<Value>& value, bool /*allows_null*/) {
    if (value) {
        pack_value(rows, *value);
    }
    return value.has_value();
}
template <typename Value>
bool is_blank(const Value& value) {
    if constexpr (StoredAsInteger<Value>) {
        return value == Value{};
    } else if constexpr (std::is_same_v<Value, Money>) {
        return value.is_zero();
    } else if constexpr (requires { value.empty(); }) {
        return value.empty();
    } else {
        return false;
    }
}
template <typename Value>
bool pack_unless_null(RowPacker& rows, const Value& value, bool allows_null) {
    const bool is_null = allows_null && is_blank(value);
    if (!is_null) {
        pack_value(rows, value);
    }
    return !is_null;
}

// A column that is packed from a Source, and read into a Record. A `path` is a member, or a member
// and then one of its own.
template <typename Source, typename Record = Source>
struct StoredField {
    using Result = Record;
    using Reader = void (*)(const Cell&, Record&);

    Column column;
    bool (*pack)(RowPacker&, const Source&, bool allows_null);
    Reader read;

    // With a function that gives its value. Without a reader it is only for those who use SQL.
    template <typename Getter>
    static constexpr StoredField computed(Column column, Getter /*getter*/, Reader read = nullptr) {
        const auto pack = [](RowPacker& rows, const Source& source, bool allows_null) {
            return pack_unless_null(rows, Getter{}(source), allows_null);
        };
        return {column, pack, read};
    }

    template <auto... path>
    static constexpr StoredField into(Column column, auto getter) {
        return computed(column, getter, [](const Cell& cell, Record& record) {
            read_value(cell, (record.*....*path));
        });
    }

    template <auto... path>
    static constexpr StoredField member(Column column) {
        return into<path...>(
            column, [](const Source& source) -> const auto& { return (source.*....*path); });
    }
};

template <const auto& fields>
constexpr auto columns_of = [] {
    std::array<Column, fields.size()> columns;
    for (std::size_t index = 0; index < columns.size(); ++index) {
        columns.at(index) = fields.at(index).column;
    }
    return columns;
}();

// Returns whether the row has it. A whole row leaves out its nulls.
template <const auto& fields, std::size_t index, Changes least>
bool pack_field(RowPacker& rows, const auto& source) {
    constexpr auto field = fields[index];
    constexpr bool allows_null = field.column.allows_null();
    if constexpr (least == Changes::never) {
        return field.pack(rows, source, allows_null);
    } else if constexpr (index == 0 || field.column.changes >= least) {
        if (!field.pack(rows, source, allows_null)) {
            rows.null();
        }
        return true;
    } else {
        return false;
    }
}

// A whole row, or else the key and the columns that change at `least` so easily.
template <const auto& fields, Changes least = Changes::never>
void pack_row(RowPacker& rows, Table table, const auto& source) {
    rows.mark(index_of(table) + (least == Changes::never ? 0 : entry_mark::changed_row));
    std::array<std::uint8_t, (fields.size() + 7) / 8> mask{};
    const std::size_t gap = rows.leave_gap(mask.size());
    const auto note = [&](std::size_t index, bool is_there) {
        mask.at(index / 8) |= static_cast<std::uint8_t>((is_there ? 1U : 0U) << (index % 8));
    };
    [&]<std::size_t... index>(std::index_sequence<index...> /*all*/) {
        (note(index, pack_field<fields, index, least>(rows, source)), ...);
    }(std::make_index_sequence<fields.size()>());
    rows.fill_gap(gap, mask);
}

// From the current row of a select_from() query. Text holds as long as that row.
template <typename Fields>
auto read_row(const Fields& fields, const Statement& row) {
    typename Fields::value_type::Result record{};
    int column = 0;
    for (const auto& field : fields) {
        if (field.read != nullptr) {
            field.read({row, column}, record);
        }
        ++column;
    }
    return record;
}

}  // namespace jxtp
