// What an order can ask for beyond its price and amount, and what each of these is called.
#pragma once

#include <optional>
#include <string_view>

#include "matching/values/decimal.hpp"
#include "matching/values/overloaded.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

struct Attribute {
    enum class Kind : std::uint8_t { price, size, flag, auction };

    std::string_view name;  // in JXTP, the API, SQL and CSV
    Kind kind;
    int fix_tag;
    std::string_view fix_value{};  // of a flag, among the field's others
};

namespace attribute {

constexpr Attribute stop_price{"stop_price", Attribute::Kind::price, 99};
constexpr Attribute display_amount{"display_amount", Attribute::Kind::size, 111};
constexpr Attribute min_amount{"min_amount", Attribute::Kind::size, 110};
constexpr Attribute post_only{"post_only", Attribute::Kind::flag, 18, "6"};
constexpr Attribute auction{"auction", Attribute::Kind::auction, 59};

}  // namespace attribute

// Calls `visit` with each instruction's attribute, and its member of each of the sets. Whatever
// only reads, writes or converts instructions goes through this.
constexpr void for_each_instruction(const auto& visit, auto&... sets) {
    visit(attribute::stop_price, sets.stop_price...);
    visit(attribute::display_amount, sets.display...);
    visit(attribute::min_amount, sets.minimum...);
    visit(attribute::post_only, sets.is_post_only...);
    visit(attribute::auction, sets.auction...);
}

constexpr std::size_t instruction_count = [] {
    std::size_t count = 0;
    for_each_instruction([&](const Attribute&) { ++count; });
    return count;
}();

// The opening or the closing auction, if the order is for that alone.
using OnlyAuction = std::optional<AuctionKind>;

constexpr std::array<std::string_view, 2> only_auction_names{"open", "close"};

template <typename PriceType, typename SizeType>
struct BasicInstructions {
    std::optional<PriceType> stop_price{};
    std::optional<SizeType> display{};  // the most that an iceberg shows at a time
    std::optional<SizeType> minimum{};  // that must fill on arrival
    bool is_post_only = false;
    OnlyAuction auction{};

    [[nodiscard]] bool is_empty() const {
        bool has_any = false;
        for_each_instruction(
            [&](const Attribute&, const auto& value) { has_any = has_any || value; }, *this);
        return !has_any;
    }
};

// As a client gives and is told them, and on the instrument's grid.
using PlainInstructions = BasicInstructions<Decimal, Decimal>;
using Instructions = BasicInstructions<Price, Quantity>;

}  // namespace jxtp
