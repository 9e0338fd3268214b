// Reads the paths of REQUEST messages.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "matching/values/text.hpp"
#include "protocol/jxtp/requests.hpp"

namespace jxtp {
namespace {

constexpr std::array<std::string_view, 10> paths{
    "/portfolio",        "/orders",  "/order/:id", "/trades", "/instruments",
    "/book/:instrument", "/account", "/balances",  "/ledger", "/candles/:instrument"};

// A larger `limit` is served in pages of this size, which bounds the time that one request takes.
constexpr std::int64_t max_rows = 100'000;

struct Parameter {
    std::string_view name;
    IntegerRange range;
    std::int64_t* value;
    std::string_view* text = nullptr;  // instead, for one that is no number
};

std::optional<Refusal> read_parameters(std::string_view query,
                                       std::initializer_list<Parameter> parameters) {
    for (const std::string_view pair : split(query, '&')) {
        const std::string_view name = pair.substr(0, pair.find('='));
        const std::string_view text = pair.substr(std::min(name.size() + 1, pair.size()));
        const auto* parameter = std::ranges::find(parameters, name, &Parameter::name);
        if (parameter == parameters.end()) {
            std::vector<std::string_view> names;
            std::ranges::transform(parameters, std::back_inserter(names), &Parameter::name);
            return Refusal{Code::invalid_field,
                           fmt::format("what has the unknown parameter {}; this path takes {}",
                                       in_quotes(name), names.empty() ? "none" : one_of(names))};
        }
        if (parameter->text != nullptr) {
            *parameter->text = text;
            continue;
        }
        const std::optional<std::int64_t> value = parse_integer(text);
        if (!value || *value < parameter->range.min || *value > parameter->range.max) {
            return Refusal{
                Code::invalid_field,
                fmt::format("{} {} is not valid; it must be an integer from {} to {}", name,
                            in_quotes(text), parameter->range.min, parameter->range.max)};
        }
        *parameter->value = *value;
    }
    return std::nullopt;
}

Result<Request> read_history(std::string_view query, HistoryQuery history) {
    if (auto problem = read_parameters(
            query, {{"after", {}, &history.after}, {"limit", {}, &history.limit}})) {
        return *problem;
    }
    history.limit = std::min(history.limit, max_rows);
    return Request(history);
}

Result<Request> read_book(std::string_view symbol, std::string_view query) {
    std::int64_t depth = default_depth;
    if (auto problem = read_parameters(query, {{"depth", {1, max_depth}, &depth}})) {
        return *problem;
    }
    return Request(BookQuery{symbol, static_cast<std::size_t>(depth)});
}

Result<Request> read_candles(std::string_view symbol, std::string_view query) {
    CandlesQuery candles{symbol};
    std::int64_t after = -1;
    if (auto problem = read_parameters(query, {{"interval", {}, nullptr, &candles.interval},
                                               {"after", {}, &after},
                                               {"limit", {1, max_candles}, &candles.limit}})) {
        return *problem;
    }
    if (!parse_interval(candles.interval)) {
        return Refusal{Code::invalid_field,
                       fmt::format("interval {} is not valid; it must be {}",
                                   in_quotes(candles.interval), wanted_interval)};
    }
    candles.after =
        after >= 0 ? std::optional(Expiration(std::chrono::milliseconds(after))) : std::nullopt;
    return Request(candles);
}

std::optional<Request> plain_query(std::string_view path, AccountId account) {
    if (path == "/portfolio") {
        return PortfolioQuery{account};
    }
    if (path == "/orders") {
        return OpenOrdersQuery{account};
    }
    if (path == "/instruments") {
        return InstrumentsQuery{};
    }
    if (path == "/account") {
        return AccountQuery{account};
    }
    if (path == "/balances") {
        return BalancesQuery{account};
    }
    return std::nullopt;
}

}  // namespace

Result<Request> read_path(std::string_view what, AccountId account) {
    constexpr std::string_view order_prefix = "/order/";
    constexpr std::string_view book_prefix = "/book/";
    // An id can hold any character, so all that follows the prefix belongs to it.
    if (what.starts_with(order_prefix)) {
        return Request(OrderQuery{account, what.substr(order_prefix.size())});
    }
    const std::string_view path = what.substr(0, what.find('?'));
    const std::string_view query = what.substr(std::min(path.size() + 1, what.size()));
    if (path.starts_with(book_prefix)) {
        return read_book(path.substr(book_prefix.size()), query);
    }
    if (constexpr std::string_view prefix = "/candles/"; path.starts_with(prefix)) {
        return read_candles(path.substr(prefix.size()), query);
    }
    if (path == "/trades" || path == "/ledger") {
        return read_history(query, {account, path == "/ledger"});
    }
    if (const std::optional<Request> request = plain_query(path, account)) {
        const std::optional<Refusal> problem = read_parameters(query, {});
        return problem ? Result<Request>(*problem) : *request;
    }
    return Refusal{Code::unknown_path, fmt::format("what {} is not a known path; ask for {}",
                                                   in_quotes(what), one_of(paths))};
}

}  // namespace jxtp
