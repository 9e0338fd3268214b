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

Money money_from(std::string_view text) {
    return or_damaged(Money::parse(text), text, "a sum of money");
}

void pack_value(RowPacker& rows, const Money& sum) {
    const std::optional<Decimal> brief = sum.as_short();
    brief ? rows.decimal(*brief) : rows.text(sum.to_string());
}

void read_value(const Cell& cell, Money& sum) {
    sum = cell.is_null() ? Money{} : money_from(cell.text());
}

void pack_value(RowPacker& rows, std::span<const Money> sums) {
    std::string text;
    for (const Money& sum : sums) {
        sum.append_to(text += text.empty() ? "" : " ");
    }
    rows.text(text);
}

void read_value(const Cell& cell, std::vector<Money>& sums) {
    for (const std::string_view sum : split(cell.text(), ' ')) {
        sums.push_back(money_from(sum));
    }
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
