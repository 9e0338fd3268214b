#include "server/monitor/order_trace.hpp"

#include "protocol/fix/parser.hpp"
#include "protocol/fix/vocabulary.hpp"

namespace jxtp {

using Text = std::string_view;

OrderTrace::OrderTrace(Traffic& traffic, const Message& start)
    : traffic_(traffic),
      start_(start),
      scan_(traffic, 0, start.protocol == Protocol::fix ? start.id : 0, true) {
    take(start);
}

bool OrderTrace::parse(const Message& message) {
    if (message.protocol == Protocol::fix) {
        return !fix::parse(message.text, fix::Vocabulary::standard().dictionary(), fix_);
    }
    parser_.restart();
    return parser_.feed(message.text).state == JsonParser::State::complete &&
           parser_.root().kind() == JsonKind::object;
}

// They hold until the next message is parsed.
std::vector<Text> OrderTrace::names_in(const Message& message) {
    std::vector<Text> names;
    if (!parse(message)) {
        return names;
    }
    if (message.protocol == Protocol::fix) {
        names = {fix_[fix::tag::cl_ord_id], fix_[fix::tag::orig_cl_ord_id]};
    } else {
        const Json json = parser_.root();
        names = {json[equal_ignoring_case(json["type"], "order") ? "id" : "order"]};
    }
    std::erase(names, "");
    return names;
}

bool OrderTrace::is_of_same_client(const Message& message) const {
    return message.protocol == start_.protocol && message.account == start_.account &&
           (start_.account || message.session == start_.session);
}

// Much quicker than parsing, while there are few names. JSON may have escaped one.
bool OrderTrace::may_name_it(const Message& message) const {
    constexpr std::size_t few = 8;
    const auto has = [&](Text part) { return message.text.find(part) != Text::npos; };
    return names_.size() > few || std::ranges::any_of(names_, has) || has("\\");
}

// With its request, since one of the two may name no order.
void OrderTrace::take(const Message& message) {
    const Message* request = traffic_.find(message.request);
    for (const Message* each : {&message, request}) {
        if (each != nullptr && messages_.insert(each->id).second) {
            for (const Text name : names_in(*each)) {
                names_.emplace(name);
            }
        }
    }
}

void OrderTrace::gather(const Message& message) {
    const auto is_known = [this](Text name) { return names_.contains(name); };
    if (is_of_same_client(message) &&
        (messages_.contains(message.request) ||
         (may_name_it(message) && std::ranges::any_of(names_in(message), is_known)))) {
        take(message);
    }
}

void OrderTrace::replay(const Message& message) {
    const LedgerSource source{message.id, message.real_time, message.session, "-"};
    if (!parse(message)) {
        ledger_.add_unreadable_reply(message.request, source);
    } else if (message.protocol == Protocol::fix) {
        ledger_.add(fix_, source);
    } else {
        ledger_.add(parser_.root(), source);
    }
}

bool OrderTrace::go_on(std::size_t bytes) {
    const bool has_ended = scan_.go_on(bytes, [this](const Message& message) {
        if (phase_ != Phase::replaying) {
            gather(message);
        } else if (messages_.erase(message.id) > 0) {
            replay(message);
        }
        return true;
    });
    if (!has_ended || phase_ == Phase::replaying) {
        return has_ended;
    }
    if (phase_ == Phase::earlier_names) {
        phase_ = Phase::gathering;
        scan_ = TrafficScan(traffic_, 0, INT64_MAX);
    } else {
        phase_ = Phase::replaying;
        scan_ = TrafficScan(traffic_, *messages_.begin() - 1, *messages_.rbegin());
    }
    return false;
}

const LedgerOrder* OrderTrace::order() const {
    for (const auto& [id, order] : ledger_.orders()) {
        if (std::ranges::count(order.steps, start_.id, &LedgerStep::message) > 0) {
            return &order;
        }
    }
    return nullptr;
}

}  // namespace jxtp
