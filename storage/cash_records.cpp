// The columns of funded accounts' balances, and of the movements that lead to them.
#include <fmt/core.h>

#include "matching/values/text.hpp"
#include "storage/fields.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

using BalanceField = StoredField<BalanceRecord>;

constexpr std::array balance_fields{
    BalanceField::member<&BalanceRecord::id>({"id", "INTEGER PRIMARY KEY"}),
    BalanceField::member<&BalanceRecord::account>({"account", "TEXT NOT NULL"}),
    BalanceField::member<&BalanceRecord::currency>({"currency", "TEXT NOT NULL"}),
    BalanceField::member<&BalanceRecord::cash>(
        {"cash", "TEXT NOT NULL", Changes::freely, "the sum of its entries in the view `ledger`"}),
    BalanceField::member<&BalanceRecord::fees>({"fees", "TEXT NOT NULL", Changes::freely}),
    BalanceField::member<&BalanceRecord::is_called>(
        {"margin_call", "INTEGER NOT NULL", Changes::freely}),
};

using MovementField = StoredField<Movement>;

constexpr std::array movement_fields{
    MovementField::member<&Movement::id>({"id", "INTEGER PRIMARY KEY"}),
    MovementField::member<&Movement::account>({"account", "TEXT NOT NULL"}),
    MovementField::member<&Movement::currency>({"currency", "TEXT NOT NULL"}),
    MovementField::computed(
        {"kind", "TEXT NOT NULL", Changes::never, "opening, transfer, trade or profit"},
        [](const Movement& movement) { return entry_kind_names.at(index_of(movement.kind)); },
        [](const Cell& cell, Movement& movement) {
            movement.kind = or_damaged(enumerator_named<EntryKind>(cell.text(), entry_kind_names),
                                       cell.text(), "a kind of entry");
        }),
    MovementField::member<&Movement::amount>(
        {"amount", "TEXT", Changes::never, "what the account gains; null for nothing"}),
    MovementField::member<&Movement::fee>(
        {"fee", "TEXT", Changes::never, "and what it is charged"}),
    MovementField::member<&Movement::trade>({"trade", "INTEGER"}),
    MovementField::member<&Movement::instrument>({"instrument", "TEXT"}),
    MovementField::member<&Movement::time>({"time_ns", "INTEGER NOT NULL"}),
};

// `sum` is a column of `movements`.
std::string entries_of(int offset, std::string_view kind, std::string_view sum, bool is_negated) {
    const std::string negated = fmt::format("iif({0} LIKE '-%', substr({0}, 2), '-' || {0})", sum);
    return fmt::format(
        "SELECT id + {}, {}, currency, {}, {}, trade, instrument, time_ns\n"
        "    FROM movements WHERE {} IS NOT NULL",
        offset, offset % 2 == 0 ? "account" : fmt::format("'{}'", house_name), kind,
        is_negated ? negated : sum, sum);
}

}  // namespace

const TableLayout balances_layout{
    "balances", columns_of<balance_fields>, "of funded accounts, by currency", {2}};
const TableLayout movements_layout{
    "movements", columns_of<movement_fields>, "the view `ledger` has their double entries", {2}};

std::string ledger_view() {
    return fmt::format(
        "CREATE VIEW ledger (id, account, currency, kind, amount, trade, instrument, time_ns) AS\n"
        "{}\nUNION ALL {}\nUNION ALL {}\nUNION ALL {}",
        entries_of(0, "kind", "amount", false), entries_of(1, "kind", "amount", true),
        entries_of(2, "'fee'", "fee", true), entries_of(3, "'fee'", "fee", false));
}

void pack(RowPacker& rows, const SavedCash& cash) {
    pack_row<balance_fields>(rows, Table::balances,
                             BalanceRecord{cash.id, cash.account->name, cash.currency, cash.cash,
                                           cash.fees, cash.is_called});
}

BalanceRecord read_balance(const Statement& row) {
    return read_row(balance_fields, row);
}

void pack(RowPacker& rows, const Movement& movement) {
    pack_row<movement_fields>(rows, Table::movements, movement);
}

Movement read_movement(const Statement& row) {
    return read_row(movement_fields, row);
}

}  // namespace jxtp
