#include "server/jxtp/queries.hpp"

#include <deque>

#include "matching/balances.hpp"
#include "matching/checks.hpp"

namespace jxtp {
namespace {

constexpr std::size_t rows_per_slice = 2000;

void show(JxtpConnection& client, Body body) {
    client.reply({body.text});
}

// The answer to /trades, /ledger or /candles. Its count goes first, so all of its rows are read
// before any is sent.
template <typename Scan>
class StoredListing {
public:
    using Rows = std::deque<std::pair<std::string, Timestamp>>;
    using Reader = std::function<std::optional<Refusal>(Scan&, Rows&)>;

    StoredListing(Scan scan, Reader read_slice)
        : scan_(std::move(scan)), read_slice_(std::move(read_slice)) {}

    Rest answer_slice(Encoder& encoder, JxtpConnection& client) {
        if (!is_read_) {
            if (const std::optional<Refusal> problem = read_slice_(scan_, rows_)) {
                client.orders().note_refusal(*problem);
                client.reply(encoder.reject(*problem));
                return Rest::none;
            }
            if (!scan_.is_done) {
                return scan_.is_waiting ? Rest::not_yet : Rest::more;
            }
            is_read_ = true;
            show(client, encoder.ok(rows_.size()));
        }
        for (std::size_t left = std::min(rows_.size(), rows_per_slice); left > 0; --left) {
            client.reply({rows_.front().first}, rows_.front().second);
            rows_.pop_front();
        }
        return rows_.empty() ? Rest::none : Rest::more;
    }

private:
    Scan scan_;
    Reader read_slice_;
    Rows rows_;
    bool is_read_ = false;
};

}  // namespace

Queries::Problem Queries::answer(PortfolioQuery query, JxtpConnection& client) {
    std::vector<const Position*> held;
    for (const auto& [instrument, position] : venue_.positions(query.account)) {
        if (!position.amount.is_zero()) {
            held.push_back(&position);
        }
    }
    show(client, encoder_.ok(held.size()));
    for (const Position* position : held) {
        show(client, encoder_.valued_position(*position, venue_.market(position->instrument->id)));
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(AccountQuery query, JxtpConnection& client) {
    show(client, encoder_.account(venue_, query.account));
    return std::nullopt;
}

Queries::Problem Queries::answer(BalancesQuery query, JxtpConnection& client) {
    std::vector<std::string> rows;
    for_each_balance(venue_, query.account, [&](std::string_view currency, const Balance& balance) {
        rows.emplace_back(encoder_.balance(currency, balance).text);
    });
    show(client, encoder_.ok(rows.size()));
    for (const std::string& row : rows) {
        client.reply({row});
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(InstrumentsQuery /*query*/, JxtpConnection& client) {
    show(client, encoder_.ok(venue_.markets().size()));
    for (const Market& market : venue_.markets()) {
        show(client, encoder_.instrument(market));
    }
    return std::nullopt;
}

Queries::Problem Queries::answer(OpenOrdersQuery query, JxtpConnection& client) {
    const auto listing = std::make_shared<OrderListing>(venue_, query.account);
    std::erase_if(listings_, [](const auto& each) { return each.expired(); });
    listings_.push_back(listing);
    show(client, encoder_.ok(listing->left()));
    client.answer_in_slices([this, &client, listing] {
        for (std::size_t left = std::min(listing->left(), rows_per_slice); left > 0; --left) {
            client.reply({listing->next_row(encoder_)});
        }
        return listing->left() == 0 ? Rest::none : Rest::more;
    });
    return std::nullopt;
}

void Queries::on_events(const Events& events) {
    for (const std::weak_ptr<OrderListing>& each : listings_) {
        if (const std::shared_ptr<OrderListing> listing = each.lock()) {
            events.for_each([&](const Ended& end) { listing->note_finished(end.order, encoder_); });
        }
    }
}

Queries::Problem Queries::answer(OrderQuery query, JxtpConnection& client) {
    std::optional<Body> status;
    Problem problem = store_.read_order(
        venue_.account(query.account), query.order, [&](const OrderReport& order) {
            status = encoder_.status_with_place(order, venue_,
                                                venue_.orders().find(query.account, query.order));
        });
    if (problem) {
        return problem;
    }
    if (!status) {
        return unknown_order(query.order);
    }
    show(client, *status);
    return std::nullopt;
}

Queries::Problem Queries::answer(HistoryQuery query, JxtpConnection& client) {
    const auto read_ledger = [this](HistoryScan& scan, auto& rows) {
        return store_.read_ledger(scan, [&](const LedgerEntry& entry) {
            rows.emplace_back(encoder_.entry(entry).text, entry.time);
        });
    };
    const auto read_trades = [this](HistoryScan& scan, auto& rows) {
        return store_.read_trades(scan, [&](const TradeReport& trade) {
            rows.emplace_back(encoder_.trade(trade).text, trade.time);
        });
    };
    using Listing = StoredListing<HistoryScan>;
    Listing listing({{.account = venue_.account(query.account).name,
                      .after = query.after,
                      .limit = query.limit}},
                    query.is_for_ledger ? Listing::Reader(read_ledger) : read_trades);
    client.answer_in_slices([this, &client, listing = std::move(listing)]() mutable {
        return listing.answer_slice(encoder_, client);
    });
    return std::nullopt;
}

Queries::Problem Queries::answer(CandlesQuery query, JxtpConnection& client) {
    const Result<InstrumentId> id = find_or_list(sequencer_, query.symbol);
    if (!id) {
        return id.refusal();
    }
    const Market& market = venue_.market(*id);
    const auto read = [this, &market, interval = std::string(query.interval)](CandleScan& scan,
                                                                              auto& rows) {
        Problem problem = store_.read_candles(scan);
        for (; scan.is_done && !scan.candles.empty(); scan.candles.pop_front()) {
            const Candle& candle = scan.candles.front();
            rows.emplace_back(encoder_.candle(market.instrument.symbol, interval, candle).text,
                              candle.start);
        }
        return problem;
    };
    StoredListing<CandleScan> listing(
        {market, parse_interval(query.interval).value_or(candle_lengths[0]), query.after,
         query.limit},
        read);
    client.answer_in_slices([this, &client, listing = std::move(listing)]() mutable {
        return listing.answer_slice(encoder_, client);
    });
    return std::nullopt;
}

Queries::Problem Queries::answer(BookQuery query, JxtpConnection& client) {
    const Result<InstrumentId> id = find_or_list(sequencer_, query.symbol);
    if (!id) {
        return id.refusal();
    }
    const Market& market = venue_.market(*id);
    Depth depth;
    depth.read(market, query.depth);
    show(client, encoder_.quote(market.instrument, depth));
    return std::nullopt;
}

}  // namespace jxtp
