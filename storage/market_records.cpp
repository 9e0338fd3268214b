// The columns of positions, markets and counters, which are written once a batch, and of candles.
#include <fmt/core.h>

#include "matching/values/text.hpp"
#include "storage/fields.hpp"
#include "storage/market_texts.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

using PositionField = StoredField<Position, PositionRecord>;

constexpr std::array position_fields{
    PositionField::into<&PositionRecord::id>(
        {"id", "INTEGER PRIMARY KEY"},
        [](const Position& held) { return held.id.value_or(PositionId{}); }),
    PositionField::into<&PositionRecord::account>(
        {"account", "TEXT NOT NULL"},
        [](const Position& held) -> std::string_view { return held.account->name; }),
    PositionField::into<&PositionRecord::instrument>(
        {"instrument", "TEXT NOT NULL"},
        [](const Position& held) -> std::string_view { return held.instrument->symbol; }),
    PositionField::into<&PositionRecord::amount>(
        {"amount", "TEXT NOT NULL", Changes::freely},
        [](const Position& held) { return held.instrument->decimal(held.amount); }),
    PositionField::into<&PositionRecord::price>(
        {"price", "TEXT NOT NULL", Changes::freely, "average cost, rounded as on the wire"},
        [](const Position& held) { return held.average_price(); }),
    PositionField::into<&PositionRecord::realized>(
        {"realized", "TEXT NOT NULL", Changes::freely, "cash + cost, rounded as on the wire"},
        [](const Position& held) {
            return held.realized().to_string(held.instrument->profit_decimals());
        }),
    PositionField::into<&PositionRecord::cost>({"cost", "TEXT NOT NULL", Changes::freely},
                                               [](const Position& held) { return held.cost; }),
    PositionField::into<&PositionRecord::cash>({"cash", "TEXT NOT NULL", Changes::freely},
                                               [](const Position& held) { return held.cash; }),
    PositionField::into<&PositionRecord::currency>(
        {"currency", "TEXT", Changes::freely, "", 2},
        [](const Position& held) -> std::string_view { return held.instrument->currency; }),
    PositionField::into<&PositionRecord::multiplier>(
        {"multiplier", "TEXT", Changes::freely, "null for 1; realized has it, cost and cash do not",
         2},
        [](const Position& held) {
            return held.instrument->has_multiplier() ? std::optional(held.instrument->multiplier)
                                                     : std::nullopt;
        }),
    PositionField::into<&PositionRecord::is_margined>(
        {"margined", "INTEGER", Changes::freely, "null unless its account is funded", 2},
        [](const Position& held) {
            return held.account->is_funded ? std::optional(held.instrument->margin.has_value())
                                           : std::nullopt;
        }),
};

std::string house_orders_text(std::span<const HouseOrder> orders, const Instrument& instrument) {
    std::string text;
    for (const HouseOrder& order : orders) {
        text += fmt::format("{}{}@{}#{}", text.empty() ? "" : " ",
                            instrument.decimal(signed_by(order.side, order.quantity)).to_string(),
                            instrument.decimal(order.price).to_string(),
                            static_cast<std::int64_t>(order.id));
    }
    return text;
}

// Version 1 has no ids, so there they count from 1.
std::vector<HouseOrderRecord> house_orders_from(std::string_view text) {
    std::vector<HouseOrderRecord> orders;
    for (const std::string_view order : split(text, ' ')) {
        const std::size_t at = order.find('@');
        const std::size_t mark = order.find('#');
        const std::optional<std::int64_t> id = mark == std::string_view::npos
                                                   ? std::ssize(orders) + 1
                                                   : parse_integer(order.substr(mark + 1));
        orders.push_back({OrderId{or_damaged(id, order, "an order")},
                          decimal_from(order.substr(0, at)),
                          decimal_from(order.substr(0, mark).substr(at + 1))});
    }
    return orders;
}

std::optional<std::string> frozen_book_text(const Market& market) {
    return market.state.is_frozen()
               ? std::optional(house_orders_text(market.house.all(), market.instrument))
               : std::nullopt;
}

using MarketField = StoredField<Market, MarketRecord>;

template <auto member>
constexpr MarketField market_state(Column column) {
    return MarketField::into<&MarketRecord::state, member>(
        column, [](const Market& market) { return market.state.*member; });
}

template <auto... path>
constexpr MarketField market_list(std::string_view name, std::string_view comment) {
    return MarketField::computed(
        {name, "TEXT", Changes::freely, comment, 2},
        [](const Market& market) { return text_of((market.*....*path)); },
        [](const Cell& cell, MarketRecord& market) {
            read_text(cell.text(), (market.*....*path));
        });
}

constexpr std::array market_fields{
    MarketField::into<&MarketRecord::instrument>(
        {"instrument", "TEXT PRIMARY KEY"},
        [](const Market& market) -> std::string_view { return market.instrument.symbol; }),
    MarketField::into<&MarketRecord::last_price>(
        {"last_price", "TEXT", Changes::freely},
        [](const Market& market) { return market.last_price; }),
    MarketField::into<&MarketRecord::has_ticked_up>(
        {"ticked_up", "INTEGER NOT NULL", Changes::freely,
         "whether last_price is above the different price before it"},
        [](const Market& market) { return market.has_ticked_up; }),
    MarketField::computed(
        {"halted", "INTEGER NOT NULL", Changes::freely},
        [](const Market& market) { return market.state.is_halted(); },
        [](const Cell& cell, MarketRecord& market) {
            market.state.phase = cell.integer() != 0 ? Phase::halted : Phase::open;
        }),
    market_state<&MarketState::is_book_held>({"held", "INTEGER NOT NULL", Changes::freely}),
    market_state<&MarketState::walk_began>({"walk_began", "INTEGER", Changes::freely,
                                            "epoch milliseconds; null: at exchange.opened_ns"}),
    market_state<&MarketState::walk_price>(
        {"walk_price", "TEXT", Changes::freely,
         "if any_instrument listed it: the price of its first order"}),
    MarketField::computed(
        {"book", "TEXT", Changes::freely,
         "the house's orders while halted or held: 'amount@price#id ...'"},
        [](const Market& market) { return frozen_book_text(market); },
        [](const Cell& cell, MarketRecord& market) {
            market.book = house_orders_from(cell.text());
        }),
    MarketField::into<&MarketRecord::last_size>(
        {"last_size", "TEXT", Changes::freely, "", 2},
        [](const Market& market) { return market.last_size; }),
    MarketField::computed(
        {"waiting", "TEXT", Changes::freely,
         "the house's orders that will trade when the market opens or resumes", 2},
        [](const Market& market) {
            return house_orders_text(market.waiting_house_orders, market.instrument);
        },
        [](const Cell& cell, MarketRecord& market) {
            market.waiting = house_orders_from(cell.text());
        }),
    MarketField::computed(
        {"places", "TEXT", Changes::freely,
         "'id,priority,price,size ...' of the house's orders that are ahead of a client's", 2},
        [](const Market& market) { return text_of(market.house_places()); },
        [](const Cell& cell, MarketRecord& market) { read_text(cell.text(), market.places); }),
    market_list<&MarketFacts::taken>("taken",
                                     "'id,size ...' that clients have taken of a recorded book"),
    market_list<&MarketFacts::unseen>(
        "unseen", "'is_ask,price,priority,size ...' that has left its view; priority -1 was taken"),
    market_list<&MarketFacts::recent_prices>(
        "recent_prices", "'is_high,price,until_ms ...' for its circuit breaker"),
    market_list<&MarketFacts::state, &MarketState::shocks>(
        "shocks", "'begins_ms,over_ms,recover_ms,ticks,widening,spread,liquidity ... id,size ...'"),
    market_list<&MarketFacts::state, &MarketState::auction>("auction",
                                                            "'kind,ends_ms' until it uncrosses"),
    market_list<&MarketFacts::candles>(
        "candles", "'start_ms,trades,open,high,low,close,volume ...' of those still open"),
    MarketField::into<&MarketRecord::grid>(
        {"grid", "TEXT", Changes::freely,
         "'tick,lot', in whose last decimals places, taken, unseen, recent_prices and shocks count",
         2},
        [](const Market& market) { return grid_text(market.instrument); }),
};

using CandleField = StoredField<CandleRecord>;

constexpr std::array candle_fields{
    CandleField::member<&CandleRecord::instrument>({"instrument", "TEXT NOT NULL"}),
    CandleField::member<&CandleRecord::seconds>(
        {"seconds", "INTEGER NOT NULL", Changes::never, "1, 60 or 3600"}),
    CandleField::member<&CandleRecord::start>(
        {"start", "INTEGER NOT NULL", Changes::never, "epoch milliseconds"}),
    CandleField::member<&CandleRecord::open>({"open", "TEXT NOT NULL"}),
    CandleField::member<&CandleRecord::high>({"high", "TEXT NOT NULL"}),
    CandleField::member<&CandleRecord::low>({"low", "TEXT NOT NULL"}),
    CandleField::member<&CandleRecord::close>({"close", "TEXT NOT NULL"}),
    CandleField::member<&CandleRecord::volume>({"volume", "TEXT NOT NULL"}),
    CandleField::member<&CandleRecord::trades>({"trades", "INTEGER NOT NULL"}),
};

using CountersField = StoredField<CountersRecord>;

template <auto member>
constexpr CountersField counter(std::string_view name) {
    return CountersField::member<&CountersRecord::counters, member>(
        {name, "INTEGER NOT NULL", Changes::freely});
}

constexpr std::array counters_fields{
    CountersField::computed({"id", "INTEGER PRIMARY KEY"}, [](const CountersRecord&) { return 1; }),
    counter<&Counters::order>("order_id"),
    counter<&Counters::trade>("trade_id"),
    counter<&Counters::position>("position_id"),
    counter<&Counters::priority>("priority"),
    counter<&Counters::client_id>("client_id"),
    CountersField::member<&CountersRecord::time>(
        {"time_ns", "INTEGER NOT NULL", Changes::freely, "of the last change"}),
    CountersField::member<&CountersRecord::clock>(
        {"clock_ns", "INTEGER", Changes::freely,
         "how far the clock may have come; null if it shows the real time"}),
    CountersField::member<&CountersRecord::counters, &Counters::plan>(
        {"plan_id", "INTEGER", Changes::freely, "", 2}),
    CountersField::member<&CountersRecord::counters, &Counters::cash_account>(
        {"balance_id", "INTEGER", Changes::freely, "", 2}),
    CountersField::member<&CountersRecord::counters, &Counters::ledger_entry>(
        {"ledger_id", "INTEGER", Changes::freely, "", 2}),
    CountersField::member<&CountersRecord::counters, &Counters::markets_began>(
        {"markets_began", "INTEGER", Changes::freely,
         "epoch milliseconds, from which events count; null: exchange.opened_ns", 2}),
};

}  // namespace

const TableLayout positions_layout{"positions", columns_of<position_fields>};
const TableLayout markets_layout{"markets", columns_of<market_fields>};
const TableLayout candles_layout{
    "candles", columns_of<candle_fields>, "those that a later trade has closed", {2}};
const TableLayout counters_layout{"counters", columns_of<counters_fields>,
                                  "one row: the last value of each that was used"};

void pack(RowPacker& rows, const Position& position) {
    pack_row<position_fields>(rows, Table::positions, position);
}

PositionRecord read_position(const Statement& row) {
    return read_row(position_fields, row);
}

void pack(RowPacker& rows, const Market& market) {
    pack_row<market_fields>(rows, Table::markets, market);
}

MarketRecord read_market(const Statement& row) {
    return read_row(market_fields, row);
}

void pack(RowPacker& rows, const CandleRecord& candle) {
    pack_row<candle_fields>(rows, Table::candles, candle);
}

CandleRecord read_candle(const Statement& row) {
    return read_row(candle_fields, row);
}

void pack(RowPacker& rows, const CountersRecord& record) {
    pack_row<counters_fields>(rows, Table::counters, record);
}

CountersRecord read_counters(const Statement& row) {
    return read_row(counters_fields, row);
}

}  // namespace jxtp
