// The bodies of the application messages that the exchange sends, as each version has them.
#pragma once

#include <span>
#include <string>

#include "matching/reports.hpp"
#include "protocol/fix/dictionary.hpp"
#include "protocol/fix/message.hpp"
#include "protocol/fix/version.hpp"

namespace jxtp::fix {

// How a session writes what is the same for all.
struct Spelling {
    Version version;
    int time_decimals;
    const Dictionary* xml = nullptr;
    bool follows_matrices = false;
};

enum class Execution : std::uint8_t {
    pending,
    accepted,
    fill,
    replaced,
    ended,
    restated,
    done_for_day,
    triggered,  // from FIX 5.0
    status,
    bust,
    correction,
    duplicate,  // a new order is refused, because its id is this one's
};

// What a fill has cost.
struct Charge {
    Money fee;
    std::string_view currency;
    Liquidity liquidity;
};

struct ExecutionReport {
    Execution kind;
    OrderReport order{};  // as it stands after this execution
    std::string_view id{};
    Timestamp time{};
    std::string_view client_id{};  // absent: the order's latest
    std::string_view original_client_id{};
    std::string_view revised_id{};  // of the fill that is busted or corrected
    FillReport fill{};
    std::string_view status_request{};
    std::string_view route{};  // header fields
    Adjusted::Cause cause = Adjusted::Cause::restated;
    Nuance nuance = Nuance::none;  // of a rejection
    bool names_account = false;    // in place of the order's own Account (1)
    std::optional<Charge> charge{};
};

// TimeInForce (59).
[[nodiscard]] char time_in_force_of(const OrderReport& order);

// OrdType (40).
[[nodiscard]] char ord_type_of(const OrderReport& order);

void write_execution(std::string& out, const Spelling& spelling, const ExecutionReport& report);

// For an order that was refused, or asked after and not found, repeating the request's own terms.
void write_rejection(std::string& out, const Spelling& spelling, const Message& request,
                     const Refusal& refusal, std::string_view id, Timestamp time);

// A cancel or a replacement.
struct ChangeRequest {
    RequestKind kind;
    std::string_view id;
    std::string_view original_id{};  // absent: the order's latest
};

// `order` is absent if it is unknown.
void write_cancel_reject(std::string& out, const Spelling& spelling, const ChangeRequest& request,
                         const OrderReport* order, const Refusal& refusal);

}  // namespace jxtp::fix
