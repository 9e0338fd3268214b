#include "server/monitor/call.hpp"

#include <fmt/core.h>

#include <utility>

namespace jxtp {

std::optional<AccountId> Call::account_in(const Node& table) const {
    return table.optional("account", [&](const Node& node) {
        const std::optional<AccountId> id = backend.find_account(node.string("an account's name"));
        if (id == house_account) {
            node.refuse_value("a client's account");
        }
        if (!id) {
            throw NotFound(fmt::format("account {} does not exist", in_quotes(node.text)),
                           node.path);
        }
        return *id;
    });
}

Connection& Call::named_session() const {
    const auto found = board.sessions.all().find(parse_integer(parameter.text).value_or(0));
    if (found == board.sessions.all().end()) {
        throw NotFound(fmt::format("there is no session with the id {}", in_quotes(parameter.text)),
                       "id");
    }
    return *found->second;
}

Page Call::page() const {
    return {query.integer_or("after", 0, INT64_MAX, 0),
            query.integer_or("limit", 1, Page::max_limit, 1000)};
}

HttpResponse json_response(std::string json, int status) {
    return {status, std::move(json += '\n')};
}

HttpResponse clock_response(const Timekeeper& keeper, Timestamp time) {
    HttpResponse response =
        json_response(json_object([&](JsonWriter& json) { view_clock(json, keeper, time); }));
    response.is_due = [&keeper, time] { return keeper.now() >= time; };
    return response;
}

JsonWriter LongAnswer::json() {
    constexpr std::size_t piece_bytes = std::size_t{1} << 20U;
    if (text_.size() > piece_bytes) {
        // The last character stays, to tell the writer whether a comma is due.
        pieces_.push_back(std::exchange(text_, std::string(1, text_.back())));
        pieces_.back().pop_back();
    }
    return JsonWriter(text_);
}

HttpResponse LongAnswer::response() {
    HttpResponse response = json_response(std::move(text_));
    response.first_pieces = std::move(pieces_);
    return response;
}

HttpResponse sliced_response(std::function<std::optional<HttpResponse>()> slice) {
    return {.next_slice = [slice = std::move(slice)](HttpResponse& response) {
        std::optional<HttpResponse> whole = slice();
        if (whole) {
            whole->headers = std::move(response.headers);
            response = std::move(*whole);
        }
        return whole.has_value();
    }};
}

HttpResponse sliced_list(Page page, std::size_t first, std::size_t end,
                         std::function<void(ListWriter&, std::size_t)> add) {
    return sliced_response(
        [list = ListWriter(page), next = first, end, add = std::move(add)]() mutable {
            constexpr std::size_t slice_items = 2000;
            for (const std::size_t last = std::min(end, next + slice_items); next < last; ++next) {
                add(list, next);
            }
            return next >= end || list.is_full() ? std::optional(list.response()) : std::nullopt;
        });
}

HttpResponse refusal_response(const Refusal& refusal, std::string_view field) {
    switch (refusal.code) {
        case Code::storage_unavailable: return problem(503, refusal.reason);
        case Code::unknown_order: return problem(404, refusal.reason, field);
        default: return problem(409, refusal.reason, field);
    }
}

}  // namespace jxtp
