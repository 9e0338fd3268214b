// The answer to /orders, a row at a time: the orders that were open when it was asked for, each as
// it stands when its turn comes.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "matching/venue.hpp"
#include "protocol/jxtp/messages.hpp"

namespace jxtp {

class OrderListing {
public:
    OrderListing(const Venue& venue, AccountId account);

    [[nodiscard]] std::size_t left() const { return orders_.size() - next_; }

    // It holds until the encoder's next call, or this one's.
    std::string_view next_row(Encoder& encoder);

    // To be called for each order that has just finished, since its memory is soon another's.
    void note_finished(const OrderState& order, Encoder& encoder);

private:
    std::vector<std::pair<OrderId, const Order*>> orders_;
    std::size_t next_ = 0;
    std::map<OrderId, std::string> finished_;
};

}  // namespace jxtp
