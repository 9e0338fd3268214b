// Follows the ledger, and holds the funded accounts' balances against it.
#pragma once

#include <map>
#include <string>

#include "server/core/sequencer.hpp"

namespace jxtp::simulation {

// Entries, added up by account and currency.
class EntrySums {
public:
    void add(std::string_view account, std::string_view currency, const Money& amount) {
        sums_[{std::string(account), std::string(currency)}] += amount;
    }
    [[nodiscard]] Money of(std::string_view account, std::string_view currency) const;

    // Each currency must sum to zero.
    void audit() const;

private:
    std::map<std::pair<std::string, std::string>, Money> sums_;
};

class Cashier {
public:
    // Reads the stored ledger of a server that has just started.
    void recount(const Sequencer& sequencer);

    // For each command.
    void follow(const Events& events, const Venue& venue);

private:
    void audit(const Venue& venue) const;

    EntrySums sums_;
};

}  // namespace jxtp::simulation
