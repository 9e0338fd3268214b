// Appends compact JSON to a string, with decimals written exactly.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "matching/values/json/json.hpp"
#include "matching/values/money.hpp"
#include "matching/values/reverse_text.hpp"

namespace jxtp {

// It keeps no state: the last character written says whether a comma is due. So one writer can
// finish an object that another began.
class JsonWriter {
public:
    explicit JsonWriter(std::string& out) : out_(out) {}

    JsonWriter& begin_object() { return raw("{"); }
    JsonWriter& end_object() { return close('}'); }
    JsonWriter& begin_array() { return raw("["); }
    JsonWriter& end_array() { return close(']'); }

    // For the protocol's own names, which need no escaping. Inlined, their lengths are constants.
    [[gnu::always_inline]] JsonWriter& key(std::string_view name) {
        return add(ReverseText().text("\":").text(name).letter('"'));
    }
    JsonWriter& escaped_key(std::string_view name) { return string(name).close(':'); }

    // Bytes that are not UTF-8, as a FIX client may send, become U+FFFD.
    JsonWriter& string(std::string_view text);
    JsonWriter& string(const Decimal& value);
    JsonWriter& string(const Money& value, int places = Money::decimals);
    JsonWriter& boolean(bool value) { return raw(value ? "true" : "false"); }
    JsonWriter& number(const Decimal& value);
    JsonWriter& number(std::int64_t value);

    // A copy of what was parsed, without its white space.
    JsonWriter& value(Json parsed);

    // Text that is JSON already.
    JsonWriter& raw(std::string_view json);

private:
    [[nodiscard]] bool needs_comma() const {
        const char last = out_.empty() ? '\n' : out_.back();
        return last != ':' && last != '{' && last != '[' && last != '\n';
    }

    JsonWriter& add(ReverseText& item) {
        out_ += (needs_comma() ? item.letter(',') : item).view();
        return *this;
    }

    void separate();
    JsonWriter& escaped(std::string_view text);
    JsonWriter& close(char mark) {
        out_ += mark;
        return *this;
    }

    std::string& out_;
};

[[nodiscard]] std::string json_string(std::string_view text);

}  // namespace jxtp
