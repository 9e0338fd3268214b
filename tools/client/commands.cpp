#include "tools/client/commands.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "matching/values/json/writer.hpp"
#include "matching/values/text.hpp"
#include "protocol/jxtp/fields.hpp"
#include "tools/client/words.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;
using Text = std::string_view;

class Message {
public:
    explicit Message(Text type) { JsonWriter(text_).begin_object().key("type").string(type); }

    JsonWriter field(Text name) { return JsonWriter(text_).key(name); }

    void id(Text name, Text id) {
        is_integer_text(id) ? field(name).raw(id) : field(name).string(id);
    }

    SendMessage done() { return {text_ + "}"}; }

private:
    std::string text_;
};

Decimal take_decimal(Words& words, Text name) {
    const std::string& word = words.take(name);
    const Result<Decimal> value = Decimal::parse(word);
    if (!value) {
        throw UsageError(fmt::format("{} {} {}", name, in_quotes(word), value.refusal().reason));
    }
    return *value;
}

// Such as 500ms or 1.5h; a bare number counts `bare_unit`s.
std::chrono::milliseconds to_duration(Text word, std::chrono::milliseconds bare_unit) {
    constexpr std::array<Text, 6> suffixes{"", "ms", "s", "m", "h", "d"};
    const std::array<std::chrono::milliseconds, 6> units{bare_unit, 1ms, 1s, 1min, 1h, 24h};
    const std::size_t digits = std::min(word.find_first_not_of("0123456789."), word.size());
    const Result<Decimal> number = Decimal::parse(word.substr(0, digits));
    const auto unit = enumerator_named<std::size_t>(word.substr(digits), suffixes);
    if (number && unit && number->mantissa < power_of_ten(18)) {
        const Int128 ms = number->mantissa * units.at(*unit).count() / power_of_ten(number->scale);
        if (ms < power_of_ten(15)) {
            return std::chrono::milliseconds(static_cast<std::int64_t>(ms));
        }
    }
    throw UsageError(fmt::format("{} is not a time such as 500ms, 30s, 5m or 2h", in_quotes(word)));
}

// A bare number is epoch milliseconds; anything else counts from now.
std::int64_t take_expiration(Words& words, Timestamp now) {
    const std::string& when = words.take("WHEN");
    return to_duration(when, 1ms).count() + (parse_integer(when) ? 0 : epoch_ms(now));
}

std::optional<Mode> take_mode(Words& words) {
    for (const Mode mode : {Mode::gtc, Mode::gtd, Mode::ioc, Mode::fok}) {
        if (words.take_if(name_of(mode))) {
            return mode;
        }
    }
    return std::nullopt;
}

void write_mode(Mode mode, Words& words, Timestamp now, Message& message) {
    message.field("mode").string(name_of(mode));
    if (mode == Mode::gtd) {
        message.field("expiration").number(take_expiration(words, now));
    }
}

struct TypedInstructions {
    std::string json = "{";
    bool needs_no_price = false;

    void take_from(Words& words) {
        for (JsonWriter out(json);;) {
            if (words.take_if("stop")) {
                out.key("stop_price").string(take_decimal(words, "PRICE"));
                needs_no_price = true;
            } else if (words.take_if("show")) {
                out.key("display_amount").number(take_decimal(words, "AMOUNT"));
            } else if (words.take_if("min")) {
                out.key("min_amount").number(take_decimal(words, "AMOUNT"));
            } else if (words.take_if("post")) {
                out.key("post_only").boolean(true);
            } else if (words.take_if("at")) {
                out.key("auction").string(words.take("open or close"));
                needs_no_price = true;
            } else {
                return;
            }
        }
    }
};

ShellAction order(Words& words, Side side, Timestamp now) {
    Message message("order");
    Decimal amount = take_decimal(words, "AMOUNT");
    if (amount.mantissa <= 0) {
        throw UsageError("AMOUNT must be above zero; buy or sell gives the direction");
    }
    amount.mantissa *= side == Side::buy ? 1 : -1;
    message.field("instrument").string(words.take("SYMBOL"));
    message.field("amount").number(amount);
    const bool has_price = words.take_if("@");
    if (has_price) {
        message.field("price").string(take_decimal(words, "PRICE"));
    }
    TypedInstructions instructions;
    instructions.take_from(words);
    const Mode mode =
        take_mode(words).value_or(has_price || instructions.needs_no_price ? Mode::gtc : Mode::ioc);
    write_mode(mode, words, now, message);
    instructions.take_from(words);
    if (words.take_if("id")) {
        message.id("id", words.take("ID"));
    }
    if (instructions.json.size() > 1) {
        message.field("instructions").raw(instructions.json + "}");
    }
    return message.done();
}

// Returns whether the next words were a change.
bool take_change(Words& words, Timestamp now, Message& message) {
    if (words.take_if("@")) {
        message.field("price").string(take_decimal(words, "PRICE"));
    } else if (words.take_if("stop")) {
        message.field("stop_price").string(take_decimal(words, "PRICE"));
    } else if (words.take_if("show")) {
        message.field("display_amount").number(take_decimal(words, "AMOUNT"));
    } else if (words.take_if("type")) {
        message.field("order_type").string(words.take("TYPE"));
    } else if (const std::optional<Mode> mode = take_mode(words)) {
        write_mode(*mode, words, now, message);
    } else {
        return false;
    }
    return true;
}

ShellAction amend(Words& words, Timestamp now) {
    Message message("amend");
    message.id("order", words.take("ID"));
    if (!take_change(words, now, message)) {
        message.field("amount").number(take_decimal(words, "AMOUNT"));
    }
    while (take_change(words, now, message)) {
    }
    return message.done();
}

ShellAction cancel(Words& words, Timestamp /*now*/) {
    Message message("cancel");
    message.id("order", words.take("ID"));
    return message.done();
}

ShellAction cancel_all(Words& words, Timestamp /*now*/) {
    Message message("cancel_all");
    for (const Text side : side_names) {
        if (words.take_if(side)) {
            message.field("side").string(side);
            break;
        }
    }
    if (!words.at_end()) {
        message.field("instrument").string(words.take("SYMBOL"));
    }
    return message.done();
}

ShellAction subscription(Words& words, Text type) {
    Message message(type);
    std::string feed = words.take("SYMBOL");
    while (!words.at_end()) {
        if (type == "subscribe" && words.take_if("depth")) {
            message.field("depth").number(take_decimal(words, "N"));
        } else if (type == "subscribe" && words.take_if("+trades")) {
            message.field("trades").boolean(true);
        } else {
            feed += "," + words.take("SYMBOL");
        }
    }
    message.field("feed").string(feed);
    return message.done();
}

ShellAction request(const std::string& what) {
    Message message("request");
    message.field("what").string(what);
    return message.done();
}

// " after 7" as "after=7&".
std::string take_parameter(Words& words, Text name) {
    return words.take_if(name) ? fmt::format("{}={}&", name, words.take("a number")) : "";
}

ShellAction with_parameters(std::string path, Words& words, std::initializer_list<Text> names) {
    path += '?';
    for (const Text name : names) {
        path += take_parameter(words, name);
    }
    path.pop_back();
    return request(path);
}

struct Verb {
    Text name;
    Text arguments;
    Text help;
    ShellAction (*parse)(Words& words, Timestamp now);
};

constexpr Text order_arguments = "AMOUNT SYMBOL [@ PRICE] [MODE] [id ID]";

constexpr std::array verbs{
    Verb{"buy", order_arguments, "place an order",
         [](Words& words, Timestamp now) { return order(words, Side::buy, now); }},
    Verb{"sell", order_arguments, "the same, to sell",
         [](Words& words, Timestamp now) { return order(words, Side::sell, now); }},
    Verb{"amend", "ID [AMOUNT] [@ PRICE] [MODE]", "new total (negative for a sell) or terms",
         amend},
    Verb{"cancel", "ID", "cancel an order", cancel},
    Verb{"mass-cancel", "[buy|sell] [SYMBOL]", "cancel all open orders, or those", cancel_all},
    Verb{"book", "SYMBOL [depth N]", "show a book",
         [](Words& words, Timestamp) {
             return with_parameters("/book/" + words.take("SYMBOL"), words, {"depth"});
         }},
    Verb{"candles", "SYMBOL [interval 1m] [limit N]", "trades summed by period",
         [](Words& words, Timestamp) {
             return with_parameters("/candles/" + words.take("SYMBOL"), words,
                                    {"interval", "limit"});
         }},
    Verb{"sub", "SYMBOL... [depth N] [+trades]", "follow quotes, and the tape",
         [](Words& words, Timestamp) { return subscription(words, "subscribe"); }},
    Verb{"unsub", "SYMBOL...", "stop following them",
         [](Words& words, Timestamp) { return subscription(words, "unsubscribe"); }},
    Verb{"portfolio", "", "positions", [](Words&, Timestamp) { return request("/portfolio"); }},
    Verb{"orders", "", "open orders", [](Words&, Timestamp) { return request("/orders"); }},
    Verb{"order", "ID", "one order, open or finished",
         [](Words& words, Timestamp) { return request("/order/" + words.take("ID")); }},
    Verb{"trades", "[after ID] [limit N]", "past trades, oldest first",
         [](Words& words, Timestamp) {
             return with_parameters("/trades", words, {"after", "limit"});
         }},
    Verb{"account", "", "profit by currency",
         [](Words&, Timestamp) { return request("/account"); }},
    Verb{"balances", "", "cash, margin and equity",
         [](Words&, Timestamp) { return request("/balances"); }},
    Verb{"ledger", "[after ID] [limit N]", "cash entries, oldest first",
         [](Words& words, Timestamp) {
             return with_parameters("/ledger", words, {"after", "limit"});
         }},
    Verb{"instruments", "", "what is listed",
         [](Words&, Timestamp) { return request("/instruments"); }},
    Verb{"login", "ACCOUNT [SECRET]", "change account",
         [](Words& words, Timestamp) -> ShellAction {
             const std::string& account = words.take("ACCOUNT");
             return LogIn{account, words.at_end() ? account : words.take("SECRET")};
         }},
    Verb{"wait", "TIME", "watch for a while, as in 5s",
         [](Words& words, Timestamp) -> ShellAction {
             return Wait{to_duration(words.take("TIME"), 1s)};
         }},
    Verb{"help", "", "this list",
         [](Words& words, Timestamp) -> ShellAction {
             if (!words.at_end()) {
                 words.take("a command");
             }
             return ShowHelp{};
         }},
    Verb{"quit", "", "leave, as does Ctrl-D",
         [](Words&, Timestamp) -> ShellAction { return Quit{}; }},
};

constexpr std::array<Text, verbs.size()> verb_names = [] {
    std::array<Text, verbs.size()> names;
    std::ranges::transform(verbs, names.begin(), &Verb::name);
    return names;
}();

Text unaliased(Text word) {
    constexpr std::array<Text, 5> aliases{"subscribe", "unsubscribe", "positions", "exit", "?"};
    constexpr std::array<Text, 5> meanings{"sub", "unsub", "portfolio", "quit", "help"};
    const std::optional<std::size_t> index = enumerator_named<std::size_t>(word, aliases);
    return index ? meanings.at(*index) : word;
}

}  // namespace

ShellAction parse_command(std::string_view command, Timestamp now) {
    if (command.starts_with('{')) {
        return SendMessage{std::string(command)};
    }
    Words words(command);
    const std::string& name = words.take("a command");
    const auto index = enumerator_named<std::size_t>(unaliased(name), verb_names);
    if (!index) {
        throw UsageError(fmt::format("{} is not a command; the nearest is {}, and help lists all",
                                     in_quotes(name), nearest(name, verb_names)));
    }
    const Verb& verb = verbs.at(*index);
    try {
        ShellAction action = verb.parse(words, now);
        words.expect_end();
        return action;
    } catch (const UsageError& error) {
        throw UsageError(std::string(
            trimmed(fmt::format("{}; write {} {}", error.what(), verb.name, verb.arguments))));
    }
}

bool may_hold_secret(std::string_view line) {
    return std::ranges::any_of(split_commands(line), [](Text command) {
        return equal_ignoring_case(command.substr(0, command.find_first_of(" \t")), "login");
    });
}

std::string command_help() {
    std::string help;
    for (const Verb& verb : verbs) {
        help +=
            fmt::format("{:<45}{}\n", fmt::format("{} {}", verb.name, verb.arguments), verb.help);
    }
    return help +
           fmt::format("{:<45}{}\n", R"({"type": ...})", "raw JSON; time and seq are added") +
           "\nMODE is gtc (the default with a price), ioc (the default without), fok, or gtd and "
           "a\n"
           "time such as 30s. For example: buy 100000 EUR/USD @ 1.1301 gtc\n"
           "Before or after MODE: stop PRICE, show AMOUNT (an iceberg), min AMOUNT, post (only),\n"
           "at open or at close (that auction alone).\n"
           "amend also takes stop PRICE, show AMOUNT, and type market, limit, stop or "
           "stop_limit.\n";
}

std::span<const std::string_view> command_names() {
    return verb_names;
}

}  // namespace jxtp
