// Accounts and instruments.
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "server/api/routes.hpp"
#include "server/app/exposure.hpp"
#include "server/core/markets.hpp"
#include "server/net/channel/address.hpp"

namespace jxtp {
namespace {

HttpResponse instrument_response(Call& call, InstrumentId id, int status) {
    return json_response(
        json_object([&](JsonWriter& json) { view_instrument(json, call.sequencer(), id); }),
        status);
}

HttpResponse set_halt(Call& call, bool is_halted) {
    constexpr std::array<std::string_view, 1> keys{"instrument"};
    call.body.allow_only(keys);
    const InstrumentId instrument = call.market_in(call.body).instrument.id;
    set_halted(call.sequencer(), instrument, is_halted);
    return instrument_response(call, instrument, 200);
}

// The next start may be from another folder. An error quotes the file, so a caller who may be on
// another machine cannot name just any.
void resolve_replay_file(Node& body, const Settings& settings) {
    namespace fs = std::filesystem;
    for (Node& market : body.children) {
        const auto file = std::ranges::find(market.children, "file", &Node::key);
        if (market.key != "market" || file == market.children.end()) {
            continue;
        }
        std::error_code error;
        const fs::path path =
            fs::weakly_canonical(fs::absolute(file->string("a path"), error), error);
        const fs::path within = path.lexically_relative(fs::current_path(error));
        if (!is_loopback(settings.bind) && (within.empty() || *within.begin() == "..")) {
            file->refuse_value(
                "within the server's working folder, since it listens beyond loopback");
        }
        // Closing any descriptor of a file drops all of this process's locks on it, SQLite's too.
        if (is_database_file(path, settings.store.path)) {
            file->refuse_value("a file of ticks or bars, and not the server's database");
        }
        file->text = path;
    }
}

}  // namespace

HttpResponse get_accounts(Call& call) {
    ListWriter list(call.page());
    for (std::size_t index = 1; index < call.venue().account_count(); ++index) {
        list.add(static_cast<std::int64_t>(index), [&](JsonWriter& json) {
            view_account(json, call.venue(), static_cast<AccountId>(index));
        });
    }
    return list.response();
}

HttpResponse post_account(Call& call) {
    AccountSettings login = read_account(call.body, call.sequencer().directory().lookup());
    if (call.venue().find_account(login.account.name)) {
        return problem(409,
                       fmt::format("name {} is taken; to empty that account, POST it to /api/reset",
                                   in_quotes(login.account.name)),
                       "name");
    }
    const Settings& settings = call.exchange.settings;
    if (call.venue().account_count() - 1 >= settings.max_accounts) {  // the house is not one
        return problem(409, fmt::format("the exchange has reached its max_accounts of {}",
                                        settings.max_accounts));
    }
    check_exposure(login, settings);
    const AccountId account = add_account(call.sequencer(), std::move(login), to_json(call.body));
    const auto view = [&](JsonWriter& json) { view_account(json, call.venue(), account); };
    return json_response(json_object(view), 201);
}

HttpResponse get_instruments(Call& call) {
    ListWriter list(call.page());
    for (const Market& market : call.venue().markets()) {
        const InstrumentId id = market.instrument.id;
        list.add(static_cast<std::int64_t>(id) + 1,
                 [&](JsonWriter& json) { view_instrument(json, call.sequencer(), id); });
    }
    return list.response();
}

HttpResponse post_instrument(Call& call) {
    resolve_replay_file(call.body, call.exchange.settings);
    InstrumentSettings listing = read_instrument(call.body);
    if (call.venue().lists(listing.instrument.symbol)) {
        return problem(
            409, fmt::format("symbol {} is listed already", in_quotes(listing.instrument.symbol)),
            "symbol");
    }
    if (call.venue().markets().size() >= call.exchange.settings.max_instruments) {
        return problem(409, fmt::format("the exchange has reached its max_instruments of {}",
                                        call.exchange.settings.max_instruments));
    }
    return instrument_response(
        call, add_instrument(call.sequencer(), std::move(listing), to_json(call.body)), 201);
}

HttpResponse post_halt(Call& call) {
    return set_halt(call, true);
}

HttpResponse post_resume(Call& call) {
    return set_halt(call, false);
}

}  // namespace jxtp
