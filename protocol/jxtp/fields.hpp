// Typed access to a client message's fields, with a reason for each way of getting one wrong.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

#include "matching/decimal.hpp"
#include "matching/order.hpp"
#include "matching/refusal.hpp"
#include "protocol/json/json.hpp"

namespace jxtp {

enum class Field : std::uint8_t {
    type,
    seq,
    time,
    id,
    instrument,
    amount,
    price,
    mode,
    order,
    expiration,
    nano,
    what,
    feed,
    depth,
    account,
    key,
};

struct IntegerRange {
    std::int64_t min = 0;
    std::int64_t max = std::numeric_limits<std::int64_t>::max();
};

// A reader of a missing or invalid field returns a blank and notes the problem, so that a caller
// reads all that it needs and then looks once. A null counts as missing.
class Fields {
public:
    explicit Fields(Json message);

    [[nodiscard]] bool has(Field field) const { return values_.at(index_of(field)).has_value(); }

    // `wanted` completes the sentence "it must be ...".
    std::string_view string(Field field, std::string_view wanted);
    std::int64_t integer(Field field, std::string_view wanted, IntegerRange range = {});
    void require_number(Field field, std::string_view wanted);
    Decimal decimal(Field field, std::string_view wanted);
    ClientId client_id(Field field);

    // Notes that a field is missing or, if it is there, that its value will not do.
    void refuse(Field field, std::string_view wanted, Code code = Code::invalid_field);
    void refuse(Refusal refusal);

    // The first problem, though a malformed field outranks one that is merely out of range.
    [[nodiscard]] const std::optional<Refusal>& problem() const { return problem_; }

private:
    static constexpr std::size_t count = index_of(Field::key) + 1;

    std::optional<Json> find(Field field, std::string_view wanted);

    std::array<std::optional<Json>, count> values_;
    std::array<bool, count> repeated_{};
    std::optional<Refusal> problem_;
};

// Whether the text is a JSON integer, as it would be echoed.
[[nodiscard]] bool is_integer_text(std::string_view text);

}  // namespace jxtp
