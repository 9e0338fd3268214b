// The columns of what is kept besides the venue: additions, snapshots, FIX sessions and id seeds.
#include "storage/fields.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

using ListingField = StoredField<Listing>;

constexpr std::array added_instrument_fields{
    ListingField::member<&Listing::name>({"symbol", "TEXT PRIMARY KEY"}),
    ListingField::member<&Listing::definition>({"definition", "TEXT NOT NULL", Changes::freely,
                                                "JSON, with the keys of the settings file"}),
    ListingField::computed(
        {"automatic", "INTEGER NOT NULL", Changes::freely, "whether any_instrument listed it"},
        [](const Listing& listing) { return listing.kind == Listing::Kind::automatic_instrument; },
        [](const Cell& cell, Listing& listing) {
            listing.kind = cell.integer() != 0 ? Listing::Kind::automatic_instrument
                                               : Listing::Kind::instrument;
        }),
};

constexpr std::array added_account_fields{
    ListingField::member<&Listing::name>({"name", "TEXT PRIMARY KEY"}),
    ListingField::member<&Listing::definition>(
        {"definition", "TEXT NOT NULL", Changes::freely, "includes the secret"}),
};

using SnapshotField = StoredField<Snapshot>;

constexpr std::array snapshot_fields{
    SnapshotField::member<&Snapshot::id>({"id", "INTEGER PRIMARY KEY"}),
    SnapshotField::member<&Snapshot::name>({"name", "TEXT NOT NULL"}),
    SnapshotField::member<&Snapshot::account>(
        {"account", "TEXT", Changes::never, "null for the whole market"}),
    SnapshotField::member<&Snapshot::time>({"time_ns", "INTEGER NOT NULL"}),
    SnapshotField::member<&Snapshot::markets_began>(
        {"markets_began", "INTEGER", Changes::never, "as in counters", 2}),
};

using SessionField = StoredField<FixSessionRecord>;

constexpr std::array fix_session_fields{
    SessionField::member<&FixSessionRecord::id>({"id", "INTEGER PRIMARY KEY"}),
    SessionField::member<&FixSessionRecord::begin_string>({"begin_string", "TEXT NOT NULL"}),
    SessionField::member<&FixSessionRecord::our_id>(
        {"our_id", "TEXT NOT NULL", Changes::never, "the server's CompID"}),
    SessionField::member<&FixSessionRecord::their_id>({"their_id", "TEXT NOT NULL"}),
    SessionField::member<&FixSessionRecord::application>(
        {"application", "TEXT NOT NULL", Changes::freely,
         "the version of its application messages"}),
    SessionField::member<&FixSessionRecord::next_in>(
        {"next_in", "INTEGER NOT NULL", Changes::freely}),
    SessionField::member<&FixSessionRecord::next_out>(
        {"next_out", "INTEGER NOT NULL", Changes::freely}),
    SessionField::member<&FixSessionRecord::executions>({"executions", "INTEGER NOT NULL",
                                                         Changes::freely,
                                                         "ExecIDs given out that are no trade's"}),
    SessionField::member<&FixSessionRecord::began>(
        {"began_ns", "INTEGER NOT NULL", Changes::freely,
         "the real time at which its numbers last started from 1"}),
    SessionField::member<&FixSessionRecord::sub_ids>(
        {"sub_ids", "TEXT", Changes::freely,
         "its SubIDs and LocationIDs, as FIX fields; null if not known", 2}),
    SessionField::member<&FixSessionRecord::overtaken>(
        {"overtaken", "TEXT", Changes::freely,
         "a message without a number, which a rule has wait for the next report", 2}),
};

using SeedField = StoredField<IdSeedRecord>;

constexpr std::array id_seed_fields{
    SeedField::member<&IdSeedRecord::account>({"account", "TEXT PRIMARY KEY"}),
    SeedField::member<&IdSeedRecord::seed>({"seed", "INTEGER NOT NULL", Changes::freely,
                                            "of its hashes in used_ids; its reset adds 1"}),
};

}  // namespace

const TableLayout added_instruments_layout{"added_instruments", columns_of<added_instrument_fields>,
                                           "those that are not from the settings"};
const TableLayout added_accounts_layout{"added_accounts", columns_of<added_account_fields>};
const TableLayout snapshots_layout{"snapshots", columns_of<snapshot_fields>,
                                   "their rows are in snapshot_orders and its like"};
const TableLayout fix_sessions_layout{"fix_sessions", columns_of<fix_session_fields>};
const TableLayout id_seeds_layout{
    "id_seeds", columns_of<id_seed_fields>, "for each account that has had an order", {2}};

void pack(RowPacker& rows, const Listing& listing) {
    if (listing.kind == Listing::Kind::account) {
        pack_row<added_account_fields>(rows, Table::added_accounts, listing);
    } else {
        pack_row<added_instrument_fields>(rows, Table::added_instruments, listing);
    }
}

Listing read_listing(const Statement& row, Table table) {
    if (table == Table::added_instruments) {
        return read_row(added_instrument_fields, row);
    }
    Listing listing = read_row(added_account_fields, row);
    listing.kind = Listing::Kind::account;
    return listing;
}

void pack(RowPacker& rows, const Snapshot& snapshot) {
    pack_row<snapshot_fields>(rows, Table::snapshots, snapshot);
}

Snapshot read_snapshot(const Statement& row) {
    return read_row(snapshot_fields, row);
}

void pack(RowPacker& rows, const FixSessionRecord& session) {
    pack_row<fix_session_fields>(rows, Table::fix_sessions, session);
}

FixSessionRecord read_fix_session(const Statement& row) {
    return read_row(fix_session_fields, row);
}

void pack(RowPacker& rows, const IdSeedRecord& seed) {
    pack_row<id_seed_fields>(rows, Table::id_seeds, seed);
}

IdSeedRecord read_id_seed(const Statement& row) {
    return read_row(id_seed_fields, row);
}

}  // namespace jxtp
