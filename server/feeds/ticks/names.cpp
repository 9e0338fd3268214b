// Roles by the words in a column's name, so that "<BID>", "best_bid_price" and "RateBid" are one.
#include <algorithm>
#include <cctype>

#include "matching/values/text.hpp"
#include "server/feeds/ticks/columns.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

bool take_word(std::string& key, std::initializer_list<Text> words) {
    for (const Text word : words) {
        if (const std::size_t at = key.find(word); at != Text::npos) {
            key.erase(at, word.size());
            return true;
        }
    }
    return false;
}

// Whether what is left of a name says nothing more. A level's number is fine; see rank_of().
bool is_filler(std::string key) {
    while (take_word(key, {"best", "top", "price", "rate", "quote", "level", "value", "px"})) {
    }
    std::erase_if(key, [](char letter) { return letter == '0' || letter == '1'; });
    return key.empty() || key == "s" || key == "p" || key == "l";
}

std::optional<Role> short_role(Text key) {
    constexpr std::array<std::pair<Text, Role>, 23> names{{
        {"o", Role::open},
        {"h", Role::high},
        {"l", Role::low},
        {"c", Role::close},
        {"bp", Role::bid},
        {"ap", Role::ask},
        {"bs", Role::bid_size},
        {"as", Role::ask_size},
        {"price", Role::price},
        {"last", Role::price},
        {"lastprice", Role::price},
        {"tradeprice", Role::price},
        {"symbol", Role::symbol},
        {"ticker", Role::symbol},
        {"instrument", Role::symbol},
        {"pair", Role::symbol},
        {"sym", Role::symbol},
        {"currencypair", Role::symbol},
        {"closelast", Role::close},
        {"px", Role::price},
        {"lastpx", Role::price},
        {"tradepx", Role::price},
        {"tradingsymbol", Role::symbol},
    }};
    const auto* found = std::ranges::find(names, key, &std::pair<Text, Role>::first);
    return found == names.end() ? std::nullopt : std::optional(found->second);
}

// An initial will do alone, or as a word of its own in the name of a side, as in "EURUSD.bid.o".
std::optional<std::size_t> take_corner(std::string& key, Text side_name) {
    constexpr std::array<Text, 4> corners{"open", "high", "low", "close"};
    for (std::size_t corner = 0; corner < corners.size(); ++corner) {
        const Text word = corners.at(corner);
        const Text initial = word.substr(0, 1);
        const bool is_short =
            key.size() == 1 || (key.ends_with(initial) && has_word(side_name, {initial}));
        if (take_word(key, {word, is_short ? initial : word})) {
            return corner;
        }
    }
    return std::nullopt;
}

// `loosely` lets a name have words of its own, as "AAPL.Open" and "EURUSD_bid" do.
std::optional<Role> role_of(Text name, bool loosely) {
    std::string key = key_of(name);
    if (const std::optional<Role> role = short_role(key)) {
        return role;
    }
    if (std::string rest = key; take_word(
            rest, {"time", "date", "adj", "interest", "prev", "count", "exchange", "spread"})) {
        return std::nullopt;
    }
    if (has_word(name, {"id", "seq", "num", "no", "orders", "ct", "cnt", "iv", "is"}) ||
        key.ends_with("order") || key.ends_with("orderid")) {
        return std::nullopt;
    }
    const bool is_bid = take_word(key, {"bid"});
    const bool is_ask = !is_bid && take_word(key, {"ask", "offer", "ofr"});
    std::optional<Role> role;
    if (const std::optional<std::size_t> corner = take_corner(key, is_bid || is_ask ? name : "")) {
        role = shifted(is_ask ? Role::ask_open : Role::open, *corner);
    }
    const bool is_size = take_word(key, {"size", "siz", "sz", "qty", "quantity", "volume", "vol",
                                         "amount", "amt", "liquidity"});
    if (!role && (is_bid || is_ask)) {
        role = shifted(is_size ? Role::bid_size : Role::bid, is_ask ? 1 : 0);
    } else if (is_size) {
        return std::nullopt;
    }
    return loosely || is_filler(key) ? role : std::nullopt;
}

void drop_range(ColumnRoles& roles, Role first, Role last) {
    for (std::size_t index = index_of(first); index <= index_of(last); ++index) {
        roles.drop(static_cast<Role>(index));
    }
}

bool is_corner(Role role) {
    return role >= Role::open && role <= Role::close;
}

// Of two columns for one role, the lower wins: the best level, and the bid's bar over the trades'.
std::int64_t rank_of(Text name, Role role, bool has_ask_bars) {
    const std::string key = key_of(name);
    if (is_corner(role)) {
        return has_ask_bars && key.find("bid") == Text::npos ? 1 : 0;
    }
    const std::size_t digits = std::min(key.find_first_of("0123456789"), key.size());
    return parse_integer(key.substr(digits, key.find_first_not_of("0123456789", digits) - digits))
        .value_or(0);
}

ColumnRoles match_names(const Cells& header) {
    const bool has_ask_bars = std::ranges::any_of(
        header, [](Text name) { return role_of(name, true) == Role::ask_open; });
    ColumnRoles roles;
    for (const bool loosely : {false, true}) {
        const bool is_settled = roles.has_quotes() || roles.has_bars();
        for (std::size_t place = 0; place < header.size() && !is_settled; ++place) {
            const std::optional<Role> role = role_of(header[place], loosely);
            if (role && !roles.uses(place) &&
                (!roles.has(*role) ||
                 ((!loosely || is_corner(*role)) &&
                  rank_of(header[place], *role, has_ask_bars) <
                      rank_of(roles.cell(header, *role), *role, has_ask_bars)))) {
                roles.set(*role, place);
            }
        }
    }
    return roles;
}

// Names that mean less than others, or something only in company, as in exchanges' own streams.
void add_lesser_names(ColumnRoles& roles, const Cells& header) {
    const auto place_of = [&](Text name) {
        return static_cast<std::size_t>(std::ranges::find(header, name) - header.begin());
    };
    const auto has = [&](Text name) { return place_of(name) < header.size(); };
    if (!roles.has_quotes() && has("b") && has("B") && has("a") && has("A")) {
        roles.set(Role::bid, place_of("b"));
        roles.set(Role::bid_size, place_of("B"));
        roles.set(Role::ask, place_of("a"));
        roles.set(Role::ask_size, place_of("A"));
    }
    if (!roles.has(Role::price) && has("p") && (has("q") || has("s") || has("v"))) {
        roles.set(Role::price, place_of("p"));
    }
    constexpr std::array<Text, 9> symbols{"instrumentid", "instrumentname", "instid",  "productid",
                                          "securityid",   "symbolid",       "symroot", "ric",
                                          "isin"};
    for (std::size_t place = 0; place < header.size() && !roles.has(Role::symbol); ++place) {
        if (std::ranges::find(symbols, key_of(header[place])) != symbols.end()) {
            roles.set(Role::symbol, place);
        }
    }
}

}  // namespace

bool has_word(std::string_view text, std::initializer_list<std::string_view> words) {
    const auto is_part = [](char letter) {
        return std::isalnum(static_cast<unsigned char>(letter)) != 0;
    };
    const auto is_small = [](char letter) { return letter >= 'a' && letter <= 'z'; };
    std::size_t start = 0;
    for (std::size_t end = 0; end <= text.size(); ++end) {
        const bool is_gap = end == text.size() || !is_part(text[end]);
        if (is_gap ||
            (end > 0 && is_small(text[end - 1]) && text[end] >= 'A' && text[end] <= 'Z')) {
            const Text word = text.substr(start, end - start);
            if (std::ranges::any_of(words,
                                    [&](Text each) { return equal_ignoring_case(each, word); })) {
                return true;
            }
            start = is_gap ? end + 1 : end;
        }
    }
    return false;
}

std::string key_of(std::string_view name) {
    name = clipped(name);
    const std::size_t bracket = std::min(name.find('(', 1), name.size());
    const bool is_unit = !has_word(name.substr(bracket), {"bid", "ask", "offer", "open", "high",
                                                          "low", "close", "size", "qty", "volume"});
    std::string key = lower_case(is_unit ? name.substr(0, bracket) : name);
    std::erase_if(
        key, [](char letter) { return std::isalnum(static_cast<unsigned char>(letter)) == 0; });
    return key;
}

ColumnRoles roles_by_name(const Cells& header) {
    ColumnRoles roles = match_names(header);
    add_lesser_names(roles, header);
    if (roles.has(Role::close) && roles.has(Role::ask_close) && !roles.has_quotes() &&
        !roles.has_bars()) {
        roles.set(Role::bid, roles.place(Role::close));
        roles.set(Role::ask, roles.place(Role::ask_close));
    }
    if (roles.has(Role::price) && !roles.has(Role::close)) {  // as some call a bar's close
        roles.set(Role::close, roles.place(Role::price));
    }
    if (roles.has(Role::close) && !roles.has(Role::price) && !roles.has(Role::high) &&
        key_of(roles.cell(header, Role::close)) != "c") {
        roles.set(Role::price, roles.place(Role::close));
    }
    if (roles.has_quotes()) {
        drop_range(roles, Role::price, Role::ask_close);
    } else if (roles.has_bars()) {
        drop_range(roles, Role::bid, Role::price);
        if (!roles.has_bars(Role::ask_open)) {
            drop_range(roles, Role::ask_open, Role::ask_close);
        }
    } else if (roles.has(Role::price)) {
        drop_range(roles, Role::bid, Role::ask_size);
        drop_range(roles, Role::open, Role::ask_close);
    }
    return roles;
}

}  // namespace jxtp
