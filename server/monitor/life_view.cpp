#include "server/monitor/life_view.hpp"

namespace jxtp {

void view_microseconds(JsonWriter& json, std::string_view key, std::optional<Timestamp> from,
                       std::optional<Timestamp> to) {
    if (from && to) {
        json.key(key).number(
            Decimal{Int128{to->time_since_epoch().count()} - from->time_since_epoch().count(), 3});
    }
}

bool LifeWriter::go_on(JsonWriter& json, std::size_t& budget, const Annotate& annotate) {
    const LedgerSteps& steps = order_->steps;
    if (next_ == steps.begin()) {
        json.begin_object().key("order").string(order_->name);
        json.key("status").string(order_->status_name()).key("steps").begin_array();
    }
    for (; next_ != steps.end() && budget > 0; ++next_, --budget) {
        const LedgerStep& step = *next_;
        if (!step.is_news()) {
            other_messages_.push_back(step.message);
            continue;
        }
        json.begin_object().key("message_id").number(step.message).key("changes").begin_array();
        for (const std::string& change : step.changes) {
            json.string(change);
        }
        json.end_array();
        if (!step.detail.empty()) {
            json.key("detail").string(step.detail);
        }
        if (step.request != 0) {
            json.key("reply_to").number(step.request);
        }
        view_microseconds(json, "after_us", steps.front().time, step.time);
        annotate(json, step);
        json.end_object();
    }
    if (next_ != steps.end()) {
        return false;
    }
    json.end_array().key("other_messages").begin_array();
    for (const std::int64_t message : other_messages_) {
        json.number(message);
    }
    json.end_array().end_object();
    return true;
}

}  // namespace jxtp
