#include "server/core/read_listings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <set>

#include "server/core/read_hours.hpp"
#include "server/core/read_limits.hpp"
#include "server/core/read_money.hpp"
#include "server/feeds/books/read_book.hpp"
#include "server/feeds/read_replay.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::int64_t max_levels = 100;
constexpr std::int64_t max_interval_ms = 86'400'000;

constexpr std::array<Text, 14> account_keys{"name",
                                            "dialect",
                                            "copies",
                                            "secret",
                                            "any_key",
                                            "limits",
                                            "positions",
                                            "cash",
                                            "currency",
                                            "fees",
                                            "liquidate",
                                            "fix_password",
                                            "self_trade_prevention",
                                            "cancel_on_disconnect"};

WalkSettings read_walk(const Node& table, const Instrument& instrument) {
    constexpr std::array<Text, 7> keys{"kind", "price",  "range",      "spread",
                                       "size", "levels", "interval_ms"};
    table.allow_only(keys);
    WalkSettings walk =
        default_walk(read_price(table.require("price", wanted_price), instrument), instrument);
    if (const Node* range = table.find("range")) {
        const bool stands_still = range->decimal(wanted_price).mantissa == 0;
        walk.range = stands_still ? Price{} : read_price(*range, instrument);
        if (walk.range >= walk.price) {
            range->refuse_value("less than the price");
        }
    }
    if (const Node* spread = table.find("spread")) {
        walk.spread = read_price(*spread, instrument);
    }
    if (const Node* size = table.find("size")) {
        walk.size = read_quantity(*size, instrument);
    }
    walk.levels = table.integer_or("levels", 1, max_levels, walk.levels);
    walk.interval = std::chrono::milliseconds(
        table.integer_or("interval_ms", 1, max_interval_ms, walk.interval.count()));
    return walk;
}

// A pair is BASE/QUOTE, or six letters, with perhaps a suffix as in EURUSD.m.
void read_pair(const Node& kind, const Node* currency, Instrument& instrument) {
    constexpr std::array<Text, 1> classes{"fx"};
    constexpr Text separators = "/_-. ";
    constexpr std::size_t code_letters = 3;
    static_cast<void>(kind.choice<int>(classes));
    const Text symbol = instrument.symbol;
    const Text first = symbol.substr(0, symbol.find_first_of(separators));
    const bool is_joined = first.size() == 2 * code_letters;
    const Text rest = symbol.substr(std::min(first.size() + 1, symbol.size()));
    const Text base = is_joined ? first.substr(0, code_letters) : first;
    const Text quote =
        is_joined ? first.substr(code_letters) : rest.substr(0, rest.find_first_of(separators));
    if (base.empty() || quote.empty()) {
        kind.refuse(fmt::format("{} \"fx\" needs a symbol such as EUR/USD or EURUSD, and not {}",
                                kind.path, in_quotes(symbol)));
    }
    instrument.base_currency = base;
    if (currency == nullptr) {
        instrument.currency = quote;
    }
}

StartingPosition read_position(const Node& table, const InstrumentLookup& instruments) {
    constexpr std::array<Text, 3> keys{"instrument", "amount", "price"};
    constexpr Text wanted_symbol = "the symbol of a listed instrument";
    constexpr Text wanted_amount = "a decimal, positive for long and negative for short";
    constexpr Text wanted_cost = "the average cost: positive, with up to 15 digits and 12 decimals";
    table.allow_only(keys);
    const Node& symbol = table.require("instrument", wanted_symbol);
    const Instrument* instrument = instruments(symbol.string(wanted_symbol));
    if (instrument == nullptr) {
        symbol.refuse_value(wanted_symbol);
    }
    const Node& amount = table.require("amount", wanted_amount);
    const Decimal size = amount.decimal(wanted_amount);
    const Node& price = table.require("price", wanted_cost);
    if (!is_grid_step(price.decimal(wanted_cost))) {
        price.refuse_value(wanted_cost);
    }
    return {symbol.text,
            signed_by(side_of(size), amount.accept(instrument->to_quantity(size, amount.path))),
            price.decimal(wanted_cost)};
}

std::vector<std::string> read_copies(const Node& list, Text own_name) {
    if (list.kind == Node::Kind::array && list.children.empty()) {
        list.refuse_value(R"(a list of accounts' names, or ["*"] for all)");
    }
    std::set<std::string> names;
    for (const Node& each : list.one_or_more()) {
        if (*names.insert(read_account_name(each)).first == own_name) {
            each.refuse_value("another account's name");
        }
    }
    return {names.begin(), names.end()};
}

}  // namespace

std::string quote_currency(Text symbol) {
    const std::size_t slash = symbol.rfind('/');
    return slash == Text::npos || symbol.ends_with('/') ? "USD"
                                                        : std::string(symbol.substr(slash + 1));
}

InstrumentSettings read_instrument(const Node& table, const std::string& folder) {
    constexpr std::array<Text, 13> keys{
        "symbol", "tick", "lot",        "currency", "class",  "market",         "limits",
        "hours",  "ids",  "multiplier", "fees",     "margin", "circuit_breaker"};
    constexpr std::array<Text, 3> kinds{"walk", "replay", "book"};
    table.allow_only(keys);
    InstrumentSettings settings;
    Instrument& instrument = settings.instrument;
    // A comma ends a symbol in a feed, and a question mark ends it in a path.
    instrument.symbol = read_name(table.require("symbol", "a name such as \"EUR/USD\""), ",?");
    instrument.tick = read_step(table.require("tick", wanted_step));
    const Node* lot = table.find("lot");
    instrument.lot = lot != nullptr ? read_step(*lot) : Decimal{1};
    const Node* currency = table.find("currency");
    instrument.currency =
        currency != nullptr ? read_name(*currency) : quote_currency(instrument.symbol);
    if (const Node* kind = table.find("class")) {
        read_pair(*kind, currency, instrument);
    }
    read_money_keys(table, instrument);
    instrument.limits = table.optional("limits", [](const Node& node) { return read_limits(node); })
                            .value_or(RiskLimits{});
    instrument.breaker = table.optional("circuit_breaker", read_breaker);
    if (const Node* ids = table.find("ids")) {
        ids->allow_only(id_source_names);
        for (const Node& id : ids->children) {
            instrument.ids.emplace(
                enumerator_named<IdSource>(id.key, id_source_names).value_or(IdSource{}),
                read_name(id));
        }
    }
    settings.hours = table.optional("hours", read_hours).value_or(Hours{});
    const Node* market = table.find("market");
    const Text kind =
        market != nullptr
            ? kinds.at(market->require("kind", one_of(kinds)).choice<std::size_t>(kinds))
            : "";
    if (kind == "replay") {
        settings.replay = std::make_shared<Recording>(read_replay(*market, instrument, folder));
    } else if (kind == "book") {
        settings.replay = std::make_shared<Recording>(read_book(*market, instrument, folder));
        instrument.has_depth = true;
    } else if (market != nullptr) {
        settings.market = read_walk(*market, instrument);
    }
    for (const TradingSpan& span : settings.hours.spans) {
        instrument.has_auctions = {instrument.has_auctions[0] || span.opening_auction.count() > 0,
                                   instrument.has_auctions[1] || span.closing_auction.count() > 0};
    }
    return settings;
}

std::string read_dialect_name(const Node& node, std::span<const std::string> dialects) {
    if (std::ranges::count(dialects, node.string("a dialect's name")) == 0) {
        node.refuse_value(one_of(std::vector<Text>(dialects.begin(), dialects.end())));
    }
    return node.text;
}

AccountSettings read_account(const Node& table, const InstrumentLookup& instruments,
                             std::span<const std::string> dialects) {
    constexpr std::array<Text, 1> limit_keys{"open_orders"};
    constexpr Text wanted_secret = "some text";
    table.allow_only(account_keys);
    AccountSettings settings;
    read_money_keys(table, settings);
    const Node& name = table.require("name", "a name such as \"demo\"");
    settings.account.name = read_account_name(name);
    settings.takes_any_key = table.flag("any_key");
    if (!settings.takes_any_key || table.find("secret") != nullptr) {
        const Node& secret = table.require("secret", wanted_secret);
        settings.secret = secret.string(wanted_secret);
        if (settings.secret.empty()) {
            secret.refuse_value(wanted_secret);
        }
    }
    settings.needs_fix_password =
        table.flag("fix_password", !is_demo_login(settings) && !settings.takes_any_key) &&
        !settings.secret.empty();
    settings.cancels_on_disconnect = table.flag("cancel_on_disconnect");
    settings.account.self_trade_prevention =
        table
            .optional_choice<SelfTradePrevention>("self_trade_prevention",
                                                  self_trade_prevention_names)
            .value_or(SelfTradePrevention::off);
    if (const Node* limits = table.find("limits")) {
        settings.account.limits.risk = read_limits(*limits, limit_keys);
        if (const Node* open_orders = limits->find("open_orders")) {
            settings.account.limits.open_orders =
                open_orders->integer(0, std::numeric_limits<std::int32_t>::max());
        }
    }
    if (const Node* dialect = table.find("dialect")) {
        settings.dialect = read_dialect_name(*dialect, dialects);
    }
    if (const Node* copies = table.find("copies")) {
        settings.copies = read_copies(*copies, settings.account.name);
    }
    for (const Node& entry : table.tables("positions")) {
        const StartingPosition position = read_position(entry, instruments);
        if (std::ranges::count(settings.positions, position.symbol, &StartingPosition::symbol) >
            0) {
            entry.refuse(fmt::format("{} names {} twice", table.path_to("positions"),
                                     in_quotes(position.symbol)));
        }
        settings.positions.push_back(position);
    }
    return settings;
}

std::string read_account_name(const Node& node) {
    std::string name = read_name(node);
    if (name == house_name) {
        node.refuse_value("another name, since that is the simulated market's");
    }
    return name;
}

bool is_demo_login(const AccountSettings& login) {
    return (login.secret == "demo" || login.secret == "demo2" || login.secret == "demo-funded") &&
           login.secret == login.account.name;
}

}  // namespace jxtp
