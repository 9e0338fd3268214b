// What vendors mean by a whole number, an empty cell and a zero.
#include "matching/values/text.hpp"
#include "server/feeds/ticks/columns.hpp"
#include "server/feeds/ticks/rows.hpp"
#include "server/feeds/ticks/study.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr int databento_decimals = 9;

bool is_databento(const TickTable& table) {
    return table.column({"rtype", "publisherid", "tsrecv", "tsevent", "bidpx00"}).has_value();
}

// Unless it is asked for decimals, Databento counts billionths. A spreadsheet may have made whole
// numbers of either, but prices of ten million are rare, and billionths below that as well.
bool has_fixed_point(const TickTable& table, const TickFile& file) {
    // Others have a ts_event too, and a coin may cost a hundred million won.
    const Decimal large{
        table.column({"rtype", "publisherid", "tsrecv", "bidpx00"}) ? 10'000'000 : 1'000'000'000};
    bool is_large = false;
    bool has_points = false;
    for (const Cells& row : table.rows()) {
        for (std::size_t index = index_of(Role::bid); index < role_names.size(); ++index) {
            const auto role = static_cast<Role>(index);
            const Text cell = file.columns.cell(row, role);
            const std::optional<Decimal> price = read_number(cell, file.decimal_mark);
            if (!price || role == Role::bid_size || role == Role::ask_size) {
                continue;
            }
            if (!price->mantissa_at(0)) {
                return false;
            }
            is_large = is_large || *price >= large;
            has_points = has_points || cell.find(file.decimal_mark) != Text::npos;
        }
    }
    const bool is_raw = table.column({"rtype"}) && mostly(table.rows(), [&](const Cells& row) {
                            return parse_integer(file.columns.cell(row, Role::time)).has_value();
                        });
    return is_large || (is_raw && !has_points);
}

// Only the side that has moved is written, or a trade has a row without either.
bool has_changes_only(const TickTable& table, const ColumnRoles& roles) {
    const std::optional<std::size_t> trade = table.column({"price", "last", "tradeprice"});
    const auto lacks = [&](const Cells& row, Role role) {
        return is_nothing(roles.cell(row, role));
    };
    const auto take_turns = [&](const Cells& a, const Cells& b) {
        return lacks(a, Role::bid) != lacks(a, Role::ask) &&
               lacks(a, Role::bid) == lacks(b, Role::ask) &&
               lacks(a, Role::ask) == lacks(b, Role::bid);
    };
    return std::ranges::adjacent_find(table.rows(), take_turns) != table.rows().end() ||
           std::ranges::any_of(table.rows(), [&](const Cells& row) {
               return trade && value_at(row, *trade) > 0 && lacks(row, Role::bid) &&
                      lacks(row, Role::ask);
           });
}

EmptyPrice find_empty_price(const TickTable& table, const ColumnRoles& roles) {
    if (is_databento(table) || table.column({"localtimestamp"})) {  // and Tardis
        return EmptyPrice::none;
    }
    const bool is_metatrader = roles.cell(table.header(), Role::bid).starts_with('<') ||
                               (table.column({"flags"}) && table.column({"last"}));
    if (is_metatrader || has_changes_only(table, roles)) {
        return EmptyPrice::unchanged;
    }
    return roles.has(Role::bid_size) || roles.has(Role::ask_size) ? EmptyPrice::none
                                                                  : EmptyPrice::unless_crossed;
}

// Reads on until each column of sizes has shown one.
std::array<bool, 2> find_known_sizes(const TickFile& file) {
    const ColumnRoles& roles = file.columns;
    std::array<bool, 2> is_known{!roles.has(Role::bid_size), !roles.has(Role::ask_size)};
    RowReader rows(file);
    while (!(is_known[0] && is_known[1]) && rows.next()) {
        if (!file.options.symbol.empty() &&
            !equal_ignoring_case(roles.cell(rows.cells(), Role::symbol), file.options.symbol)) {
            continue;
        }
        for (std::size_t side = 0; side < 2; ++side) {
            const auto size = read_number(roles.cell(rows.cells(), shifted(Role::bid_size, side)),
                                          file.decimal_mark);
            is_known.at(side) = is_known.at(side) || (size && size->mantissa > 0);
        }
    }
    return is_known;
}

}  // namespace

void study_values(const TickTable& table, TickFile& file) {
    if (is_databento(table) && has_fixed_point(table, file)) {
        file.implied_decimals = databento_decimals;
    }
    if (file.columns.has_quotes()) {
        file.empty_price = file.options.empty_price.value_or(find_empty_price(table, file.columns));
        file.knows_sizes = find_known_sizes(file);
    }
}

}  // namespace jxtp
