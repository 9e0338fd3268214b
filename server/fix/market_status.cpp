// The part of market data that tells phases: SecurityStatus and TradingSessionStatus.
#include "protocol/fix/writer.hpp"
#include "server/fix/market_data.hpp"
#include "server/fix/products.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;

// TradingSessionSubID (625) came with FIX 4.3, and 5.0 gave it these values.
void write_sub_session(fix::Writer& writer, const MarketState& state, fix::Version version) {
    constexpr std::array<char, 4> by_kind{'2', '4', '6', '6'};
    if (state.phase == Phase::auction && state.auction && version >= fix::Version::fix43) {
        writer.letter(tag::trading_session_sub_id, by_kind.at(index_of(state.auction->kind)));
    }
}

void write_auction_text(fix::Writer& writer, const MarketState& state) {
    constexpr std::array<std::string_view, 4> by_kind{"opening auction", "closing auction",
                                                      "intraday auction", "volatility auction"};
    if (state.phase == Phase::auction && state.auction) {
        writer.text(tag::text, by_kind.at(index_of(state.auction->kind)));
    }
}

void write_indication(fix::Writer& writer, const Market& market) {
    if (const std::optional<Uncrossing> now = uncrossing_of(market)) {
        const int scale = market.instrument.lot.scale;
        writer.number(tag::buy_volume,
                      Decimal{now->volume + std::max<Int128>(now->imbalance, 0), scale});
        writer.number(tag::sell_volume,
                      Decimal{now->volume + std::max<Int128>(-now->imbalance, 0), scale});
        writer.number(tag::high_px, market.instrument.decimal(now->price));
        writer.number(tag::low_px, market.instrument.decimal(now->price));
    }
}

}  // namespace

MarketData::Stage MarketData::stage_of(const Market& market) {
    const MarketState& state = market.state;
    return {state.phase,
            state.phase == Phase::auction ? state.auction.value_or(Auction{}).kind : AuctionKind{}};
}

void MarketData::serve_status() {
    const fix::Message& request = client_.request();
    const std::string_view id = request[tag::security_status_req_id];
    const std::string_view kind = request[tag::subscription_request_type];
    if (!admit_query(client_, id)) {
        return;
    }
    const Result<std::string_view> symbol = symbol_in(request, sequencer_.venue());
    const Result<InstrumentId> instrument =
        symbol ? find_or_list(sequencer_, *symbol) : symbol.refusal();
    if (!instrument) {
        client_.refuse(FixConnection::Business::unknown_security, instrument.refusal().reason, id,
                       request[tag::symbol] == no_symbol ? Severity::warning : Severity::error);
        return;
    }
    const Market& market = sequencer_.venue().market(*instrument);
    const KnownState asker{
        stage_of(market), std::string(id),
        client_.way_back() + id_fields_of(naming_in(request), sequencer_.venue())};
    if (kind == "1" || kind == "2") {
        states_[*instrument] = kind == "1" ? asker : KnownState{asker.stage};
        client_.review_interest(*instrument);
    }
    if (kind != "2") {
        send_state(market, asker, true);
    }
}

// Each instrument has hours of its own, so it is a trading session, by its symbol.
void MarketData::serve_session_status() {
    const fix::Message& request = client_.request();
    const std::string_view kind = request[tag::subscription_request_type];
    const std::optional<std::string_view> symbol = request.find(tag::trading_session_id);
    const KnownState asker{{}, std::string(request[tag::trad_ses_req_id]), client_.way_back()};
    if (!admit_query(client_, asker.request)) {
        return;
    }
    const Result<InstrumentId> named =
        symbol ? find_or_list(sequencer_, *symbol) : Result(InstrumentId{});
    if (!named || sequencer_.venue().markets().empty()) {
        refuse_session_status(named ? "no instrument is listed" : named.refusal().reason);
        return;
    }
    client_.answer_in_slices(
        [this, asker, stays = kind == "1", ends = kind == "2", next = index_of(*named),
         end = symbol ? index_of(*named) + 1 : sequencer_.venue().markets().size()]() mutable {
            const Market& market = sequencer_.venue().market(static_cast<InstrumentId>(next++));
            if (stays) {
                sessions_[market.instrument.id] = {stage_of(market), asker.request, asker.route};
            }
            ends ? static_cast<void>(sessions_.erase(market.instrument.id))
                 : send_session_state(market, asker, true);
            client_.review_interest(market.instrument.id);
            return next < end ? Rest::more : Rest::none;
        });
}

void MarketData::refuse_session_status(const std::string& reason) {
    const fix::Message& request = client_.request();
    if (client_.session().application < fix::Version::fix43) {
        client_.refuse(FixConnection::Business::unknown_security, reason,
                       request[tag::trad_ses_req_id]);
        return;
    }
    constexpr int rejected = 6;
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::trad_ses_req_id, request[tag::trad_ses_req_id]);
    writer.text(tag::trading_session_id, request.find(tag::trading_session_id).value_or("NONE"));
    writer.number(tag::trad_ses_status, rejected)
        .number(tag::trad_ses_status_rej_reason, 1)
        .text(tag::text, reason);
    client_.note_refusal({Code::unknown_instrument, reason});
    client_.reply("h", fields);
}

void MarketData::publish_state(const Market& market) {
    const InstrumentId instrument = market.instrument.id;
    const Stage stage = stage_of(market);
    if (const auto session = sessions_.find(instrument);
        session != sessions_.end() && std::exchange(session->second.stage, stage) != stage) {
        send_session_state(market, session->second, false);
    }
    const auto known =
        follows(instrument) ? states_.try_emplace(instrument).first : states_.find(instrument);
    if (known == states_.end()) {
        return;
    }
    if (!follows(instrument) && known->second.request.empty()) {
        states_.erase(known);
        client_.review_interest(instrument);
    } else if (std::exchange(known->second.stage, stage) != stage) {
        KnownState asker = known->second;
        if (asker.request.empty()) {
            asker.route = feeds_.lower_bound(instrument)->second.route;
        }
        send_state(market, asker, false);
    }
}

void MarketData::send_state(const Market& market, const KnownState& asker, bool is_reply) {
    const fix::Spelling spelling = client_.session().spelling();
    // Ready to trade, halt, not available, and pre-open or, before there was that, price
    // indication.
    const std::array<int, 4> statuses{17, 2, 18, spelling.version >= fix::Version::fix43 ? 21 : 5};
    std::string fields = asker.route;
    fix::Writer writer(fields);
    writer.text(tag::security_status_req_id, asker.request)
        .text(tag::symbol, market.instrument.symbol);
    write_sub_session(writer, market.state, spelling.version);
    writer.letter(tag::unsolicited_indicator, is_reply ? 'N' : 'Y');
    writer.number(tag::security_trading_status, statuses.at(index_of(market.state.phase)));
    write_indication(writer, market);
    writer.time(tag::transact_time, whole_milliseconds(sequencer_.now()), spelling.time_decimals);
    if (spelling.version >= fix::Version::fix43) {
        write_auction_text(writer, market.state);
    }
    client_.send({"f", fields}, nullptr, is_reply);
}

void MarketData::send_session_state(const Market& market, const KnownState& asker, bool is_reply) {
    const fix::Spelling spelling = client_.session().spelling();
    const auto [phase, kind] = stage_of(market);
    // Open, halted, closed, and pre-close or pre-open.
    const std::array<int, 4> statuses{2, 1, 3, kind == AuctionKind::close ? 5 : 4};
    std::string fields = asker.route;
    fix::Writer writer(fields);
    writer.text(tag::trad_ses_req_id, asker.request)
        .text(tag::trading_session_id, market.instrument.symbol);
    write_sub_session(writer, market.state, spelling.version);
    writer.letter(tag::unsolicited_indicator, is_reply ? 'N' : 'Y');
    writer.number(tag::trad_ses_status, statuses.at(index_of(phase)));
    if (phase == Phase::auction) {
        writer.time(kind == AuctionKind::close ? tag::trad_ses_close_time : tag::trad_ses_open_time,
                    market.state.auction.value_or(Auction{}).ends, spelling.time_decimals);
    }
    write_auction_text(writer, market.state);
    client_.send({"h", fields}, nullptr, is_reply);
}

}  // namespace jxtp
