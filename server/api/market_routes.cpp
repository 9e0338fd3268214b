// Halts, auctions and shocks, and a market's tape and candles.
#include "protocol/jxtp/messages.hpp"
#include "protocol/jxtp/requests.hpp"
#include "server/api/routes.hpp"
#include "server/core/read_hours.hpp"
#include "server/core/read_limits.hpp"

namespace jxtp {
namespace {

using std::chrono::milliseconds;
using Text = std::string_view;

constexpr milliseconds longest_shock = std::chrono::days(366);

// `field` is to blame for a refusal.
HttpResponse control_market(ApiCall& call, InstrumentId instrument, const Control& command,
                            Text field = "instrument") {
    if (const std::optional<Refusal> refusal = call.sequencer.control(command)) {
        return refusal->code == Code::out_of_range ? problem(400, refusal->reason, field)
                                                   : refusal_response(*refusal, "instrument");
    }
    return json_response(
        json_object([&](JsonWriter& json) { view_instrument(json, call.sequencer, instrument); }));
}

HttpResponse set_halt(ApiCall& call, bool is_halted) {
    constexpr std::array<Text, 1> keys{"instrument"};
    call.body.allow_only(keys);
    const InstrumentId instrument = call.market_in(call.body).instrument.id;
    return control_market(call, instrument, SetHalt{instrument, is_halted});
}

HttpResponse post_halt(ApiCall& call) {
    return set_halt(call, true);
}

HttpResponse post_resume(ApiCall& call) {
    return set_halt(call, false);
}

HttpResponse post_auction(ApiCall& call) {
    constexpr std::array<Text, 3> keys{"instrument", "duration_ms", "kind"};
    call.body.allow_only(keys);
    const InstrumentId instrument = call.market_in(call.body).instrument.id;
    const Node& duration =
        call.body.require("duration_ms", "for how many milliseconds orders gather");
    return control_market(
        call, instrument,
        StartAuction{instrument, milliseconds(duration.integer(1, max_auction.count())),
                     call.body.optional_choice<AuctionKind>("kind", auction_kind_names)
                         .value_or(AuctionKind::intraday)});
}

std::int64_t read_factor(const Node& node) {
    constexpr Text wanted = "a factor above 0 and up to 1000, with at most 4 decimals";
    const Int128 factor = node.decimal(wanted).mantissa_at(4).value_or(0);
    if (factor <= 0 || factor > max_factor) {
        node.refuse_value(wanted);
    }
    return static_cast<std::int64_t>(factor);
}

HttpResponse post_shock(ApiCall& call) {
    constexpr std::array<Text, 6> keys{"instrument", "move",      "over_ms",
                                       "spread",     "liquidity", "recover_ms"};
    constexpr Text wanted_move = R"(a share such as "-7%", or a distance such as "0.5")";
    const Node& body = call.body;
    body.allow_only(keys);
    const InstrumentId instrument = call.market_in(body).instrument.id;
    const Node& move = body.require("move", wanted_move);
    const auto [number, is_percent] = read_figure(move);
    if (!number ||
        (number->mantissa != 0 && !is_grid_step({magnitude(number->mantissa), number->scale}))) {
        move.refuse_value(wanted_move);
    }
    const auto read_time = [](const Node& node) {
        return milliseconds(node.integer(0, longest_shock.count()));
    };
    const Shock shock{
        .over = body.optional("over_ms", read_time).value_or(milliseconds{}),
        .recover = body.optional("recover_ms", read_time),
        .peak = {.spread = body.optional("spread", read_factor).value_or(plain_factor),
                 .liquidity = body.optional("liquidity", read_factor).value_or(plain_factor)}};
    return control_market(call, instrument, StartShock{instrument, *number, is_percent, shock},
                          "move");
}

HttpResponse get_tape(ApiCall& call) {
    const std::vector<Tape::Entry> entries =
        call.targets.tape.of(call.market_in(call.query).instrument.id);
    const Page page = call.page();
    const std::int64_t skipped = call.query.find("after") != nullptr
                                     ? 0
                                     : std::max<std::int64_t>(std::ssize(entries) - page.limit, 0);
    ListWriter list(page);
    for (const Tape::Entry& entry : std::span(entries).subspan(index_of(skipped))) {
        list.add(entry.id, [&](JsonWriter& json) { view_print(json, entry); });
    }
    return list.response();
}

HttpResponse get_candles(ApiCall& call) {
    const Market& market = call.market_in(call.query);
    const CandlesQuery usual;
    const Node* written = call.query.find("interval");
    const std::string interval(written != nullptr ? written->text : usual.interval);
    const std::optional<std::chrono::seconds> length = parse_interval(interval);
    if (!length) {
        call.query.require("interval", wanted_interval).refuse_value(wanted_interval);
    }
    const auto read_after = [](const Node& node) {
        return Expiration(milliseconds(node.integer(0, INT64_MAX)));
    };
    CandleScan scan(market, *length, call.query.optional("after", read_after),
                    call.query.integer_or("limit", 1, max_candles, usual.limit));
    return sliced_response([&store = call.sequencer.store(), &market, interval,
                            scan = std::move(scan)]() mutable -> std::optional<HttpResponse> {
        if (const std::optional<Refusal> failure = store.read_candles(scan)) {
            return refusal_response(*failure);
        }
        if (!scan.is_done) {
            return std::nullopt;
        }
        ListWriter list({0, max_candles});
        for (const Candle& candle : scan.candles) {
            list.add(1, [&](JsonWriter& json) {
                write_candle(json, market.instrument.symbol, interval, candle);
            });
        }
        return list.response();
    });
}

}  // namespace

ApiRoutes market_routes() {
    return {
        {"POST", "/api/halt", post_halt},
        {"POST", "/api/resume", post_resume},
        {"POST", "/api/auction", post_auction},
        {"POST", "/api/shock", post_shock},
        {"GET", "/api/tape", get_tape, "instrument after limit"},
        {"GET", "/api/candles", get_candles, "instrument interval after limit"},
    };
}

}  // namespace jxtp
