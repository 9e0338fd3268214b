#include "matching/portfolio.hpp"

namespace jxtp {

std::map<std::string, Profit> profit_by_currency(const Venue& venue, AccountId account) {
    std::map<std::string, Profit> totals;
    for (const auto& [instrument, position] : venue.positions(account)) {
        if (!position.id) {
            continue;
        }
        const Market& market = venue.market(instrument);
        const int places = market.instrument.profit_decimals();
        Profit& total = totals[market.instrument.currency];
        total.realized += position.reported_profit();
        if (const std::optional<Decimal> mark = market.mark_price()) {
            total.unrealized += position.unrealized(*mark).rounded(places);
        }
    }
    return totals;
}

}  // namespace jxtp
