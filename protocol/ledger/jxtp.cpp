// What JXTP messages mean for the ledger.
#include <fmt/core.h>

#include "matching/values/hash.hpp"
#include "protocol/ledger/ledger.hpp"
#include "protocol/logs/subjects.hpp"

namespace jxtp {
namespace {

using Kind = LedgerRequest::Kind;
using Text = std::string_view;

void read_terms(LedgerOrder& order, Json message) {
    order.instrument =
        message.find("instrument") ? clipped(message["instrument"]) : order.instrument;
    order.amount = decimal_in(message["amount"]).value_or(order.amount);
    order.price = message.find("price") ? decimal_in(message["price"]) : order.price;
}

// The line end keeps it apart from orders' usual names.
std::string request_key(std::int64_t session, Text seq) {
    return seq.empty() ? "" : fmt::format("\n{} {}", session, seq);
}

// Each connection of an account gets every status, and a proxy may see a copy much later.
bool is_copy(LedgerOrder& order, Json status, std::int64_t session) {
    std::uint64_t hash = 0;
    for (const Text key : {"value", "time", "amount", "price", "filled"}) {
        hash = hash_bytes(hash, status[key]);
    }
    return order.statuses.emplace(hash, session).first->second != session;
}

}  // namespace

void Ledger::add(Json message, const LedgerSource& source) {
    const std::string type = lower_case(message["type"]);
    faults_.clear();
    fresh_starts_ += type == "hello" ? 1 : 0;
    Login& login = logins_[source.session];
    if (type == "auth") {
        login = {std::string(clipped(message["account"])), login.account,
                 std::string(message["seq"])};
    } else if (!login.seq.empty() && message["for"] == login.seq) {
        login = {type == "reject" ? login.earlier_account : login.account};
    }
    const Text account = source.account.empty() ? Text(login.account) : source.account;
    const auto await = [&](LedgerOrder& order, Kind kind) {
        order.steps.back().detail = terms_text(message["amount"], message["price"]);
        await_answer(order, kind, request_key(source.session, message["seq"]));
    };
    if (type == "order") {
        LedgerOrder& order = note_sent(account, message["id"], source);
        if (order.steps.size() == 1) {
            read_terms(order, message);
            order.ends_with_its_trade =
                is_immediate(mode_named(message["mode"]).value_or(Mode::gtc));
            order.audit.note_sent(!order.ends_with_its_trade);
            order.fresh_starts = fresh_starts_;
            order.goes_by(Protocol::jxtp);
        }
        await(order, order.status ? Kind::reused_name : Kind::order);
    } else if (type == "cancel" || type == "amend") {
        if (LedgerOrder* order = find(account, message["order"])) {
            begin_step(*order, source);
            order->note(type + " sent");
            await(*order, Kind::change);
        }
    } else if (type == "status" || type == "trade" || type == "reject" || type == "ok") {
        add_answer(message, account, source);
    }
}

void Ledger::add_answer(Json message, std::string_view account, const LedgerSource& source) {
    const Text name = message["order"];
    const std::string key = request_key(source.session, message["for"]);
    const bool is_refusal = message["type"] == "reject" || message["value"] == "REJECTED";
    LedgerOrder* order = find(account, key);
    // A number comes round again on the next connection, so only an open request can be meant.
    const LedgerRequest* request = order != nullptr ? order->request_by(key) : nullptr;
    if (request != nullptr && request->kind == Kind::change && name.empty()) {
        begin_step(*order, source);
        note_answer(*order, key);
        if (is_refusal) {
            order->note(fmt::format("refused ({})", excerpt(message["reason"])));
        }
        return;
    }
    if (message["type"] == "ok") {
        return;
    }
    if (request == nullptr || request->kind == Kind::change) {
        order = find(account, name);
        if (name.empty() || (is_refusal && !key.empty() && order != nullptr)) {
            return;  // it refuses a second order of the same name
        }
        order = order != nullptr ? order : &create(account, name);
    } else if (request->kind == Kind::reused_name && is_refusal) {
        begin_step(*order, source);
        note_answer(*order, key);
        order->steps.back().detail = fmt::format("refused ({})", excerpt(message["reason"]));
        return;
    } else if (request->kind == Kind::reused_name) {
        order = &split_off(*order, key);
    } else if (order->name.empty()) {
        order = &give_name(*order, name);
    }
    if (!order->goes_by(Protocol::jxtp)) {
        return;
    }
    begin_step(*order, source);
    // What a query brings may be old, and a new connection may have missed something.
    const bool is_queried = !key.empty() && order->request_by(key) == nullptr;
    allow_for_fresh_starts(*order);
    if (is_queried) {
        order->audit.lose_track();
    }
    note_answer(*order, key);
    add_news(*order, message, source.session);
    name_faults(*order);
}

// Another connection may have heard of the order first, by the name that the server has assigned.
LedgerOrder& Ledger::give_name(LedgerOrder& order, std::string_view name) {
    LedgerOrder* heard = find(order.account, name);
    if (heard == nullptr || heard->steps.front().message <= order.steps.front().message) {
        order.name = name;
        add_key(order, name);
        return order;
    }
    heard->steps.splice(heard->steps.begin(), order.steps);
    heard->unanswered.merge(order.unanswered);
    if (heard->amount.mantissa == 0) {  // an immediate order, whose trade does not give its terms
        heard->amount = order.amount;
        heard->price = order.price;
        if (heard->filled != heard->amount) {
            set_status(*heard, OrderStatus::cancelled, "unfilled");
        }
    }
    erase(order.id);
    return *heard;
}

void Ledger::add_news(LedgerOrder& order, Json message, std::int64_t session) {
    if (message["type"] == "trade") {
        add_trade(order, message);
        return;
    }
    if (is_copy(order, message, session)) {
        return;
    }
    const std::pair terms(order.amount, order.price);
    read_terms(order, message);
    if (order.status && terms != std::pair(order.amount, order.price)) {
        order.note("amended");
    }
    order.ends_with_its_trade = false;
    order.filled = decimal_in(message["filled"]).value_or(order.filled);
    set_status(order, status_named(message["value"]).value_or(OrderStatus::rejected),
               message["reason"]);
    audit_status(order, message);
}

void Ledger::audit_status(LedgerOrder& order, Json status) {
    const auto size_in = [&](Text key) {
        const std::optional<Decimal> amount = decimal_in(status[key]);
        return amount ? std::optional(size_of(*amount)) : std::nullopt;
    };
    order.audit.note_claim({.status = order.status.value_or(OrderStatus::rejected),
                            .amount = size_in("amount"),
                            .filled = size_in("filled"),
                            .left = size_in("left"),
                            .is_ack = order.is_open() && !status["for"].empty()},
                           faults_);
}

void Ledger::add_trade(LedgerOrder& order, Json trade) {
    const LedgerFill whole{decimal_in(trade["amount"]).value_or(Decimal{}),
                           decimal_in(trade["price"]).value_or(Decimal{})};
    if (whole.amount.mantissa == 0 ||
        (!trade["id"].empty() && !order.executions.emplace(trade["id"], whole).second)) {
        return;
    }
    order.instrument = clipped(trade["instrument"]);
    // A bust or a correction comes as a trade on the other side.
    const bool is_offset =
        order.filled.mantissa != 0 && (order.filled.mantissa < 0) != (whole.amount.mantissa < 0);
    const Text verb = is_offset ? "took back" : "filled";
    is_offset ? order.audit.note_revision(size_of(whole.amount))
              : order.audit.note_fill(size_of(whole.amount), faults_);
    // The legs are exact, where their average is rounded.
    const std::optional<Json> legs = trade.find("fills");
    if (!legs || legs->begin() == legs->end()) {
        book(order, whole, verb);
    } else {
        for (const Json leg : *legs) {
            const Decimal size = decimal_in(leg["v"]).value_or(Decimal{});
            book(order,
                 {whole.amount.mantissa < 0 ? -size : size,
                  decimal_in(leg["p"]).value_or(Decimal{})},
                 verb);
        }
    }
    if (is_offset) {
        return;
    }
    if (order.filled == order.amount || (order.amount.mantissa == 0 && legs)) {
        set_status(order, OrderStatus::filled, "");
    } else if (order.ends_with_its_trade) {
        set_status(order, OrderStatus::cancelled, "unfilled");
    } else if (!order.status) {
        order.status = OrderStatus::accepted;
    }
}

}  // namespace jxtp
