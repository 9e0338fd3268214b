#include "server/core/directory.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/feeds/books/book_replay.hpp"
#include "server/feeds/replay.hpp"
#include "server/system/log.hpp"
#include "storage/sqlite.hpp"

namespace jxtp {

Directory::Directory(Venue& venue, const CoreSettings& settings)
    : venue_(venue), dialect_names_(settings.dialect_names), seed_(settings.seed) {
    for (const InstrumentSettings& listing : settings.instruments) {
        add(listing);
    }
    for (const AccountSettings& login : settings.accounts) {
        add(login);
    }
}

InstrumentId Directory::add(InstrumentSettings listing) {
    if (listing.replay) {
        for (const std::string& note : listing.replay->notes) {
            log(LogLevel::warning, note);
        }
    }
    listing.instrument.id = venue_.add_instrument(listing.instrument);
    return instruments_.emplace_back(std::move(listing)).instrument.id;
}

AccountId Directory::add(AccountSettings login) {
    login.account.id = venue_.add_account(login.account);
    const AccountId id = login.account.id;
    if (std::ranges::count(login.copies, every_account) > 0) {
        copiers_of_all_.push_back(id);
        for (auto& [name, copiers] : copiers_) {
            copiers.push_back(id);
        }
    } else {
        for (const std::string& name : login.copies) {
            copiers_.try_emplace(name, copiers_of_all_).first->second.push_back(id);
        }
    }
    accounts_.push_back(std::move(login));
    return id;
}

std::span<const AccountId> Directory::find_copiers(AccountId id) const {
    if (id == house_account || !account(id).copies.empty()) {
        return {};
    }
    const auto named = copiers_.find(account(id).account.name);
    return named != copiers_.end() ? named->second : copiers_of_all_;
}

std::optional<std::string> Directory::clash_of(const Instrument& instrument) const {
    for (const auto& [source, id] : instrument.ids) {
        if (const Instrument* other = venue_.identified(source, id)) {
            return fmt::format("ids.{} {} is {}'s already", id_source_names.at(index_of(source)),
                               in_quotes(id), other->symbol);
        }
    }
    return std::nullopt;
}

void Directory::recover(const Listing& listing) {
    const bool is_account = listing.kind == Listing::Kind::account;
    if (is_account ? venue_.find_account(listing.name).has_value() : venue_.lists(listing.name)) {
        return;
    }
    try {
        const Node definition = parse_json(listing.definition);
        if (is_account) {
            add(read_account(definition, lookup(), dialect_names_));
        } else {
            instruments_.at(index_of(add(read_instrument(definition)))).is_automatic =
                listing.kind == Listing::Kind::automatic_instrument;
        }
    } catch (const SettingsError& error) {
        throw StorageError(fmt::format(
            "it holds {} {}, but {}; restore the settings, or name another file with --data",
            is_account ? "account" : "instrument", in_quotes(listing.name), error.what()));
    }
}

void Directory::set_grid(InstrumentId id, Decimal tick, Decimal lot) {
    Instrument& instrument = instruments_.at(index_of(id)).instrument;
    instrument.tick = tick;
    instrument.lot = lot;
    venue_.market(id).instrument = instrument;
}

std::optional<WalkSettings> Directory::walk(InstrumentId id, const MarketState& state) const {
    const InstrumentSettings& listing = instrument(id);
    if (!listing.is_automatic || !state.walk_price) {
        return listing.market;
    }
    const Result<Price> price = listing.instrument.to_price(*state.walk_price);
    return price ? std::optional(default_walk(*price, listing.instrument)) : std::nullopt;
}

std::unique_ptr<Path> Directory::path(InstrumentId id, const MarketState& state) const {
    const InstrumentSettings& listing = instrument(id);
    if (listing.replay && listing.replay->book) {
        return std::make_unique<BookReplay>(listing.replay, listing.instrument);
    }
    if (listing.replay) {
        return std::make_unique<Replay>(listing.replay, listing.instrument);
    }
    const std::optional<WalkSettings> settings = walk(id, state);
    return settings ? std::make_unique<Walk>(listing.instrument, *settings, seed_) : nullptr;
}

const AccountSettings* Directory::login(std::string_view name) const {
    const AccountId id = venue_.find_account(name).value_or(house_account);
    return id == house_account ? nullptr : &account(id);
}

InstrumentLookup Directory::lookup() const {
    return [this](std::string_view symbol) { return venue_.listed(symbol); };
}

std::vector<Position> Directory::starting_positions(AccountId id) {
    std::vector<Position> positions;
    for (const StartingPosition& start : account(id).positions) {
        Position& position =
            positions.emplace_back(venue_.position(id, *venue_.find_instrument(start.symbol)));
        position.amount = start.amount;
        position.cost = Money({start.price.mantissa * start.amount.units,
                               start.price.scale + position.instrument->lot.scale});
        position.cash = -position.cost;
    }
    return positions;
}

}  // namespace jxtp
