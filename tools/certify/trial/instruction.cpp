#include "tools/certify/trial/instruction.hpp"

#include <fmt/core.h>

#include "server/monitor/call.hpp"

namespace jxtp::certify {
namespace {

// For an instruction that the client need not send yet.
constexpr Duration brief_wait{250};

// A client that is still recovering may decline an instruction, so it gets it once more.
constexpr Duration first_wait{2000};

RequestKind kind_of(const Step& step) {
    return enumerator_named<RequestKind>(step.action, request_kind_names).value_or(RequestKind{});
}

std::optional<Decimal> decimal_at(const Node& terms, std::string_view key) {
    return terms.optional(key, [](const Node& node) { return node.decimal("a decimal"); });
}

// Or else, whether nothing is left to do.
bool is_carried_out(RequestKind kind, const Ticket& ticket) {
    if (kind == RequestKind::order || ticket.orders.empty()) {
        return (kind == RequestKind::order) != ticket.orders.empty();
    }
    const Placed& last = ticket.orders.back();
    if (kind == RequestKind::cancel || last.is_pending) {
        return !last.is_open() || last.is_pending;
    }
    const Terms& wanted = ticket.versions.back();
    const bool may_be_replaced =
        last.reason == CancelReason::requested && !ticket.is_to_be_cancelled;
    return size_of(wanted.amount) <= size_of(ticket.filled()) ||
           (last.is_open() ? ticket.terms() == wanted : !may_be_replaced);
}

std::string instruction_json(RequestKind kind, const Ticket& ticket, const Node& terms) {
    return json_object([&](JsonWriter& json) {
        json.key("do").string(request_kind_names.at(index_of(kind))).key("ref").string(ticket.ref);
        if (kind == RequestKind::order) {
            json.key("instrument").string(ticket.instrument);
        }
        for (const std::string_view key : {"amount", "price"}) {
            if (const std::optional<Decimal> value = decimal_at(terms, key)) {
                json.key(key).string(*value);
            }
        }
        if (kind == RequestKind::order) {
            json.key("mode").string(name_of(ticket.mode));
        }
        if (kind == RequestKind::order && ticket.expiration) {
            json.key("expiration").number(ticket.expiration->time_since_epoch().count());
        }
    });
}

}  // namespace

void Instructor::tell(const Step& step, const Node& terms, const std::string& own_ref) {
    const RequestKind kind = kind_of(step);
    if (kind == RequestKind::order) {
        tickets_[step.ref] =
            &court_.blotter.add({own_ref, terms.require("instrument", "a symbol").text,
                                 terms.require("mode", "a mode").choice<Mode>(mode_names),
                                 terms.optional("expiration", [](const Node& node) {
                                     return Expiration(Duration(node.integer(0, INT64_MAX)));
                                 })});
    }
    Ticket& own = ticket(step.ref);
    std::string words = "cancel " + own.ref;
    if (kind == RequestKind::cancel) {
        own.is_to_be_cancelled = true;
    } else {
        const Terms earlier = own.versions.empty() ? Terms{} : own.versions.back();
        const Terms before = own.orders.empty() ? earlier : own.terms();
        const std::optional<Decimal> price = decimal_at(terms, "price");
        own.versions.push_back(
            {decimal_at(terms, "amount").value_or(before.amount), price ? price : before.price});
        const std::string order = own.words(own.versions.back());
        words = kind == RequestKind::order ? fmt::format("{} ({})", order, own.ref)
                                           : fmt::format("amend {}: {}", own.ref, order);
    }
    const std::string json = instruction_json(kind, own, terms);
    court_.story.add_instruction({static_cast<Fact::Kind>(kind), own.ref}, words, json);
    court_.adapter.tell(json);
}

// How often a rule has met such a request, or one was refused through no fault of the client's.
std::int64_t Instructor::excuses(RequestKind kind) const {
    std::int64_t count = 0;
    if (Exchange* exchange = court_.stage.exchange()) {
        for (const auto& rule : exchange->board().rules.rules()) {
            count += rule->when.types.test(index_of(kind)) ? rule->hits : 0;
        }
        for (const auto& [code, refusals] : exchange->board().tallies.refusals) {
            count += mistake_behind(code) ? 0 : refusals;
        }
    }
    return count;
}

bool Instructor::is_halted(const Ticket& ticket) const {
    const Venue& venue = court_.stage.exchange()->sequencer().venue();
    return !venue.market(*venue.find_instrument(ticket.instrument)).state.is_open();
}

void Instructor::give(const Step& step, const Node& terms, bool is_ready) {
    const RequestKind kind = kind_of(step);
    const std::int64_t earlier_excuses = excuses(kind);
    const auto is_done = [&] {
        return is_carried_out(kind, ticket(step.ref)) || excuses(kind) != earlier_excuses;
    };
    static_cast<void>(court_.conduct.take_refusal());
    tell(step, terms, step.ref);
    if (!is_ready || is_halted(ticket(step.ref))) {
        court_.await(brief_wait, is_done);
        return;
    }
    const std::size_t earlier_entries = court_.story.entries().size();
    if (court_.await(first_wait, is_done)) {
        return;
    }
    const Standings& claims = court_.ask().orders;
    const auto claim = claims.find(ticket(step.ref).ref);
    const bool is_sent = std::ranges::any_of(
        std::span(court_.story.entries()).subspan(earlier_entries), [](const Entry& entry) {
            return entry.is_from_client(Topic::order) || entry.is_from_client(Topic::cancel) ||
                   entry.is_from_client(Topic::amend);
        });
    if (!is_sent && !is_done() &&
        (kind != RequestKind::order || claim == claims.end() || !claim->second.is_open)) {
        ticket(step.ref).is_declined = kind == RequestKind::order;
        court_.conduct.warn("instruction_repeated",
                            fmt::format("the {} was not sent within {}, and was given again",
                                        step.action, in_seconds(first_wait)));
        tell(step, terms, step.ref + "+");
    }
    if (!court_.await(std::max(court_.setup.settle - first_wait, first_wait / 2), is_done)) {
        blame(step);
    }
}

void Instructor::blame(const Step& step) {
    if (const std::optional<Failure> failure = court_.session_failure()) {
        throw Failure(*failure);
    }
    const std::string_view noun =
        step.action == "amend" ? "amendment" : std::string_view(step.action);
    if (const std::optional<Finding> refusal = court_.conduct.take_refusal()) {
        throw Failure(mistake_names.at(index_of(refusal->kind)),
                      fmt::format("the {} was refused for a mistake of the client's: {}", noun,
                                  refusal->description));
    }
    throw Failure("not_sent", fmt::format("the client never sent the {} that it was told to, or "
                                          "sent it for another order or with other terms",
                                          noun));
}

}  // namespace jxtp::certify
