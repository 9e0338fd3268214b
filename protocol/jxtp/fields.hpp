// Typed access to a client message's fields, with a reason for each way of getting one wrong.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "matching/order.hpp"
#include "matching/values/decimal.hpp"
#include "matching/values/json/json.hpp"
#include "matching/values/refusal.hpp"
#include "matching/values/text.hpp"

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
    side,
    cancel_on_disconnect,
    instructions,
    account,
    key,
    order_type,
    trades,
    lockstep,
    step,
    first_instruction,  // the others follow; see field_of()
};

[[nodiscard]] Field field_of(const Attribute& instruction);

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
    std::string_view number(Field field, std::string_view wanted);
    Decimal decimal(Field field, std::string_view wanted);
    ClientId client_id(Field field);
    bool flag(Field field);  // false if it is missing

    // Goes on to read an object's members. A message can have only one such object.
    Fields* enter(Field field, std::string_view wanted);

    // Notes that a field is missing or, if it is there, that its value will not do.
    void refuse(Field field, std::string_view wanted, Code code = Code::invalid_field);
    void refuse(Refusal refusal);

    // The first problem, though a malformed field outranks one that is merely out of range.
    [[nodiscard]] const std::optional<Refusal>& problem() const { return problem_; }

    // Adds the names of the unknown fields and, if `unread_too`, of those that nobody asked for.
    void list_ignored(bool unread_too, std::vector<std::string_view>& names) const;

private:
    static constexpr std::size_t count = index_of(Field::first_instruction) + instruction_count;

    std::optional<Json> find(Field field, std::string_view wanted);

    Json message_;
    std::array<std::optional<Json>, count> values_;
    std::size_t unread_ = 0;  // of all members
    std::array<bool, count> is_read_{};
    std::array<bool, count> repeated_{};
    std::optional<Refusal> problem_;
    std::unique_ptr<Fields> inner_;
};

// The name of every field that some message has.
[[nodiscard]] Names field_names();

// Whether the text is a JSON integer, as it would be echoed.
[[nodiscard]] bool is_integer_text(std::string_view text);

}  // namespace jxtp
