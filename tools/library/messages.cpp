// Requests as they are built, and messages as they are read.
#include <algorithm>
#include <limits>

#include "matching/values/text.hpp"
#include "tools/library/inside.hpp"

namespace jxtp::client {

Scalar::Scalar(std::string_view text) : json_(json_string(text)) {}

Request::Request(std::string_view type) : fields_("{") {
    set("type", type);
}

Request Request::from_json(std::string_view text) {
    Framer framer(std::numeric_limits<std::int32_t>::max(), max_request_depth);
    framer.feed(text);
    framer.end_input();
    const Result<Frame> frame = framer.next().value_or(Refusal{Code::not_json, "it is empty"});
    if (!frame) {
        throw std::invalid_argument(frame.refusal().reason);
    }
    Request request;
    request.fields_ = trimmed(frame->text.substr(0, frame->text.size() - 1));
    if (framer.next()) {
        throw std::invalid_argument("text follows the object");
    }
    return request;
}

Request& Request::set(std::string_view name, const Scalar& value) {
    JsonWriter(fields_).escaped_key(name).raw(value.json_);
    return *this;
}

Request& Request::instruct(std::string_view name, const Scalar& value) {
    JsonWriter(instructions_).escaped_key(name).raw(value.json_);
    return *this;
}

std::string Request::json() const {
    std::string text = fields_;
    if (!instructions_.empty()) {
        JsonWriter(text).key("instructions").begin_object().raw(instructions_).end_object();
    }
    return text + '}';
}

const Value& Value::operator[](std::string_view name) const {
    const auto found = std::ranges::find(items_, name, &Value::name_);
    return item(static_cast<std::size_t>(found - items_.begin()));
}

const Value& Value::item(std::size_t index) const {
    static const Value absent;
    return index < items_.size() ? items_[index] : absent;
}

std::optional<std::int64_t> Value::integer() const {
    return parse_integer(text_);
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
void Inside::fill(Value& value, Json json) {
    value.has_value_ = json.kind() != JsonKind::null;
    value.name_ = json.key();
    value.text_ = value.has_value_ ? json.text() : "";
    for (const Json item : json) {
        fill(value.items_.emplace_back(), item);
    }
}

Message Inside::message_from(const Frame& frame) {
    Message message;
    fill(message, frame.json);
    message.json_ = frame.text;
    return message;
}

}  // namespace jxtp::client
