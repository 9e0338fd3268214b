#include "protocol/ledger/ledger.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "protocol/jxtp/messages.hpp"

namespace jxtp {
namespace {

std::string full_key(std::string_view account, std::string_view key) {
    return fmt::format("{}\n{}", account, key);
}

// Returns false, and changes nothing, if the fill does not fit.
bool apply(Holding& holding, LedgerFill fill) {
    Instrument& grid = holding.instrument;
    const int scale = std::max(grid.lot.scale, fill.amount.scale);
    const std::optional<Int128> held = grid.decimal(holding.position.amount).mantissa_at(scale);
    const std::optional<Int128> traded = fill.amount.mantissa_at(scale);
    if (std::max(scale, fill.price.scale) > max_grid_decimals || !held || !traded ||
        std::max({magnitude(*held), magnitude(*traded), magnitude(fill.price.mantissa)}) >
            max_position.units) {
        return false;
    }
    const Decimal finest_tick{1, std::max(grid.tick.scale, fill.price.scale)};
    grid.tick = {1, fill.price.scale};
    grid.lot = {1, scale};
    holding.position.amount = {static_cast<std::int64_t>(*held)};
    holding.position.apply({static_cast<std::int64_t>(fill.price.mantissa)},
                           {static_cast<std::int64_t>(*traded)});
    grid.tick = finest_tick;
    return true;
}

}  // namespace

bool LedgerOrder::has_had_id(std::string_view client_id) const {
    return name == client_id || std::ranges::count(keys, full_key(account, client_id)) > 0;
}

std::vector<std::string_view> LedgerOrder::life() const {
    std::vector<std::string_view> all;
    for (const LedgerStep& step : steps) {
        all.insert(all.end(), step.changes.begin(), step.changes.end());
    }
    return all;
}

std::string terms_text(std::string_view amount, std::string_view price) {
    amount.remove_prefix(amount.starts_with('-') ? 1 : 0);
    return excerpt(price.empty() ? amount : trimmed(fmt::format("{} @ {}", amount, price)));
}

void view_ledger_order(JsonWriter& json, const LedgerOrder& order) {
    json.key("id").number(order.id).key("account").string(order.account);
    json.key("order").string(order.name).key("status").string(order.status_name());
    json.key("instrument").string(order.instrument).key("amount").number(order.amount);
    json.key("filled").number(order.filled).key("left").number(order.left());
    if (order.price) {
        json.key("price").string(*order.price);
    }
}

void view_holding(JsonWriter& json, const Holding& holding) {
    write_position(json, holding.position);
    json.key("account").string(holding.account.name);
}

LedgerOrder* Ledger::find(std::string_view account, std::string_view key) {
    const auto found = key.empty() ? ids_.end() : ids_.find(full_key(account, key));
    return found == ids_.end() ? nullptr : &orders_.at(found->second);
}

LedgerOrder& Ledger::create(std::string_view account, std::string_view name) {
    if (orders_.size() >= capacity_) {
        // An open order may be old and still matter, so a finished one near it goes first.
        constexpr int reach = 100;
        auto oldest = orders_.begin();
        for (int step = 0;
             step < reach && oldest->second.is_open() && std::next(oldest) != orders_.end();
             ++step) {
            ++oldest;
        }
        erase(oldest->first);
    }
    ++last_id_;
    LedgerOrder& order =
        orders_.emplace(last_id_, LedgerOrder{last_id_, std::string(account), std::string(name)})
            .first->second;
    add_key(order, name);
    return order;
}

void Ledger::add_key(LedgerOrder& order, std::string_view key) {
    if (!key.empty() && find(order.account, key) != &order) {
        ids_[order.keys.emplace_back(full_key(order.account, key))] = order.id;
    }
}

void Ledger::erase(std::int64_t id) {
    for (const std::string& key : orders_.at(id).keys) {
        if (const auto found = ids_.find(key); found != ids_.end() && found->second == id) {
            ids_.erase(found);
        }
    }
    orders_.erase(id);
}

void Ledger::begin_step(LedgerOrder& order, const LedgerSource& source) {
    order.steps.push_back({source.message, source.time});
}

// An open order that has the name already gets the step, until an answer says otherwise.
LedgerOrder& Ledger::note_sent(std::string_view account, std::string_view name,
                               const LedgerSource& source) {
    LedgerOrder* earlier = find(account, name);
    const bool is_again = earlier != nullptr && earlier->is_open();
    LedgerOrder& order = is_again ? *earlier : create(account, name);
    order.sent = is_again ? order.sent : source.time;
    begin_step(order, source);
    order.note(is_again ? "sent again" : "sent");
    return order;
}

// For the request that is the latest step.
void Ledger::await_answer(LedgerOrder& order, LedgerRequest::Kind kind, const std::string& key,
                          const std::string& other_key) {
    const auto step = std::prev(order.steps.end());
    for (const auto& [own, other] : {std::tie(key, other_key), std::tie(other_key, key)}) {
        if (!own.empty()) {
            order.unanswered.insert_or_assign(own, LedgerRequest{kind, step, other});
        }
    }
    add_key(order, key);
}

// The server has taken a name again, as it does after a reset, so that request was a new order.
LedgerOrder& Ledger::split_off(LedgerOrder& earlier, std::string_view key) {
    const LedgerRequest request = earlier.unanswered.extract(std::string(key)).mapped();
    earlier.unanswered.erase(request.other_key);
    LedgerStep step = std::move(*request.step);
    earlier.steps.erase(request.step);
    // Copied, since making room may forget the earlier order.
    LedgerOrder& order = create(std::string(earlier.account), std::string(earlier.name));
    order.sent = step.time;
    step.changes = {"sent"};
    order.steps.push_back(std::move(step));
    await_answer(order, LedgerRequest::Kind::order, std::string(key));
    return order;
}

// The latest step answers the request with that key, if one is waiting.
void Ledger::note_answer(LedgerOrder& order, std::string_view key) {
    LedgerStep& step = order.steps.back();
    if (!order.status && order.sent && step.time) {
        order.wait = *step.time - *order.sent;
    }
    if (const auto found = order.unanswered.find(key); found != order.unanswered.end()) {
        const LedgerRequest request = order.unanswered.extract(found).mapped();
        order.unanswered.erase(request.other_key);
        // Another connection's copy may have told of the acceptance first.
        const bool is_told = request.kind == LedgerRequest::Kind::order && order.status &&
                             request.step == order.steps.begin();
        LedgerStep& second = *std::next(order.steps.begin());
        LedgerStep& answer = is_told && second.request == 0 ? second : step;
        answer.request = request.step->message;
        answer.request_time = request.step->time;
    }
}

void Ledger::add_unreadable_reply(std::int64_t request, const LedgerSource& source) {
    for (auto& [id, order] : orders_ | std::views::reverse) {
        if (std::ranges::any_of(order.unanswered, [&](const auto& each) {
                return each.second.step->message == request;
            })) {
            order.steps.push_back({source.message,
                                   source.time,
                                   {},
                                   "garbled, or too long to be kept whole",
                                   request});
            return;
        }
    }
}

void Ledger::set_status(LedgerOrder& order, OrderStatus status, std::string_view reason) {
    if (std::exchange(order.status, status) != status && status != OrderStatus::filled) {
        order.note(lower_case(name_of(status)) +
                   (reason.empty() ? "" : fmt::format(" ({})", excerpt(reason))));
    }
}

void Ledger::allow_for_fresh_starts(LedgerOrder& order) const {
    const std::int64_t seen = std::exchange(order.fresh_starts, fresh_starts_);
    if (seen < last_restore_) {
        order.audit.note_restore();
    } else if (seen < fresh_starts_) {
        order.audit.lose_count();
    }
}

void Ledger::name_faults(const LedgerOrder& order) {
    for (AuditFault& fault : faults_) {
        fault.order = order.name;
    }
}

void Ledger::book(LedgerOrder& order, LedgerFill fill, std::string_view verb) {
    order.filled = order.filled.minus(-fill.amount).value_or(order.filled);
    order.note(
        fmt::format("{} {} @ {}", verb, size_of(fill.amount).to_string(), fill.price.to_string()));
    const std::pair name(order.account, order.instrument);
    if (!holdings_by_name_.contains(name) && holdings_.size() < capacity_) {
        Holding& holding = holdings_.emplace_back(
            Holding{{order.account}, {order.instrument, Decimal{1}, Decimal{1}, ""}});
        holding.position = {&holding.account, &holding.instrument,
                            PositionId{std::ssize(holdings_)}};
        holdings_by_name_.emplace(name, &holding);
    }
    const auto found = holdings_by_name_.find(name);
    uncounted_fills_ += found != holdings_by_name_.end() && apply(*found->second, fill) ? 0 : 1;
}

}  // namespace jxtp
