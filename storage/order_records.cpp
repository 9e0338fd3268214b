// The columns of orders, their aliases and their trades.
#include <fmt/core.h>

#include "matching/values/text.hpp"
#include "storage/fields.hpp"
#include "storage/order_extras.hpp"
#include "storage/records.hpp"

namespace jxtp {
namespace {

using enum Changes;

constexpr std::string_view day_mode = "DAY";

std::string_view mode_text(const OrderRecord& order) {
    return order.is_day ? day_mode : name_of(order.mode);
}

void read_mode(const Cell& cell, OrderRecord& order) {
    const std::string_view mode = cell.text();
    order.is_day = mode == day_mode;
    order.mode = order.is_day ? Mode::gtd : or_damaged(mode_named(mode), mode, "a mode");
}

std::optional<std::string_view> reason_text(const OrderRecord& order) {
    if (order.rejection_code) {
        return order.rejection_reason;
    }
    return order.cancel_reason ? std::optional(name_of(*order.cancel_reason)) : std::nullopt;
}

void read_reason(const Cell& cell, OrderRecord& order) {
    if (order.status == OrderStatus::rejected) {
        order.rejection_reason = cell.text();
    } else if (!cell.is_null()) {
        order.cancel_reason = or_damaged(cancel_reason_named(cell.text()), cell.text(), "a reason");
    }
}

// A fill leaves out the size if it takes all that is left, and the price if it is the order's.
std::string script_text(std::span<const Step> steps, const Instrument& instrument) {
    std::string text;
    for (const Step& step : steps) {
        text += fmt::format("{}{} ", text.empty() ? "" : ", ", step.due.time_since_epoch().count());
        if (step.cancels) {
            text += name_of(*step.cancels);
            continue;
        }
        text += step.quantity ? instrument.decimal(*step.quantity).to_string() : "";
        text += '@';
        text += step.price ? instrument.decimal(*step.price).to_string() : "";
    }
    return text;
}

StepRecord step_from(std::string_view text) {
    const std::string_view due = text.substr(0, text.find(' '));
    const std::string_view action = trimmed(text.substr(due.size()));
    StepRecord step{
        Expiration(std::chrono::milliseconds(or_damaged(parse_integer(due), text, "a step")))};
    const std::size_t at = action.find('@');
    if (at == std::string_view::npos) {
        step.cancels = or_damaged(cancel_reason_named(action), text, "a step");
        return step;
    }
    if (at > 0) {
        step.size = decimal_from(action.substr(0, at));
    }
    if (at + 1 < action.size()) {
        step.price = decimal_from(action.substr(at + 1));
    }
    return step;
}

void read_pending(const Cell& cell, OrderRecord& order) {
    if (!cell.is_null()) {
        order.pending = or_damaged(enumerator_named<RequestKind>(cell.text(), request_kind_names),
                                   cell.text(), "a request");
    }
}

void read_revised(const Cell& cell, TradeRecord& trade) {
    if (!cell.is_null()) {
        trade.revises = or_damaged(TradeLeg::parse(cell.text()), cell.text(), "a trade's id");
    }
}

using OrderField = StoredField<OrderRecord>;

template <auto member>
constexpr OrderField instruction(Column column) {
    return OrderField::member<&OrderRecord::instructions, member>(column);
}

constexpr std::array order_fields{
    OrderField::member<&OrderRecord::id>({"id", "INTEGER PRIMARY KEY"}),
    OrderField::member<&OrderRecord::account>({"account", "TEXT NOT NULL"}),
    OrderField::member<&OrderRecord::client_id, &ClientId::text>(
        {"client_id", "TEXT NOT NULL", never, "`order` on the wire"}),
    OrderField::member<&OrderRecord::client_id, &ClientId::is_number>(
        {"client_id_is_number", "INTEGER NOT NULL"}),
    OrderField::member<&OrderRecord::instrument>({"instrument", "TEXT NOT NULL"}),
    OrderField::computed(
        {"mode", "TEXT NOT NULL", with_terms, "DAY is GTD until the end of a day"},
        [](const OrderRecord& order) { return mode_text(order); }, read_mode),
    OrderField::member<&OrderRecord::expiration>(
        {"expiration", "INTEGER", with_terms, "epoch milliseconds"}),
    OrderField::member<&OrderRecord::created>({"created_ns", "INTEGER NOT NULL"}),
    OrderField::member<&OrderRecord::price>(
        {"price", "TEXT", with_terms, "null for a market order"}),
    OrderField::member<&OrderRecord::amount>({"amount", "TEXT NOT NULL", freely, "negative sells"}),
    OrderField::member<&OrderRecord::filled>({"filled", "TEXT NOT NULL", freely}),
    OrderField::member<&OrderRecord::filled_value>(
        {"filled_value", "TEXT NOT NULL", freely, "price times size of all fills"}),
    OrderField::member<&OrderRecord::status>(
        {"status", "TEXT NOT NULL", freely,
         "ACCEPTED while open, then FILLED, CANCELLED or REJECTED"}),
    OrderField::computed(
        {"reason", "TEXT", freely}, [](const OrderRecord& order) { return reason_text(order); },
        read_reason),
    OrderField::member<&OrderRecord::rejection_code>(
        {"code", "INTEGER", freely, "of a rejection by the desk"}),
    OrderField::member<&OrderRecord::is_held>(
        {"held", "INTEGER NOT NULL", freely, "whether a rule kept it out of the book"}),
    OrderField::member<&OrderRecord::script>(
        {"script", "TEXT", freely, "steps to come: 'epoch_ms size@price, epoch_ms cancel_reason'"}),
    OrderField::member<&OrderRecord::priority>(
        {"priority", "INTEGER NOT NULL", freely, "lower is further ahead at the same price"}),
    OrderField::member<&OrderRecord::updated>({"updated_ns", "INTEGER NOT NULL", freely}),
    OrderField::member<&OrderRecord::session>(
        {"fix_session", "INTEGER", with_terms, "fix_sessions.id, if it came over FIX"}),
    OrderField::member<&OrderRecord::alias>(
        {"alias", "TEXT", with_terms, "the ClOrdID of its latest replacement or cancel"}),
    OrderField::member<&OrderRecord::echo>(
        {"echo", "TEXT", with_terms, "FIX fields that its reports repeat"}),
    instruction<&PlainInstructions::stop_price>({attribute::stop_price.name, "TEXT", with_terms}),
    instruction<&PlainInstructions::display>({attribute::display_amount.name, "TEXT", with_terms}),
    instruction<&PlainInstructions::minimum>({attribute::min_amount.name, "TEXT", with_terms}),
    instruction<&PlainInstructions::is_post_only>(
        {attribute::post_only.name, "INTEGER", with_terms, "these flags are 1 or null"}),
    OrderField::member<&OrderRecord::is_waiting>(
        {"waiting", "INTEGER", freely, "a stop that has not been triggered"}),
    OrderField::member<&OrderRecord::hidden>(
        {"hidden", "TEXT", freely, "what an open iceberg does not show"}),
    OrderField::member<&OrderRecord::is_tethered>({"cancel_on_disconnect", "INTEGER", freely}),
    OrderField::computed(
        {"pending", "TEXT", with_terms, "order, cancel or amend, while that awaits its answer", 2},
        [](const OrderRecord& order) {
            return order.pending ? request_kind_names.at(index_of(*order.pending))
                                 : std::string_view();
        },
        read_pending),
    OrderField::member<&OrderRecord::extras>(
        {"extras", "TEXT", with_terms, "what few orders have, as key=value or key#length=value",
         2}),
    OrderField::computed(
        {attribute::auction.name, "TEXT", with_terms,
         "open or close, if it is for that auction alone", 2},
        [](const OrderRecord& order) {
            const OnlyAuction& kind = order.instructions.auction;
            return kind ? only_auction_names.at(index_of(*kind)) : std::string_view();
        },
        [](const Cell& cell, OrderRecord& order) {
            order.instructions.auction =
                enumerator_named<AuctionKind>(cell.text(), only_auction_names);
        }),
};

using AliasField = StoredField<AliasRecord>;

constexpr std::array alias_fields{
    AliasField::member<&AliasRecord::account>({"account", "TEXT NOT NULL"}),
    AliasField::member<&AliasRecord::alias>({"alias", "TEXT NOT NULL"}),
    AliasField::member<&AliasRecord::order>({"order_id", "INTEGER NOT NULL"}),
    AliasField::member<&AliasRecord::place>(
        {"place", "INTEGER NOT NULL", never, "among the order's aliases, from 1"}),
};

using TradeField = StoredField<TradeRecord>;

constexpr std::array trade_fields{
    TradeField::member<&TradeRecord::id>({"id", "INTEGER PRIMARY KEY"}),
    TradeField::member<&TradeRecord::account>({"account", "TEXT NOT NULL"}),
    TradeField::member<&TradeRecord::order_id>(
        {"order_id", "INTEGER", never, "orders.id; null for the house"}),
    TradeField::member<&TradeRecord::order, &ClientId::text>({"client_id", "TEXT"}),
    TradeField::member<&TradeRecord::order, &ClientId::is_number>(
        {"client_id_is_number", "INTEGER NOT NULL"}),
    TradeField::member<&TradeRecord::instrument>({"instrument", "TEXT NOT NULL"}),
    TradeField::member<&TradeRecord::amount>({"amount", "TEXT NOT NULL"}),
    TradeField::member<&TradeRecord::price>({"price", "TEXT NOT NULL"}),
    TradeField::into<&TradeRecord::legs>(
        {"fills", "TEXT", never, "the legs of an IOC or FOK trade: 'size@price size@price'"},
        [](const TradeRecord& trade) { return trade.fills; }),
    TradeField::member<&TradeRecord::time>({"time_ns", "INTEGER NOT NULL"}),
    TradeField::computed(
        {"revises", "TEXT", never,
         "the trade that it takes back or makes again; 7.2 is a second leg, and 0 unknown", 2},
        [](const TradeRecord& trade) {
            return trade.revises ? std::optional(trade.revises->to_string()) : std::nullopt;
        },
        read_revised),
    TradeField::computed(
        {"liquidity", "TEXT", never, "maker or taker; null if it is from version 1", 2},
        [](const TradeRecord& trade) {
            return trade.liquidity ? liquidity_names.at(index_of(*trade.liquidity))
                                   : std::string_view();
        },
        [](const Cell& cell, TradeRecord& trade) {
            trade.liquidity = enumerator_named<Liquidity>(cell.text(), liquidity_names);
        }),
    TradeField::member<&TradeRecord::fee>({"fee", "TEXT", never, "null for none", 2}),
    TradeField::into<&TradeRecord::fees_of_legs>(
        {"fees_of_fills", "TEXT", never, "of each of several legs", 2},
        [](const TradeRecord& trade) { return trade.fees_of_fills; }),
};

}  // namespace

const TableLayout orders_layout{"orders", columns_of<order_fields>};
const TableLayout aliases_layout{"aliases", columns_of<alias_fields>,
                                 "the ClOrdIDs of all replacements and cancels"};
const TableLayout trades_layout{"trades", columns_of<trade_fields>};

void pack(RowPacker& rows, const OrderState& order, Changes least) {
    const std::string script =
        order.steps.empty() ? "" : script_text(order.steps, *order.instrument);
    const bool has_extras = order.follows_matrices || order.pending != nullptr ||
                            order.notes != nullptr || order.costs != nullptr || order.wakes ||
                            order.renewal;
    const std::string extras = has_extras && least != freely ? extras_text(order) : "";
    OrderRecord record{report(order), std::nullopt, order.is_tethered, script, extras};
    if (order.is_open() && order.instructions.display) {
        record.hidden = order.instrument->decimal(order.hidden);
    }
    switch (least) {
        case never: pack_row<order_fields>(rows, Table::orders, record); break;
        case with_terms: pack_row<order_fields, with_terms>(rows, Table::orders, record); break;
        case freely: pack_row<order_fields, freely>(rows, Table::orders, record); break;
    }
}

OrderRecord read_order(const Statement& row) {
    OrderRecord order = read_row(order_fields, row);
    read_extras(order.extras, order);
    if (order.status == OrderStatus::accepted) {
        order.left =
            or_damaged(order.amount.minus(order.filled), order.filled.to_string(), "an amount");
    }
    return order;
}

std::vector<StepRecord> steps_of(const OrderRecord& order) {
    std::vector<StepRecord> steps;
    for (const std::string_view step : split(order.script, ',')) {
        steps.push_back(step_from(step));
    }
    return steps;
}

void pack(RowPacker& rows, const AliasRecord& alias) {
    pack_row<alias_fields>(rows, Table::aliases, alias);
}

AliasRecord read_alias(const Statement& row) {
    return read_row(alias_fields, row);
}

void pack(RowPacker& rows, const TradeRecord& trade) {
    pack_row<trade_fields>(rows, Table::trades, trade);
}

TradeRecord read_trade(const Statement& row) {
    TradeRecord trade = read_row(trade_fields, row);
    trade.fills = trade.legs;
    trade.fees_of_fills = trade.fees_of_legs;
    return trade;
}

}  // namespace jxtp
