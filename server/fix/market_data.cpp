#include "server/fix/market_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "protocol/fix/writer.hpp"
#include "protocol/jxtp/requests.hpp"
#include "server/fix/products.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

constexpr std::size_t trade_entry = 2;
constexpr std::size_t max_feeds = 10'000;

// Everybody's orders wait while each of them is told.
constexpr std::size_t max_feeds_of_instrument = 100;

bool is_served_entry(Text type) {
    return type.size() == 1 && type >= "0" && type <= "2";
}

// The entries of a message, whose count must go before them.
class Entries {
public:
    explicit Entries(Text ids = "") : ids_(ids) {}

    // `action` is MDUpdateAction (279), which only an incremental update has.
    void add(std::optional<char> action, std::size_t type, const Instrument& instrument,
             Decimal price, std::optional<Decimal> size) {
        fix::Writer writer(fields_);
        if (action) {
            writer.letter(tag::md_update_action, *action);
        }
        writer.number(tag::md_entry_type, static_cast<std::int64_t>(type));
        if (action) {
            writer.text(tag::symbol, instrument.symbol);
            fields_ += ids_;
        }
        writer.number(tag::md_entry_px, price);
        if (size) {
            writer.number(tag::md_entry_size, *size);
        }
        ++count_;
    }

    void add(std::optional<char> action, Side side, const Instrument& instrument,
             const DepthLevel& level) {
        add(action, index_of(side), instrument, instrument.decimal(level.price),
            action == '2' ? std::nullopt
                          : std::optional(Decimal{level.volume, instrument.lot.scale}));
    }

    void append_to(std::string& out) const {
        fix::Writer(out).number(tag::no_md_entries, count_);
        out += fields_;
    }

private:
    Text ids_;
    std::string fields_;
    std::int64_t count_ = 0;
};

const std::vector<DepthLevel>& levels_of(const Depth& depth, Side side) {
    return side == Side::buy ? depth.bids : depth.asks;
}

const DepthLevel* find_level(const Depth& depth, Side side, Price price) {
    const std::vector<DepthLevel>& levels = levels_of(depth, side);
    const auto rank = [&](Price each) { return side == Side::buy ? -each.units : each.units; };
    const auto found = std::ranges::lower_bound(
        levels, rank(price), {}, [&](const DepthLevel& level) { return rank(level.price); });
    return found != levels.end() && found->price == price ? &*found : nullptr;
}

// Extension packs to FIX 5.0 SP2 made it required, and the engines' stock dictionaries reject it.
bool needs_update_time(const fix::Spelling& spelling) {
    const fix::MessageDefinition* snapshot =
        spelling.xml != nullptr ? spelling.xml->message("W") : nullptr;
    return snapshot != nullptr && snapshot->layout.has(tag::last_update_time);
}

}  // namespace

void MarketData::refuse(std::optional<char> reason, const Refusal& refusal) {
    client_.note_refusal(refusal);
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::md_req_id, client_.request()[tag::md_req_id]);
    if (reason) {
        writer.letter(tag::md_req_rej_reason, *reason);
    }
    writer.text(tag::text, refusal.reason);
    const Subject subject{MessageType::reject};
    client_.reply("Y", fields, &subject);
}

MarketData::Interest MarketData::interest_in(InstrumentId instrument) const {
    Interest interest;
    for (auto [entry, end] = feeds_.equal_range(instrument); entry != end; ++entry) {
        ++interest.messages;
        interest.wants_trades = interest.wants_trades || entry->second.wants[trade_entry];
    }
    interest.messages =
        std::max({interest.messages, states_.count(instrument), sessions_.count(instrument)});
    return interest;
}

// Each that has a feed has a known state too.
std::vector<InstrumentId> MarketData::instruments() const {
    std::vector<InstrumentId> all;
    for (const auto* known : {&states_, &sessions_}) {
        for (const auto& [instrument, state] : *known) {
            all.push_back(instrument);
        }
    }
    return all;
}

bool MarketData::unsubscribe(std::string_view id) {
    const auto [first, last] = requests_.equal_range(id);
    const bool is_known = first != last;
    for (const auto& [request, instrument] : std::ranges::subrange(first, last)) {
        const auto [own, end] = feeds_.equal_range(instrument);
        feeds_.erase(
            std::find_if(own, end, [&](const auto& feed) { return feed.second.request == id; }));
        client_.review_interest(instrument);
    }
    requests_.erase(first, last);
    return is_known;
}

void MarketData::serve() {
    const fix::Message& request = client_.request();
    const Text id = request[tag::md_req_id];
    const Text kind = request[tag::subscription_request_type];
    const MessageType lasting = kind == "2" ? MessageType::unsubscribe : MessageType::subscribe;
    const Verdict verdict =
        client_.admit_message({kind == "0" ? MessageType::request : lasting, request[tag::symbol]});
    if (!verdict.goes_ahead) {
        return;
    }
    const std::int64_t depth = request.integer(tag::market_depth).value_or(0);
    Feed wanted{std::string(id),
                static_cast<std::size_t>(depth == 0 ? max_depth : std::min(depth, max_depth))};
    wanted.is_incremental = request[tag::md_update_type] == "1";
    wanted.route = client_.way_back();
    for (const fix::Field& field : request.fields) {
        if (field.tag == tag::md_entry_type && is_served_entry(field.value)) {
            wanted.wants.at(static_cast<std::size_t>(field.value[0] - '0')) = true;
        }
    }
    const auto invalid = [](std::string reason) {
        return Refusal{Code::invalid_field, std::move(reason)};
    };
    if (verdict.refusal != nullptr) {
        refuse(std::nullopt, *verdict.refusal);
    } else if (kind == "2") {
        if (!unsubscribe(id)) {
            refuse(std::nullopt,
                   invalid(fmt::format("MDReqID (262) {} is no subscription's", in_quotes(id))));
        }
    } else if (kind != "0" && kind != "1") {
        refuse('4', invalid("SubscriptionRequestType (263) must be 0, 1 or 2"));
    } else if (kind == "1" && requests_.contains(id)) {
        refuse('1', invalid(fmt::format("MDReqID (262) {} is in use", in_quotes(id))));
    } else if (kind == "1" && feeds_.size() >= max_feeds) {
        refuse('2', invalid(fmt::format("the session has reached its limit of {} subscriptions",
                                        max_feeds)));
    } else if (depth < 0) {
        refuse('5', invalid("MarketDepth (264) must be 0, for the whole book, or more"));
    } else if (std::ranges::count(wanted.wants, true) == 0) {
        refuse('8', {Code::invalid_field,
                     "no MDEntryType (269) is 0, 1 or 2, for bids, offers or trades",
                     request.find(tag::md_entry_type) ? Nuance::unsupported : Nuance::none});
    } else if (!refuses_what_is_lacking()) {
        subscribe(wanted, kind == "1");
    }
}

// Without a dialect, a request gets what there is of what it asks for.
bool MarketData::refuses_what_is_lacking() {
    const fix::Message& request = client_.request();
    const auto other_entry = std::ranges::find_if(request.fields, [](const fix::Field& field) {
        return field.tag == tag::md_entry_type && !is_served_entry(field.value);
    });
    const auto lack = [&](char reason, std::string text) {
        refuse(reason, {Code::invalid_field, std::move(text), Nuance::unsupported});
        return true;
    };
    if (!client_.session().dialect->follows_matrices) {
        return false;
    }
    if (other_entry != request.fields.end()) {
        return lack('8', fmt::format("MDEntryType (269) {} is not served; 0, 1 and 2 are",
                                     in_quotes(other_entry->value)));
    }
    if (request[tag::aggregated_book] == "N") {
        return lack('7', "AggregatedBook (266) must be Y, since books are served by price level");
    }
    if (request.integer(tag::market_depth) > max_depth) {
        return lack('5', fmt::format("MarketDepth (264) must be at most {}", max_depth));
    }
    const Text updates = request.find(tag::md_update_type).value_or("0");
    return updates != "0" && updates != "1" && lack('6', "MDUpdateType (265) must be 0 or 1");
}

Result<std::vector<std::pair<InstrumentId, std::string>>> MarketData::find_instruments() {
    std::vector<Naming> namings;
    for (const fix::Field& field : client_.request().fields) {
        if (field.tag == tag::symbol) {
            namings.push_back({field.value});
        } else if (!namings.empty() &&
                   (field.tag == tag::security_id || field.tag == tag::security_id_source)) {
            (field.tag == tag::security_id ? namings.back().id : namings.back().source) =
                field.value;
        }
    }
    std::vector<std::pair<InstrumentId, std::string>> instruments;
    std::set<InstrumentId> seen;
    for (const Naming& naming : namings) {
        const Result<Text> symbol = symbol_in(naming, sequencer_.venue());
        const Result<InstrumentId> id =
            symbol ? find_or_list(sequencer_, *symbol) : symbol.refusal();
        if (!id) {
            return id.refusal();
        }
        if (seen.insert(*id).second) {
            instruments.emplace_back(*id, id_fields_of(naming, sequencer_.venue()));
        }
    }
    if (instruments.empty()) {
        return Refusal{Code::invalid_field, "Symbol (55) is missing from NoRelatedSym (146)"};
    }
    return instruments;
}

void MarketData::subscribe(const Feed& wanted, bool is_lasting) {
    const auto instruments = find_instruments();
    if (!instruments) {
        refuse('0', instruments.refusal());
        return;
    }
    for (const auto& [instrument, ids] : *instruments) {
        if (is_lasting && feeds_.count(instrument) >= max_feeds_of_instrument) {
            refuse('2', {Code::invalid_field,
                         fmt::format(
                             "the session has reached its limit of {} subscriptions to {}",
                             max_feeds_of_instrument,
                             in_quotes(sequencer_.venue().market(instrument).instrument.symbol))});
            return;
        }
    }
    client_.answer_in_slices(
        [this, wanted, is_lasting, all = *instruments, next = std::size_t{0}]() mutable {
            const auto& [instrument, ids] = all.at(next++);
            const Market& market = sequencer_.venue().market(instrument);
            Feed feed = wanted;
            feed.ids = ids;
            feed.sent = visible(feed, market);
            send_snapshot(feed, market, {}, true);
            if (is_lasting) {
                requests_.emplace(feed.request, instrument);
                feeds_.emplace(instrument, std::move(feed));
                publish_state(market);
                client_.review_interest(instrument);
            }
            return next < all.size() ? Rest::more : Rest::none;
        });
}

Depth MarketData::visible(const Feed& feed, const Market& market) {
    Depth depth;
    market.book.depth(Side::buy, feed.wants[index_of(Side::buy)] ? feed.depth : 0, depth.bids);
    market.book.depth(Side::sell, feed.wants[index_of(Side::sell)] ? feed.depth : 0, depth.asks);
    return depth;
}

void MarketData::send_snapshot(const Feed& feed, const Market& market,
                               std::span<const FillReport> prints, bool is_reply) {
    const Instrument& instrument = market.instrument;
    Entries entries;
    for (const Side side : {Side::buy, Side::sell}) {
        for (const DepthLevel& level : levels_of(feed.sent, side)) {
            entries.add(std::nullopt, side, instrument, level);
        }
    }
    for (const FillReport& print : prints) {
        entries.add(std::nullopt, trade_entry, instrument, print.price, print.volume);
    }
    if (is_reply && feed.wants[trade_entry] && market.last_price) {
        entries.add(std::nullopt, trade_entry, instrument, *market.last_price, market.last_size);
    }
    const fix::Spelling spelling = client_.session().spelling();
    std::string fields = feed.route;
    fix::Writer writer(fields);
    writer.text(tag::md_req_id, feed.request).text(tag::symbol, instrument.symbol);
    fields += feed.ids;
    if (needs_update_time(spelling)) {
        writer.time(tag::last_update_time, whole_milliseconds(sequencer_.now()),
                    spelling.time_decimals);
    }
    entries.append_to(fields);
    const Subject subject{MessageType::quote, instrument.symbol};
    client_.send({"W", fields}, &subject, is_reply);
}

// Deletions go first, so that the client's book is never crossed or too deep on the way.
void MarketData::send_changes(const Feed& feed, const Market& market, const Depth& now,
                              std::span<const FillReport> prints) {
    const Instrument& instrument = market.instrument;
    Entries entries(feed.ids);
    for (const FillReport& print : prints) {
        entries.add('0', trade_entry, instrument, print.price, print.volume);
    }
    for (const Side side : {Side::buy, Side::sell}) {
        for (const DepthLevel& level : levels_of(feed.sent, side)) {
            if (find_level(now, side, level.price) == nullptr) {
                entries.add('2', side, instrument, level);
            }
        }
    }
    for (const Side side : {Side::buy, Side::sell}) {
        for (const DepthLevel& level : levels_of(now, side)) {
            if (const DepthLevel* before = find_level(feed.sent, side, level.price);
                before == nullptr || *before != level) {
                entries.add(before == nullptr ? '0' : '1', side, instrument, level);
            }
        }
    }
    std::string fields = feed.route;
    fix::Writer(fields).text(tag::md_req_id, feed.request);
    entries.append_to(fields);
    const Subject subject{MessageType::quote, instrument.symbol};
    client_.send({"X", fields}, &subject, false);
}

void MarketData::publish(InstrumentId instrument, std::span<const FillReport> prints) {
    const Market& market = sequencer_.venue().market(instrument);
    if (prints.empty()) {  // or else they have led to the new phase
        publish_state(market);
    }
    for (auto [entry, end] = feeds_.equal_range(instrument); entry != end; ++entry) {
        Feed& feed = entry->second;
        if (client_.is_behind()) {
            has_missed_ = true;
            break;
        }
        const std::span<const FillReport> wanted =
            feed.wants[trade_entry] ? prints : std::span<const FillReport>();
        Depth now = visible(feed, market);
        if (now == feed.sent && wanted.empty()) {
            continue;
        }
        if (feed.is_incremental) {
            send_changes(feed, market, now, wanted);
        }
        feed.sent = std::move(now);
        if (!feed.is_incremental) {
            send_snapshot(feed, market, wanted, false);
        }
    }
    if (!prints.empty()) {
        publish_state(market);
    }
}

void MarketData::send_missed() {
    if (std::exchange(has_missed_, false)) {
        for (auto entry = feeds_.begin(); entry != feeds_.end();
             entry = feeds_.upper_bound(entry->first)) {
            publish(entry->first, {});
        }
    }
}

}  // namespace jxtp
