// Accounts, their transfers, and instruments.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "matching/balances.hpp"
#include "server/api/routes.hpp"
#include "server/core/read_money.hpp"
#include "server/net/channel/address.hpp"

namespace jxtp {
namespace {

HttpResponse instrument_response(const Sequencer& sequencer, InstrumentId id, int status) {
    return json_response(
        json_object([&](JsonWriter& json) { view_instrument(json, sequencer, id); }), status);
}

// The next start may be from another folder. An error quotes the file, so a caller who may be on
// another machine cannot name just any.
void resolve_file(Node& file, const ApiCall& call) {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::path path = fs::weakly_canonical(fs::absolute(file.string("a path"), error), error);
    const fs::path within = path.lexically_relative(fs::current_path(error));
    if (!is_loopback(call.settings.bind) && (within.empty() || *within.begin() == "..")) {
        file.refuse_value("within the server's working folder, since it listens beyond loopback");
    }
    // Closing any descriptor of a file drops all of this process's locks on it, SQLite's too.
    if (is_database_file(path, call.sequencer.settings().store.path)) {
        file.refuse_value("a file of ticks or bars, and not the server's database");
    }
    file.text = path;
}

// Returns whether there are any.
bool resolve_market_files(ApiCall& call) {
    bool has_file = false;
    for (Node& market : call.body.children) {
        for (Node& file : market.children) {
            if (market.key == "market" && (file.key == "file" || file.key.ends_with("_file"))) {
                resolve_file(file, call);
                has_file = true;
            }
        }
    }
    return has_file;
}

HttpResponse add_instrument(Sequencer& sequencer, const AddInstrument& command) {
    const std::string& symbol = command.listing.instrument.symbol;
    if (sequencer.venue().lists(symbol)) {
        return problem(409, fmt::format("symbol {} is listed already", in_quotes(symbol)),
                       "symbol");
    }
    if (const std::optional<std::string> clash =
            sequencer.directory().clash_of(command.listing.instrument)) {
        return problem(409, *clash, "ids");
    }
    if (const std::size_t limit = sequencer.settings().max_instruments;
        sequencer.venue().markets().size() >= limit) {
        return problem(409,
                       fmt::format("the exchange has reached its max_instruments of {}", limit));
    }
    if (const std::optional<Refusal> refusal = sequencer.control(command)) {
        return refusal_response(*refusal);
    }
    return instrument_response(sequencer, *sequencer.venue().find_instrument(symbol), 201);
}

HttpResponse get_accounts(ApiCall& call) {
    const Page page = call.page();
    return sliced_list(page, static_cast<std::size_t>(page.after) + 1, call.venue().account_count(),
                       [&sequencer = call.sequencer](ListWriter& list, std::size_t index) {
                           list.add(static_cast<std::int64_t>(index), [&](JsonWriter& json) {
                               view_account(json, sequencer, static_cast<AccountId>(index));
                           });
                       });
}

PairTest pairs_in(const Venue& venue) {
    return [&venue](std::string_view one, std::string_view other) {
        return venue.pair_of(one, other) != nullptr;
    };
}

HttpResponse post_account(ApiCall& call) {
    AccountSettings login = read_account(call.body, call.sequencer.directory().lookup(),
                                         call.sequencer.directory().dialect_names());
    check_convertible(call.body, login.account, pairs_in(call.venue()));
    for (const std::string& name : login.copies) {
        if (name != every_account && !call.venue().find_account(name)) {
            throw NotFound(fmt::format("account {} does not exist", in_quotes(name)), "copies");
        }
    }
    if (call.venue().find_account(login.account.name)) {
        return problem(409,
                       fmt::format("name {} is taken; to empty that account, POST it to /api/reset",
                                   in_quotes(login.account.name)),
                       "name");
    }
    call.targets.check_new_account(login);
    const auto account = static_cast<AccountId>(call.venue().account_count());
    if (const auto refusal =
            call.sequencer.control(AddAccount{std::move(login), to_json(call.body)})) {
        return refusal_response(*refusal);
    }
    const auto view = [&](JsonWriter& json) { view_account(json, call.sequencer, account); };
    return json_response(json_object(view), 201);
}

HttpResponse post_transfer(ApiCall& call) {
    constexpr std::array<std::string_view, 3> keys{"account", "currency", "amount"};
    call.body.allow_only(keys);
    static_cast<void>(call.body.require("account", "a funded account's name"));
    const Account& account =
        call.venue().account(call.account_in(call.body).value_or(house_account));
    const Node& named = call.body.require("currency", R"(a currency such as "USD")");
    const std::string currency = read_name(named);
    const Node& sum = call.body.require("amount", "a sum, negative to pay out");
    const Decimal amount = read_sum(sum);
    if (amount.mantissa == 0) {
        sum.refuse_value("positive to pay in, or negative to pay out");
    }
    check_convertible(named, currency, account, pairs_in(call.venue()));
    if (const auto refusal = call.sequencer.execute(Transfer{account.id, currency, amount})) {
        return refusal_response(*refusal, account.is_funded ? "amount" : "account");
    }
    const CashAccount& cash = call.venue().funds(account.id).cash.at(currency);
    return json_response(json_object(
        [&](JsonWriter& json) { view_balance(json, cash, balance_of(call.venue(), cash)); }));
}

HttpResponse get_instruments(ApiCall& call) {
    ListWriter list(call.page());
    for (const Market& market : call.venue().markets()) {
        const InstrumentId id = market.instrument.id;
        list.add(static_cast<std::int64_t>(id) + 1,
                 [&](JsonWriter& json) { view_instrument(json, call.sequencer, id); });
    }
    return list.response();
}

HttpResponse post_instrument(ApiCall& call) {
    if (!resolve_market_files(call)) {
        return add_instrument(call.sequencer, {read_instrument(call.body), to_json(call.body)});
    }
    return sliced_response(
        [&targets = call.targets, definition = to_json(call.body),
         reading = std::optional<FileReaders::Reading>()]() mutable -> std::optional<HttpResponse> {
            reading = reading ? reading : targets.file_readers.begin(definition);
            if (!reading || !is_done(*reading)) {
                return std::nullopt;
            }
            try {
                targets.sequencer.keep_time();
                return add_instrument(targets.sequencer, {reading->get(), definition});
            } catch (const SettingsError& error) {
                return problem(400, error.what(), error.field());
            }
        });
}

}  // namespace

ApiRoutes listing_routes() {
    return {
        {"GET", "/api/accounts", get_accounts, "after limit"},
        {"POST", "/api/accounts", post_account},
        {"POST", "/api/transfers", post_transfer},
        {"GET", "/api/instruments", get_instruments, "after limit"},
        {"POST", "/api/instruments", post_instrument},
    };
}

}  // namespace jxtp
