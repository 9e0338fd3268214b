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

// The answer to /trades or /ledger. Its count goes first, so all of its rows are read before any is
// sent.
class HistoryListing {
public:
    HistoryListing(HistoryFilter filter, bool is_ledger)
        : scan_{std::move(filter)}, is_ledger_(is_ledger) {}

    Rest answer_slice(const Store& store, Encoder& encoder, JxtpConnection& client) {
        if (!scan_.is_done) {
            if (const std::optional<Refusal> problem = read_slice(store, encoder)) {
                client.orders().note_refusal(*problem);
                client.reply(encoder.reject(*problem));
                return Rest::none;
            }
            if (!scan_.is_done) {
                return scan_.is_waiting ? Rest::not_yet : Rest::more;
            }
            show(client, encoder.ok(rows_.size()));
        }
        for (std::size_t left = std::min(rows_.size(), rows_per_slice); left > 0; --left) {
            client.reply({rows_.front().first}, rows_.front().second);
            rows_.pop_front();
        }
        return rows_.empty() ? Rest::none : Rest::more;
    }

private:
    std::optional<Refusal> read_slice(const Store& store, Encoder& encoder) {
        if (is_ledger_) {
            return store.read_ledger(scan_, [&](const LedgerEntry& entry) {
                rows_.emplace_back(encoder.entry(entry).text, entry.time);
            });
        }
        return store.read_trades(scan_, [&](const TradeReport& trade) {
            rows_.emplace_back(encoder.trade(trade).text, trade.time);
        });
    }

    HistoryScan scan_;
    bool is_ledger_;
    std::deque<std::pair<std::string, Timestamp>> rows_;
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
    Problem problem =
        store_.read_order(venue_.account(query.account), query.order,
                          [&](const OrderReport& order) { status = encoder_.status(order); });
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
    HistoryListing listing(
        {.account = venue_.account(query.account).name, .after = query.after, .limit = query.limit},
        query.is_for_ledger);
    client.answer_in_slices([this, &client, listing = std::move(listing)]() mutable {
        return listing.answer_slice(store_, encoder_, client);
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
