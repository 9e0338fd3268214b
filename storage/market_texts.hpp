// The lists in a market's row, as text: items are separated by spaces, and their parts by commas.
#pragma once

#include <string>

#include "matching/market.hpp"

namespace jxtp {

// Prices and sizes in these count the last decimal of the tick and of the lot.
[[nodiscard]] std::string grid_text(const Instrument& instrument);

[[nodiscard]] std::string text_of(std::span<const HousePlace> places);
[[nodiscard]] std::string text_of(const Takings& taken);
[[nodiscard]] std::string text_of(const UnseenLevels& unseen);
[[nodiscard]] std::string text_of(const RecentPrices& prices);
[[nodiscard]] std::string text_of(const Shocks& shocks);
[[nodiscard]] std::string text_of(const std::optional<Auction>& auction);
[[nodiscard]] std::string text_of(const OpenCandles& candles);

// These throw StorageError.
void read_text(std::string_view text, std::vector<HousePlace>& places);
void read_text(std::string_view text, Takings& taken);
void read_text(std::string_view text, UnseenLevels& unseen);
void read_text(std::string_view text, RecentPrices& prices);
void read_text(std::string_view text, Shocks& shocks);
void read_text(std::string_view text, std::optional<Auction>& auction);
void read_text(std::string_view text, OpenCandles& candles);

}  // namespace jxtp
