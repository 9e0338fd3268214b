// A walk through the traffic record that can stop and go on, while the record moves on meanwhile.
#pragma once

#include <algorithm>

#include "server/session/traffic.hpp"

namespace jxtp {

class TrafficScan {
public:
    // Over the messages after one id and up to another, of those that have come so far.
    TrafficScan(Traffic& traffic, std::int64_t after, std::int64_t last, bool is_backwards = false)
        : traffic_(&traffic),
          first_(std::min(after, traffic.last_id()) + 1),
          last_(std::min(last, traffic.last_id())),
          is_backwards_(is_backwards) {}

    // Visits about so many bytes of text. Returns true at the end, or once `visit` returns false.
    bool go_on(std::size_t bytes, const auto& visit) {
        constexpr std::size_t least_cost = 16;  // so that cleared and empty messages count too
        first_ = std::max(first_, traffic_->first_id());
        for (std::size_t cost = 0; first_ <= last_ && cost < bytes; cost += least_cost) {
            if (const Message* message = traffic_->find(is_backwards_ ? last_-- : first_++)) {
                cost += message->text.size();
                if (!visit(*message)) {
                    return true;
                }
            }
        }
        return first_ > last_;
    }

private:
    Traffic* traffic_;
    std::int64_t first_;
    std::int64_t last_;
    bool is_backwards_;
};

}  // namespace jxtp
