// What a message is about, for one who only reads it: in a record, a log or a proxy.
#pragma once

#include "matching/values/json/json.hpp"
#include "protocol/fix/message.hpp"
#include "protocol/subject.hpp"

namespace jxtp {

// Nothing for a message that rules have no name for. A FIX Logon is `auth` or `hello` by its
// sender.
[[nodiscard]] std::optional<Subject> subject_in(const fix::Message& message, bool is_from_client);
[[nodiscard]] std::optional<Subject> subject_in(Json message);

// Nothing if it is no number.
[[nodiscard]] std::optional<Decimal> decimal_in(std::string_view text);

// The quantity in that field, negative for a sale.
[[nodiscard]] std::optional<Decimal> amount_in(const fix::Message& message, int tag);

}  // namespace jxtp
