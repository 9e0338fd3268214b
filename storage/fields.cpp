#include "storage/fields.hpp"

#include <fmt/core.h>

#include "matching/values/text.hpp"

namespace jxtp {

void refuse_as_damaged(std::string_view text, std::string_view wanted) {
    throw StorageError(
        fmt::format("it is damaged: {} stands where {} belongs", in_quotes(text), wanted));
}

Decimal decimal_from(std::string_view text) {
    return or_damaged(Decimal::parse(text), text, "a decimal");
}

void pack_value(RowPacker& rows, const Money& sum) {
    rows.text(sum.to_string());
}

void read_value(const Cell& cell, Money& sum) {
    sum = or_damaged(Money::parse(cell.text()), cell.text(), "a sum of money");
}

void pack_value(RowPacker& rows, OrderStatus status) {
    rows.text(name_of(status));
}

void read_value(const Cell& cell, OrderStatus& status) {
    status = or_damaged(status_named(cell.text()), cell.text(), "a status");
}

void read_value(const Cell& cell, std::vector<FillReport>& fills) {
    for (const std::string_view leg : split(cell.text(), ' ')) {
        const std::size_t at = leg.find('@');
        fills.push_back({decimal_from(leg.substr(at + 1)), decimal_from(leg.substr(0, at))});
    }
}

}  // namespace jxtp
