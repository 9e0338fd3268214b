#include "storage/schema.hpp"

#include <fmt/core.h>

#include "matching/venue.hpp"

namespace jxtp {
namespace {

// Decimals are text: exact, and independent of any tick or lot. The comments show in `.schema`.
constexpr std::string_view tables = R"sql(
CREATE TABLE exchange (
    identity INTEGER NOT NULL,   -- random; ties a journal to this database
    opened_ns INTEGER NOT NULL,  -- when the simulated market began
    batch INTEGER NOT NULL,      -- the last journal batch that these tables hold
    seed INTEGER,                -- of the simulated markets, at its first start
    journal_is_synced INTEGER    -- whether the last run was under --sync full
);
CREATE TABLE orders (
    id INTEGER PRIMARY KEY,
    account TEXT NOT NULL,
    client_id TEXT NOT NULL,     -- `order` on the wire
    client_id_is_number INTEGER NOT NULL,
    instrument TEXT NOT NULL,
    mode TEXT NOT NULL,          -- DAY is GTD until the end of a day
    expiration INTEGER,          -- epoch milliseconds
    created_ns INTEGER NOT NULL,
    price TEXT,                  -- null for a market order
    amount TEXT NOT NULL,        -- negative sells
    filled TEXT NOT NULL,
    filled_value TEXT NOT NULL,  -- price times size of all fills
    status TEXT NOT NULL,        -- ACCEPTED while open, then FILLED, CANCELLED or REJECTED
    reason TEXT,
    code INTEGER,                -- of a rejection by the desk
    held INTEGER NOT NULL,       -- whether a rule kept it out of the book
    script TEXT,                 -- steps to come: 'epoch_ms size@price, epoch_ms cancel_reason'
    priority INTEGER NOT NULL,   -- lower is further ahead at the same price
    updated_ns INTEGER NOT NULL,
    fix_session INTEGER,         -- fix_sessions.id, if it came over FIX
    alias TEXT,                  -- the ClOrdID of its latest replacement or cancel
    echo TEXT,                   -- FIX fields that its reports repeat
    stop_price TEXT,
    display_amount TEXT,
    min_amount TEXT,
    post_only INTEGER,           -- these flags are 1 or null
    waiting INTEGER,             -- a stop that has not been triggered
    hidden TEXT,                 -- what an open iceberg does not show
    cancel_on_disconnect INTEGER
);
CREATE TABLE aliases (           -- the ClOrdIDs of all replacements and cancels
    account TEXT NOT NULL,
    alias TEXT NOT NULL,
    order_id INTEGER NOT NULL,
    place INTEGER NOT NULL       -- among the order's aliases, from 1
);
CREATE INDEX aliases_by_name ON aliases (account, alias);
CREATE INDEX aliases_by_order ON aliases (order_id);
CREATE INDEX orders_by_client_id ON orders (account, client_id);
CREATE INDEX open_orders ON orders (priority) WHERE status = 'ACCEPTED';
CREATE TABLE trades (
    id INTEGER PRIMARY KEY,
    account TEXT NOT NULL,
    order_id INTEGER,            -- orders.id; null for the house
    client_id TEXT,
    client_id_is_number INTEGER NOT NULL,
    instrument TEXT NOT NULL,
    amount TEXT NOT NULL,
    price TEXT NOT NULL,
    fills TEXT,                  -- the legs of an IOC or FOK trade: 'size@price size@price'
    time_ns INTEGER NOT NULL
);
CREATE INDEX trades_by_account ON trades (account);
CREATE TABLE positions (
    id INTEGER PRIMARY KEY,
    account TEXT NOT NULL,
    instrument TEXT NOT NULL,
    amount TEXT NOT NULL,
    price TEXT NOT NULL,         -- average cost, rounded as on the wire
    realized TEXT NOT NULL,      -- cash + cost, rounded as on the wire
    cost TEXT NOT NULL,
    cash TEXT NOT NULL
);
CREATE TABLE markets (
    instrument TEXT PRIMARY KEY,
    last_price TEXT,
    ticked_up INTEGER NOT NULL,  -- whether last_price is above the different price before it
    halted INTEGER NOT NULL,
    held INTEGER NOT NULL,
    walk_began INTEGER,          -- epoch milliseconds; null: at exchange.opened_ns
    walk_price TEXT,             -- if any_instrument listed it: the price of its first order
    book TEXT,                   -- the house's orders while halted or held: 'amount@price#id ...'
    last_size TEXT,
    waiting TEXT,                -- the house's orders that will trade when the market opens or resumes
    places TEXT                  -- 'priority#id ...' of the house's orders that are not last in their queues
);
CREATE TABLE counters (          -- one row: the last value of each that was used
    id INTEGER PRIMARY KEY,
    order_id INTEGER NOT NULL,
    trade_id INTEGER NOT NULL,
    position_id INTEGER NOT NULL,
    priority INTEGER NOT NULL,
    client_id INTEGER NOT NULL,
    time_ns INTEGER NOT NULL,    -- of the last change
    clock_ns INTEGER             -- how far the clock may have come; null if it shows the real time
);
CREATE TABLE added_instruments ( -- those that are not from the settings
    symbol TEXT PRIMARY KEY,
    definition TEXT NOT NULL,    -- JSON, with the keys of the settings file
    automatic INTEGER NOT NULL   -- whether any_instrument listed it
);
CREATE TABLE added_accounts (
    name TEXT PRIMARY KEY,
    definition TEXT NOT NULL     -- includes the secret
);
CREATE TABLE snapshots (         -- their rows are in snapshot_orders and its like
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    account TEXT,                -- null for the whole market
    time_ns INTEGER NOT NULL
);
CREATE TABLE fix_sessions (
    id INTEGER PRIMARY KEY,
    begin_string TEXT NOT NULL,
    our_id TEXT NOT NULL,        -- the server's CompID
    their_id TEXT NOT NULL,
    application TEXT NOT NULL,   -- the version of its application messages
    next_in INTEGER NOT NULL,
    next_out INTEGER NOT NULL,
    executions INTEGER NOT NULL, -- ExecIDs given out that are no trade's
    began_ns INTEGER NOT NULL,   -- the real time at which its numbers last started from 1
    sub_ids TEXT                 -- its SubIDs and LocationIDs, as FIX fields; null if not known
);
CREATE TABLE fix_messages (      -- what a ResendRequest brings again
    id INTEGER PRIMARY KEY,      -- fix_sessions.id times 10^10, plus MsgSeqNum
    type TEXT NOT NULL,
    time INTEGER NOT NULL,       -- SendingTime, in epoch milliseconds
    fields TEXT NOT NULL         -- without the header that each sending adds
);
)sql";

// Each match has a trade without legs, on the maker's side at least.
constexpr std::string_view to_version_2 = R"sql(
ALTER TABLE markets ADD last_size TEXT;
ALTER TABLE markets ADD waiting TEXT;
ALTER TABLE markets ADD places TEXT;
ALTER TABLE snapshot_markets ADD last_size TEXT;
ALTER TABLE snapshot_markets ADD waiting TEXT;
ALTER TABLE snapshot_markets ADD places TEXT;
ALTER TABLE fix_sessions ADD sub_ids TEXT;
ALTER TABLE exchange ADD seed INTEGER;
ALTER TABLE exchange ADD journal_is_synced INTEGER;
UPDATE markets SET last_size = ltrim(last.amount, '-') FROM (
    SELECT instrument, amount, max(id) FROM trades JOIN markets USING (instrument)
    WHERE fills IS NULL AND price = last_price GROUP BY instrument
) AS last WHERE last.instrument = markets.instrument;
UPDATE snapshot_markets SET last_size = ltrim(last.amount, '-') FROM (
    SELECT snapshot, instrument, amount, max(id)
    FROM snapshot_trades JOIN snapshot_markets USING (snapshot, instrument)
    WHERE fills IS NULL AND price = last_price GROUP BY snapshot, instrument
) AS last WHERE (last.snapshot, last.instrument) =
    (snapshot_markets.snapshot, snapshot_markets.instrument);
)sql";

}  // namespace

const std::array<std::string_view, schema_version - 1> migrations{to_version_2};

void create_tables(Database& database, Timestamp now) {
    const std::int64_t now_ns = now.time_since_epoch().count();
    database.execute(std::string(tables));
    for (const Table table : snapshot_tables) {
        database.execute(fmt::format(
            "CREATE TABLE snapshot_{0} AS SELECT CAST(0 AS INT) AS snapshot, * FROM {0};"
            "CREATE INDEX {0}_by_snapshot ON snapshot_{0} (snapshot)",
            table_layouts.at(index_of(table)).name));
    }
    database.execute(
        fmt::format("INSERT INTO exchange VALUES (0, {0}, 0, NULL, 0);"
                    "INSERT INTO counters VALUES (1, 0, 0, 0, 0, {1}, {0}, NULL);"
                    "PRAGMA application_id = {2}; PRAGMA user_version = {3}",
                    now_ns, Counters{}.client_id, application_id, schema_version));
}

TableLayout layout_in(Database& database, Table table) {
    TableLayout layout = table_layouts.at(index_of(table));
    if (!layout.new_in_version_2.empty() && database.integer("PRAGMA user_version") < 2) {
        const std::size_t first_new = layout.columns.find(layout.new_in_version_2);
        layout.columns = layout.columns.substr(0, layout.columns.rfind(',', first_new));
    }
    return layout;
}

std::string select_from(Table table) {
    const TableLayout& layout = table_layouts.at(index_of(table));
    return fmt::format("SELECT {} FROM {} ", layout.columns, layout.name);
}

}  // namespace jxtp
