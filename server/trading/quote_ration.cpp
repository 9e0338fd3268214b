#include "server/trading/quote_ration.hpp"

#include <algorithm>

namespace jxtp {
namespace {

using namespace std::chrono_literals;

// So few get every quote, however fast the book changes.
constexpr std::size_t free_audience = 16;

// 20,000 a second, and 50,000 at once.
constexpr auto time_per_quote = 50us;
constexpr auto burst = 2500ms;

}  // namespace

bool QuoteRation::admit(InstrumentId book, std::size_t audience) {
    // Under a manual clock, the same input must give the same quotes.
    if (audience <= free_audience || time_.is_manual()) {
        return true;
    }
    if (debts_.empty() && has_room()) {
        spend(audience);
        return true;
    }
    is_owed_.resize(std::max(is_owed_.size(), index_of(book) + 1));
    if (!is_owed_[index_of(book)]) {
        is_owed_[index_of(book)] = true;
        debts_.push_back({book, audience});
    }
    return false;
}

std::optional<InstrumentId> QuoteRation::take_owed() {
    if (debts_.empty() || !has_room()) {
        return std::nullopt;
    }
    const Debt debt = debts_.front();
    debts_.pop_front();
    is_owed_[index_of(debt.book)] = false;
    spend(debt.audience);
    return debt.book;
}

std::optional<Timestamp> QuoteRation::next_wake() const {
    return debts_.empty() ? std::nullopt : std::optional(paid_until_ - burst);
}

// The real clock may have been set back, which must not stop the quotes.
bool QuoteRation::has_room() const {
    const Timestamp::duration ahead = paid_until_ - time_.real_now();
    return ahead <= burst || ahead > 2 * burst;
}

void QuoteRation::spend(std::size_t audience) {
    const Timestamp now = time_.real_now();
    paid_until_ = std::clamp(paid_until_, now, now + burst) +
                  (time_per_quote * static_cast<std::int64_t>(audience));
}

}  // namespace jxtp
