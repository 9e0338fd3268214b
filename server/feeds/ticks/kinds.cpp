// Tells tables that have times and prices, but are no quotes, trades or bars.
#include <fmt/core.h>

#include <cmath>
#include <set>

#include "matching/values/text.hpp"
#include "server/feeds/ticks/columns.hpp"
#include "server/feeds/ticks/study.hpp"
#include "server/system/file_source.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;
using Words = std::initializer_list<Text>;

constexpr Text order_events = "order-by-order events";
constexpr Text level_updates = "a book's levels or their updates";
constexpr Text one_sided = "bids and asks on rows of their own";

struct Verdict {
    Text kind;
    std::string evidence;
    bool may_be_trades = false;
};

bool is_whole(const Cells& row, std::size_t place) {
    return parse_integer(cell_at(row, place)).has_value();
}

class Evidence {
public:
    Evidence(const TickTable& table, const ColumnRoles& named) : table_(table), named_(named) {
        for (std::size_t place = 0; place < width_of(table.rows()); ++place) {
            const auto is_word = [&](const Cells& row) {
                return !cell_at(row, place).empty() && !read_any_number(cell_at(row, place));
            };
            if (!named.uses(place) && mostly(table.rows(), is_word)) {
                wordy_.push_back(place);
            }
        }
    }

    // What no file of trades has.
    [[nodiscard]] std::optional<Verdict> certain() const {
        const Text events = order_id() ? order_events : level_updates;
        if (const auto place = table_.column({"stattype"})) {
            return Verdict{"a venue's statistics", name_of(*place)};
        }
        if (const auto place = table_.column({"issnapshot"}); place && !names_trades()) {
            return Verdict{events, name_of(*place)};
        }
        if (const auto found = saying({"add", "added", "cancel", "delete", "deleted", "modify",
                                       "remove", "replace", "received", "done", "created",
                                       "changed", "l2", "l2update", "l3"})) {
            return Verdict{table_.header().empty() ? "a book's events" : events, *found};
        }
        if (const auto place = action();
            place && has_only(*place, "ACDFMNRTUXE") && !has_only(*place, "TFE")) {
            return Verdict{events, name_of(*place)};
        }
        if (const auto place = action();
            place && order_id() && has_only(*place, "0123456789") && varies(*place)) {
            return Verdict{events, name_of(*place)};
        }
        const auto quotes = saying({"quote", "bid", "ask", "offer"});
        if (quotes && (saying({"quote"}) || is_mixed())) {
            return Verdict{one_sided, *quotes};
        }
        return std::nullopt;
    }

    // What a file of trades has only beside something that says so.
    [[nodiscard]] std::optional<Verdict> likely() const {
        if (const auto place = order_id()) {
            return Verdict{order_events, name_of(*place), true};
        }
        std::optional<std::size_t> place =
            table_.column({"updatetype", "updateaction", "isbid", "isask", "firstupdateid"});
        place = place ? place : level();
        if (place) {
            return Verdict{level_updates, name_of(*place), true};
        }
        if (const auto found = saying({"bid", "ask", "offer", "bids", "asks", "snapshot", "snap",
                                       "update", "delta", "insert", "new", "change", "set"})) {
            return Verdict{level_updates, *found, true};
        }
        const auto side = table_.column({"side", "type", "direction", "isbuy", "buysell"});
        if (side && has_only(*side, "ABN") && !has_only(*side, "BN")) {
            return Verdict{level_updates, name_of(*side), true};
        }
        const auto size = table_.column({"size", "amount", "qty", "quantity", "sz", "volume"});
        if (side && size && has_some_zeros(*size)) {
            return Verdict{level_updates, "a side, and sizes of 0", true};
        }
        if (side && has_ladders(*side)) {
            return Verdict{level_updates, "several prices a side at each time", true};
        }
        return std::nullopt;
    }

    [[nodiscard]] bool names_trades() const {
        const auto says_so = [](Text text) {
            return has_word(text, {"trade", "trades", "tradeid", "tid", "trd", "match", "fill",
                                   "execution", "exec", "aggressor", "taker", "maker"}) &&
                   !has_word(text, {"date", "day", "market"});
        };
        const auto place = action();
        return std::ranges::any_of(table_.header(), says_so) ||
               (place && has_only(*place, "TFE")) ||
               std::ranges::any_of(wordy_, [&](std::size_t each) {
                   return nearly_always(table_.rows(), [&](const Cells& row) {
                       return says_so(cell_at(row, each));
                   });
               });
    }

    // A column that numbers the levels of a book.
    [[nodiscard]] std::optional<std::size_t> level() const {
        const auto place = table_.column({"level", "depth", "lvl", "pricelevel", "booklevel"});
        const Rows rows = table_.rows();
        std::size_t steps = 0;
        bool has_top = false;
        for (std::size_t row = 1; place && row < rows.size(); ++row) {
            const double before = value_at(rows[row - 1], *place);
            steps += std::abs(value_at(rows[row], *place) - before) == 1 ? 1 : 0;
            has_top = has_top || before <= 1;
        }
        return has_top && 4 * steps >= rows.size() ? place : std::nullopt;
    }

    [[nodiscard]] std::string name_of(std::size_t place) const {
        return "column " + (place < table_.header().size() ? in_quotes(table_.header()[place])
                                                           : std::to_string(place + 1));
    }

private:
    [[nodiscard]] std::optional<std::size_t> order_id() const {
        return table_.column({"orderid", "order", "oid", "orderref", "orderreference", "orderno",
                              "ordernumber", "orderreferencenumber", "mdentryid"});
    }

    // Without a header, it is the letters that stand before the side.
    [[nodiscard]] std::optional<std::size_t> action() const {
        if (!table_.header().empty()) {
            return table_.column({"action", "event", "eventtype", "msgtype", "messagetype"});
        }
        const auto found = std::ranges::find_if(wordy_, [&](std::size_t place) {
            const bool adds_and_removes = !has_only(place, "CFMNRT") && !has_only(place, "AFNRT");
            return has_only(place, "ACFMNRT") && adds_and_removes && has_only(place + 1, "ABNS");
        });
        return found == wordy_.end() ? std::nullopt : std::optional(*found);
    }

    [[nodiscard]] bool has_only(std::size_t place, Text letters) const {
        return std::ranges::all_of(table_.rows(),
                                   [&](const Cells& row) {
                                       const std::string cell = upper_case(cell_at(row, place));
                                       return cell.size() != 1 || letters.find(cell) != Text::npos;
                                   }) &&
               mostly(table_.rows(),
                      [&](const Cells& row) { return cell_at(row, place).size() == 1; });
    }

    [[nodiscard]] std::ptrdiff_t count(std::size_t place, Words words) const {
        return std::ranges::count_if(
            table_.rows(), [&](const Cells& row) { return has_word(cell_at(row, place), words); });
    }

    [[nodiscard]] bool varies(std::size_t place) const {
        return std::ranges::any_of(table_.rows(), [&](const Cells& row) {
            return cell_at(row, place) != cell_at(table_.rows().front(), place);
        });
    }

    // SNAP is a symbol and New York a venue, and a trade's conditions may say anything.
    [[nodiscard]] bool says(std::size_t place, Words words) const {
        const Text first = cell_at(table_.rows().front(), place);
        const bool is_about_events = table_.header().empty()
                                         ? varies(place) || lower_case(first) == first
                                         : has_word(cell_at(table_.header(), place),
                                                    {"type", "action", "event", "eventtype", "side",
                                                     "kind", "op", "operation", "msg", "e"});
        const std::ptrdiff_t rows = count(place, words);
        return is_about_events ? 5 * rows >= std::ssize(table_.rows())
                               : rows == std::ssize(table_.rows()) && varies(place);
    }

    [[nodiscard]] std::optional<std::string> saying(Words words) const {
        for (const std::size_t place : wordy_) {
            if (says(place, words)) {
                const auto row = std::ranges::find_if(table_.rows(), [&](const Cells& each) {
                    return has_word(cell_at(each, place), words);
                });
                return in_quotes(cell_at(*row, place)) + " in " + name_of(place);
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool is_mixed() const {
        return std::ranges::any_of(wordy_, [&](std::size_t place) {
            const std::ptrdiff_t trades = count(place, {"trade", "last"});
            return trades > 0 && trades < std::ssize(table_.rows()) &&
                   count(place, {"bid", "ask", "offer"}) > 0;
        });
    }

    [[nodiscard]] bool has_some_zeros(std::size_t place) const {
        const auto zeros = std::ranges::count_if(table_.rows(), [&](const Cells& row) {
            return read_any_number(cell_at(row, place)) == Decimal{};
        });
        return zeros < std::ssize(table_.rows()) && 50 * zeros >= std::ssize(table_.rows());
    }

    // Trades at one time mostly take one side, or repeat a price.
    [[nodiscard]] bool has_ladders(std::size_t side) const {
        ColumnRoles roles = named_;
        find_time(roles, table_.header(), table_.rows());
        std::size_t in_ladders = 0;
        for (Rows rest = table_.rows(); !rest.empty();) {
            const Text time = roles.cell(rest.front(), Role::time);
            std::set<Text> prices;
            std::multiset<Text> sides;
            for (; !rest.empty() && roles.cell(rest.front(), Role::time) == time;
                 rest = rest.subspan(1)) {
                prices.insert(roles.cell(rest.front(), Role::price));
                sides.insert(cell_at(rest.front(), side));
            }
            const std::size_t on_one_side = sides.count(*sides.begin());
            if (prices.size() == sides.size() && on_one_side >= 2 &&
                on_one_side + 2 <= sides.size()) {
                in_ladders += sides.size();
            }
        }
        return 2 * in_ladders > table_.rows().size();
    }

    const TickTable& table_;
    const ColumnRoles& named_;
    std::vector<std::size_t> wordy_;  // the columns of text that have no role
};

std::optional<Verdict> judge(const TickTable& table, const ColumnRoles& named) {
    const bool has_own_prices = named.has_quotes() || named.has_bars();
    if (mostly(table.rows(), is_lobster_message)) {
        return Verdict{order_events, "LOBSTER's messages"};
    }
    if (!named.has_prices() && mostly(table.rows(), is_lobster_book)) {
        return Verdict{"a book's levels without times", "LOBSTER's order book"};
    }
    if (has_own_prices) {
        // Databento's depth tells where an event was, and each of its rows has the best level.
        const Evidence evidence(table, named);
        const auto level = named.has_quotes() && !table.column({"rtype", "bidpx00"})
                               ? evidence.level()
                               : std::nullopt;
        return level ? std::optional(Verdict{"a row for each level", evidence.name_of(*level)})
                     : std::nullopt;
    }
    const Evidence evidence(table, named);
    const std::optional<Verdict> verdict = evidence.certain();
    return verdict || evidence.names_trades() ? verdict : evidence.likely();
}

}  // namespace

// Seconds after midnight, a type, an order's id, a size, a price times 10,000 and a side. People
// convert the time or the price, and often not both.
bool is_lobster_message(const Cells& row) {
    const double time = value_at(row, 0);
    const double type = value_at(row, 1);
    const double price = value_at(row, 4);
    return ((time > 0 && time < 86'400) || (price >= 10'000 && std::fmod(price, 50) == 0)) &&
           is_whole(row, 1) && type >= 1 && type <= 7 && is_whole(row, 2) && is_whole(row, 3) &&
           is_whole(row, 5) && std::abs(value_at(row, 5)) == 1;
}

// Ask, size, bid and size for each level, with the prices in whole cents times 100.
bool is_lobster_book(const Cells& row) {
    const double ask = value_at(row, 0);
    const double bid = value_at(row, 2);
    return filled_width(row) % 4 == 0 && is_whole(row, 0) && is_whole(row, 1) && is_whole(row, 2) &&
           is_whole(row, 3) && bid < ask && ask < 1.5 * bid && ask < 1e8 &&
           std::fmod(ask, 100) == 0 && std::fmod(bid, 100) == 0;
}

OtherKindError::OtherKindError(const std::string& path, std::string finding, bool is_depth,
                               std::string_view advice)
    : FileError(path, fmt::format("{}, and {}", finding, advice)),
      finding(std::move(finding)),
      is_depth(is_depth) {}

void refuse_other_kinds(const TickTable& table, const ColumnRoles& named, const std::string& path) {
    if (const std::optional<Verdict> verdict = judge(table, named)) {
        throw OtherKindError(
            path,
            fmt::format("it {} {} ({})", verdict->may_be_trades ? "seems to hold" : "holds",
                        verdict->kind, verdict->evidence),
            verdict->kind == order_events || verdict->kind == level_updates,
            fmt::format("only quotes, trades and bars can be read{}",
                        verdict->may_be_trades
                            ? "; if each row is a trade, set columns, as in time,-,price"
                            : ""));
    }
}

}  // namespace jxtp
