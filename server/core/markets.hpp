// What testers do to markets and accounts: add them, halt them, and set the house's book.
#pragma once

#include <span>

#include "server/app/exchange.hpp"

namespace jxtp {

// `definition` is the JSON that the settings were read from, for the next start to read again.
InstrumentId add_instrument(Sequencer& sequencer, InstrumentSettings listing,
                            std::string_view definition);
AccountId add_account(Sequencer& sequencer, AccountSettings login, std::string_view definition);

// Starts the instrument's walk from its first step. One that was listed on first use needs a price.
void begin_walk(Sequencer& sequencer, InstrumentId instrument,
                std::optional<Decimal> price = std::nullopt);

void set_halted(Sequencer& sequencer, InstrumentId instrument, bool is_halted);

// The orders must not cross each other. They are not refilled once clients have taken them.
void hold_book(Sequencer& sequencer, InstrumentId instrument, std::span<const HouseOrder> orders);
void release_book(Sequencer& sequencer, InstrumentId instrument);

}  // namespace jxtp
