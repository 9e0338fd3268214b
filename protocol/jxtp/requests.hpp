// What a JXTP client can ask for, and how each request is read from its message.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "matching/commands.hpp"
#include "protocol/jxtp/fields.hpp"

namespace jxtp {

constexpr std::size_t default_depth = 10;
constexpr std::int64_t max_depth = 1000;
constexpr std::int64_t max_candles = 10'000;

struct Beat {
    std::int64_t step = 0;  // of the lockstep clock, that it answers
};

// A message that is wrong in itself, and gets a REJECT.
struct BadMessage {
    Refusal refusal;
    std::optional<Decimal> expected_seq{};
};

struct Auth {
    std::string_view account;
    std::string_view key;
    bool cancels_on_disconnect = false;
    bool is_in_lockstep = false;
};

struct Subscribe {
    std::vector<std::string_view> symbols;
    std::size_t depth = default_depth;
    bool wants_tape = false;
};

struct Unsubscribe {
    std::vector<std::string_view> symbols;
};

// A well-formed order with a number too long to hold, which the exchange therefore refuses.
struct UnfitOrder {
    NewOrder order;
    Refusal refusal;
};

struct InstrumentsQuery {};

struct PortfolioQuery {
    AccountId account;
};

struct AccountQuery {
    AccountId account;
};

struct OpenOrdersQuery {
    AccountId account;
};

struct OrderQuery {
    AccountId account;
    std::string_view order;
};

struct BalancesQuery {
    AccountId account;
};

// For /trades or /ledger.
struct HistoryQuery {
    AccountId account;
    bool is_for_ledger = false;
    std::int64_t after = 0;
    std::int64_t limit = 1000;
};

struct BookQuery {
    std::string_view symbol;
    std::size_t depth = default_depth;
};

struct CandlesQuery {
    std::string_view symbol;
    std::string_view interval = "1m";  // as it was written
    std::optional<Expiration> after{};
    std::int64_t limit = 500;
};

// Its text points into the message.
using Request =
    std::variant<Beat, BadMessage, Auth, Subscribe, Unsubscribe, NewOrder, UnfitOrder, CancelOrder,
                 AmendOrder, CancelAll, PortfolioQuery, AccountQuery, InstrumentsQuery,
                 OpenOrdersQuery, OrderQuery, BalancesQuery, HistoryQuery, BookQuery, CandlesQuery>;

// Reads all but the envelope. `account` is the one that the connection is authenticated as.
Result<Request> read_request(std::string_view type, Fields& fields,
                             std::optional<AccountId> account);

// Reads a REQUEST's `what`.
Result<Request> read_path(std::string_view what, AccountId account);

}  // namespace jxtp
