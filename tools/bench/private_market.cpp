#include "tools/bench/private_market.hpp"

#include <fmt/core.h>

#include <array>

namespace jxtp {

std::string plan_private_market(BenchOptions& options) {
    options.instrument = "BENCH";
    std::string toml = fmt::format("sync = '{}'\n[[instrument]]\nsymbol = '{}'\ntick = '1'\n",
                                   options.sync, options.instrument);
    if (options.is_funded) {
        toml +=
            "fees = { maker = '-0.01%', taker = '0.05%' }\n"
            "margin = { initial = '10%', maintenance = '5%' }\n";
    }
    // Every connection of an account hears of all its orders, so here each has its own.
    options.accounts.clear();
    for (std::size_t index = 0; index < options.connections; ++index) {
        toml += fmt::format("[[account]]\nname = '{0}'\nsecret = '{0}'\nlimits.open_orders = {1}\n",
                            options.accounts.emplace_back(fmt::format("bench{}", index)),
                            options.orders);
        toml += options.is_funded ? fmt::format("cash.USD = '{}e6'\n", options.orders) : "";
    }
    // Each fails on another condition. Those on amount and price take the longest to rule out.
    constexpr std::array<std::string_view, 5> misses{
        "account = 'other{}'", "instrument = 'OTHER{}'", "amount = {{ min = 1000{} }}",
        "price = {{ max = '0.{}' }}", "type = 'trade', mode = 'FOK', price = {}"};
    for (std::size_t index = 0; index < options.rules; ++index) {
        toml += fmt::format("[[rule]]\nwhen = {{ {} }}\nthen.action = 'drop'\n",
                            fmt::format(fmt::runtime(misses.at(index % misses.size())), index));
    }
    return toml;
}

}  // namespace jxtp
