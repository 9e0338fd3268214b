#include "protocol/jxtp/fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

constexpr auto known_names = [] {
    std::size_t next = index_of(Field::first_instruction);
    std::array<std::string_view, index_of(Field::first_instruction) + instruction_count> names{
        "type",         "seq",        "time",  "id",
        "instrument",   "amount",     "price", "mode",
        "order",        "expiration", "nano",  "what",
        "feed",         "depth",      "side",  "cancel_on_disconnect",
        "instructions", "account",    "key",   "order_type",
        "trades",       "lockstep",   "step"};
    for_each_instruction([&](const Attribute& each) { names.at(next++) = each.name; });
    return names;
}();

std::string_view name_of(Field field) {
    return known_names.at(index_of(field));
}

std::size_t place_of(std::string_view name) {
    return static_cast<std::size_t>(std::ranges::find(known_names, name) - known_names.begin());
}

std::string shown(Json value) {
    switch (value.kind()) {
        case JsonKind::string: return in_quotes(value.text());
        case JsonKind::array: return "[...]";
        case JsonKind::object: return "{...}";
        default: return excerpt(value.text());
    }
}

}  // namespace

bool is_integer_text(std::string_view text) {
    text.remove_prefix(text.starts_with('-') ? 1 : 0);
    return !text.empty() && (text.front() != '0' || text.size() == 1) &&
           std::ranges::all_of(text, is_digit);
}

Field field_of(const Attribute& instruction) {
    return static_cast<Field>(place_of(instruction.name));
}

Names field_names() {
    return known_names;
}

Fields::Fields(Json message) : message_(message) {
    for (const Json member : message) {
        const std::size_t index = place_of(member.key());
        ++unread_;
        if (index < count && member.kind() != JsonKind::null) {
            repeated_.at(index) = values_.at(index).has_value();
            values_.at(index) = member;
        }
    }
}

std::optional<Json> Fields::find(Field field, std::string_view wanted) {
    if (repeated_.at(index_of(field))) {
        refuse({Code::invalid_field,
                fmt::format("{} appears more than once; it must appear once", name_of(field))});
        return std::nullopt;
    }
    if (!has(field)) {
        refuse(field, wanted);
    } else if (!std::exchange(is_read_.at(index_of(field)), true)) {
        --unread_;
    }
    return values_.at(index_of(field));
}

std::string_view Fields::string(Field field, std::string_view wanted) {
    const std::optional<Json> value = find(field, wanted);
    if (value && value->kind() == JsonKind::string) {
        return value->text();
    }
    refuse(field, wanted);
    return {};
}

std::int64_t Fields::integer(Field field, std::string_view wanted, IntegerRange range) {
    const std::optional<Json> value = find(field, wanted);
    if (value && value->kind() == JsonKind::number) {
        // Languages with one number type may write 5 as 5.0 or 5e0.
        const Result<Decimal> number = Decimal::parse(value->text());
        if (number && number->scale == 0 && number->mantissa >= range.min &&
            number->mantissa <= range.max) {
            return static_cast<std::int64_t>(number->mantissa);
        }
    }
    refuse(field, wanted);
    return 0;
}

std::string_view Fields::number(Field field, std::string_view wanted) {
    const std::optional<Json> value = find(field, wanted);
    if (value && value->kind() == JsonKind::number) {
        return value->text();
    }
    refuse(field, wanted);
    return {};
}

Decimal Fields::decimal(Field field, std::string_view wanted) {
    const std::optional<Json> value = find(field, wanted);
    if (!value) {
        return {};
    }
    const Result<Decimal> number = Decimal::parse(value->text());
    if (number) {
        return *number;
    }
    refuse({number.refusal().code,
            fmt::format("{} {} {}", name_of(field), shown(*value), number.refusal().reason)});
    return {};
}

ClientId Fields::client_id(Field field) {
    constexpr std::string_view wanted = "an integer, or a string of 1 to 64 characters";
    if (const std::optional<Json> value = find(field, wanted)) {
        const std::string_view text = value->text();
        const bool is_number = value->kind() == JsonKind::number && is_integer_text(text);
        if ((is_number || value->kind() == JsonKind::string) && !text.empty() &&
            character_count(text) <= max_id_characters) {
            return {text, is_number};
        }
    }
    refuse(field, wanted);
    return {};
}

bool Fields::flag(Field field) {
    constexpr std::string_view wanted = "true or false";
    const std::optional<Json> value = has(field) ? find(field, wanted) : std::nullopt;
    if (value && value->kind() != JsonKind::boolean) {
        refuse(field, wanted);
    }
    return value && value->text() == "true";
}

Fields* Fields::enter(Field field, std::string_view wanted) {
    const std::optional<Json> value = find(field, wanted);
    if (value && value->kind() == JsonKind::object) {
        inner_ = std::make_unique<Fields>(*value);
    } else {
        refuse(field, wanted);
    }
    return inner_.get();
}

void Fields::refuse(Field field, std::string_view wanted, Code code) {
    const std::optional<Json>& value = values_.at(index_of(field));
    std::string state = value ? "is not valid" : "is missing";
    // A key is never repeated back, even a malformed one.
    if (value && field != Field::key) {
        state = shown(*value) + " " + state;
    }
    refuse({code, fmt::format("{} {}; it must be {}", name_of(field), state, wanted)});
}

// NOLINTNEXTLINE(misc-no-recursion): only one level is ever entered
void Fields::list_ignored(bool unread_too, std::vector<std::string_view>& names) const {
    if (inner_) {
        inner_->list_ignored(unread_too, names);
    }
    if (unread_ == 0) {
        return;
    }
    for (const Json member : message_) {
        const std::size_t index = place_of(member.key());
        if (member.kind() != JsonKind::null &&
            (index == count || (unread_too && !is_read_.at(index)))) {
            names.push_back(member.key());
        }
    }
}

void Fields::refuse(Refusal refusal) {
    if (!problem_ || (problem_->code == Code::out_of_range && refusal.code != Code::out_of_range)) {
        problem_ = std::move(refusal);
    }
}

}  // namespace jxtp
