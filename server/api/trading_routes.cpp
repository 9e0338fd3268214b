// Orders, trades, the ledger, positions and books.
#include <fmt/core.h>

#include <algorithm>

#include "protocol/jxtp/messages.hpp"
#include "protocol/jxtp/requests.hpp"
#include "server/api/routes.hpp"
#include "server/feeds/read_grid.hpp"
#include "server/monitor/filters.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

HistoryFilter read_filter(const ApiCall& call) {
    // "open" comes last, so that the others stand at their enumerators' places.
    constexpr std::array<Text, 5> status_names{"ACCEPTED", "FILLED", "CANCELLED", "REJECTED",
                                               "open"};
    const Page page = call.page();
    HistoryFilter filter{.after = page.after, .limit = page.limit};
    if (const std::optional<AccountId> account = holder_filter(call)) {
        filter.account = call.venue().account(*account).name;
    }
    if (const std::optional<InstrumentId> instrument = call.instrument_in(call.query)) {
        filter.instrument = call.venue().market(*instrument).instrument.symbol;
    }
    filter.order = order_filter(call);
    filter.currency =
        call.query.optional("currency", [](const Node& node) { return read_name(node); });
    if (const auto place = call.query.optional_choice<std::size_t>("status", status_names)) {
        filter.status = static_cast<OrderStatus>(*place % (status_names.size() - 1));
    }
    filter.is_held = call.query.optional("held", [](const Node& node) { return node.boolean(); });
    if (filter.is_held == true &&
        filter.status.value_or(OrderStatus::accepted) != OrderStatus::accepted) {
        call.query.find("status")->refuse_value("open, since only an open order is held");
    }
    filter.is_pending =
        call.query.optional("pending", [](const Node& node) { return node.boolean(); });
    return filter;
}

// `read` adds the next slice of the scan to the list.
HttpResponse history_response(const ApiCall& call, const auto& read) {
    return sliced_response(
        [&store = call.sequencer.store(), read, list = ListWriter(call.page()),
         scan = HistoryScan{read_filter(call)}]() mutable -> std::optional<HttpResponse> {
            if (const std::optional<Refusal> failure = read(store, scan, list)) {
                return refusal_response(*failure);
            }
            return scan.is_done ? std::optional(list.response()) : std::nullopt;
        });
}

HttpResponse book_response(const Market& market, std::int64_t depth = max_depth) {
    return json_response(json_object(
        [&](JsonWriter& json) { view_book(json, market, static_cast<std::size_t>(depth)); }));
}

// Best first.
std::vector<HouseOrder> read_side(const Node& body, Side side, const Instrument& instrument) {
    constexpr std::array<Text, 2> keys{"p", "v"};
    const Text name = side == Side::buy ? "bids" : "asks";
    if (std::ssize(body.tables(name)) > max_depth) {
        body.find(name)->refuse_value(fmt::format("a list of at most {} levels", max_depth));
    }
    const auto rank = [&](const HouseOrder& order) {
        return side == Side::buy ? -order.price.units : order.price.units;
    };
    std::vector<HouseOrder> orders;
    for (const Node& level : body.tables(name)) {
        level.allow_only(keys);
        const HouseOrder order{side, read_price(level.require("p", "a price"), instrument),
                               read_quantity(level.require("v", "a positive amount"), instrument)};
        orders.insert(std::ranges::upper_bound(orders, rank(order), {}, rank), order);
    }
    return orders;
}

HttpResponse get_orders(ApiCall& call) {
    static_cast<void>(call.account_in(call.query));  // the house's orders are not listed
    // A place takes a walk along its queue, so a whole list has none.
    const auto live = [&venue = call.venue(),
                       is_one = call.query.find("order") != nullptr](const OrderReport& order) {
        const std::optional<AccountId> account =
            is_one ? venue.find_account(order.account) : std::nullopt;
        return account ? venue.orders().find(*account, order.client_id.text) : nullptr;
    };
    return history_response(call, [live, &venue = call.venue()](
                                      const Store& store, HistoryScan& scan, ListWriter& list) {
        return store.read_orders(scan, [&](const OrderReport& order) {
            list.add(static_cast<std::int64_t>(order.id), [&](JsonWriter& json) {
                view_order(json, order);
                write_queue_place(json, venue, live(order));
            });
        });
    });
}

HttpResponse get_trades(ApiCall& call) {
    return history_response(call, [](const Store& store, HistoryScan& scan, ListWriter& list) {
        return store.read_trades(scan, [&](const TradeReport& trade) {
            list.add(static_cast<std::int64_t>(trade.id),
                     [&](JsonWriter& json) { view_trade(json, trade); });
        });
    });
}

HttpResponse get_ledger(ApiCall& call) {
    return history_response(call, [](const Store& store, HistoryScan& scan, ListWriter& list) {
        return store.read_ledger(scan, [&](const LedgerEntry& entry) {
            list.add(entry.id, [&](JsonWriter& json) { view_entry(json, entry); });
        });
    });
}

HttpResponse get_positions(ApiCall& call) {
    const std::optional<AccountId> only = holder_filter(call);
    const std::optional<InstrumentId> wanted = call.instrument_in(call.query);
    const Page page = call.page();
    std::vector<std::pair<PositionId, const Position*>> found;
    for (std::size_t index = only ? index_of(*only) : 1;
         index < (only ? index_of(*only) + 1 : call.venue().account_count()); ++index) {
        for (const auto& [instrument, position] :
             call.venue().positions(static_cast<AccountId>(index))) {
            const PositionId id = position.id.value_or(PositionId{});
            if (id > PositionId{page.after} && !position.is_blank() &&
                wanted.value_or(instrument) == instrument) {
                found.emplace_back(id, &position);
            }
        }
    }
    const auto end = found.begin() + std::min(page.limit, std::ssize(found));
    std::ranges::nth_element(found, end);
    found.erase(end, found.end());
    std::ranges::sort(found);
    const std::size_t count = found.size();
    return sliced_list(
        page, 0, count,
        [&venue = call.venue(), found = std::move(found)](ListWriter& list, std::size_t index) {
            list.add(static_cast<std::int64_t>(found[index].first),
                     [&](JsonWriter& json) { view_position(json, venue, *found[index].second); });
        });
}

HttpResponse get_book(ApiCall& call) {
    return book_response(call.market_in(call.query),
                         call.query.integer_or("depth", 1, max_depth, max_depth));
}

HttpResponse put_book(ApiCall& call) {
    constexpr std::array<Text, 2> keys{"bids", "asks"};
    const Market& market = call.market_in(call.query);
    const Instrument& instrument = market.instrument;
    call.body.allow_only(keys);
    if (call.body.children.empty()) {
        static_cast<void>(
            call.body.require("bids", R"(a list such as [{"p":1.13,"v":1000}], or [])"));
    }
    std::vector<HouseOrder> orders = read_side(call.body, Side::buy, instrument);
    const std::vector<HouseOrder> asks = read_side(call.body, Side::sell, instrument);
    if (!orders.empty() && !asks.empty() && orders.front().price >= asks.front().price) {
        return problem(400,
                       fmt::format("bids reach {} and asks {}; every bid must be below every ask",
                                   instrument.decimal(orders.front().price).to_string(),
                                   instrument.decimal(asks.front().price).to_string()),
                       "bids");
    }
    orders.insert(orders.end(), asks.begin(), asks.end());
    call.sequencer.control(HoldBook{instrument.id, std::move(orders)});
    return book_response(market);
}

HttpResponse delete_book(ApiCall& call) {
    const Market& market = call.market_in(call.query);
    call.sequencer.control(ReleaseBook{market.instrument.id});
    return book_response(market);
}

}  // namespace

ApiRoutes trading_routes() {
    return {
        {"GET", "/api/orders", get_orders,
         "account instrument order status held pending after limit"},
        {"GET", "/api/trades", get_trades, "account instrument order after limit"},
        {"GET", "/api/ledger", get_ledger, "account currency instrument after limit"},
        {"GET", "/api/positions", get_positions, "account instrument after limit"},
        {"GET", "/api/book", get_book, "instrument depth"},
        {"PUT", "/api/book", put_book, "instrument"},
        {"DELETE", "/api/book", delete_book, "instrument"},
    };
}

}  // namespace jxtp
