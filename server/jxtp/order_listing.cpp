#include "server/jxtp/order_listing.hpp"

#include <algorithm>

namespace jxtp {

OrderListing::OrderListing(const Venue& venue, AccountId account) {
    const std::vector<Order*> open = venue.orders().open_orders(account);
    orders_.reserve(open.size());
    for (const Order* order : open) {
        orders_.emplace_back(order->id, order);
    }
}

std::string_view OrderListing::next_row(Encoder& encoder) {
    const auto& [id, order] = orders_[next_++];
    const auto finished = finished_.find(id);
    return finished != finished_.end() ? std::string_view(finished->second)
                                       : encoder.status(report(*order)).text;
}

void OrderListing::note_finished(const OrderState& order, Encoder& encoder) {
    if (std::ranges::binary_search(std::span(orders_).subspan(next_), order.id, {},
                                   &decltype(orders_)::value_type::first)) {
        finished_[order.id] = encoder.status(report(order)).text;
    }
}

}  // namespace jxtp
