// What the clients know of market.toml.
#pragma once

#include <array>
#include <chrono>
#include <string_view>

namespace jxtp::simulation {

constexpr std::array<std::string_view, 4> symbols{"WALK", "HOURS", "PLAIN", "BOOK"};

// The house never quotes it, so its book holds the clients' orders alone.
constexpr std::string_view plain_symbol = "PLAIN";

// The secret of each account is its name, with "!" behind it.
constexpr std::array<std::string_view, 3> first_accounts{"ann", "bob", "cy"};

// It gets the reports of all the others.
constexpr std::string_view drop_copy_account = "copy";

// The others' FIX sessions follow the matrices.
constexpr std::string_view account_without_dialect = "ann";

// Rules mark what they repeat or reorder above the session, so that the checks can tell.
constexpr int repeated_tag = 5002;
constexpr int overtaken_tag = 5003;
constexpr int strategy_tag = 5001;  // which cy's dialect requires, and repeats

struct StartingPosition {
    std::string_view account;
    std::string_view instrument;
    std::string_view amount;
};
constexpr StartingPosition starting_position{"ann", "PLAIN", "25"};

// 09:00:50 on 1 March 2024, shortly before the first close and the end of the day.
constexpr std::chrono::sys_seconds starting_time{std::chrono::seconds(1'709'283'650)};

}  // namespace jxtp::simulation
