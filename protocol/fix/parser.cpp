#include "protocol/fix/parser.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>

namespace jxtp::fix {
namespace {

using Text = std::string_view;

// Takes "55=" from the front.
[[gnu::always_inline]] inline std::optional<int> take_tag(Text& rest) {
    // The commonest fields have a tag of two digits.
    if (rest.size() > 2 && rest[2] == '=' && is_digit(rest[0]) && is_digit(rest[1])) {
        const int tag = ((rest[0] - '0') * 10) + (rest[1] - '0');
        rest.remove_prefix(3);
        return tag;
    }
    int tag = 0;
    const auto [stop, error] = std::from_chars(rest.data(), rest.data() + rest.size(), tag);
    const auto digits = static_cast<std::size_t>(stop - rest.data());
    if (error != std::errc{} || digits == rest.size() || *stop != '=') {
        return std::nullopt;
    }
    rest.remove_prefix(digits + 1);
    return tag;
}

// What the fields so far say about the next. However many ask, the work stays in proportion to the
// message.
class FieldsSoFar {
public:
    FieldsSoFar(const Message& message, const Dictionary& dictionary)
        : message_(message),
          dictionary_(dictionary),
          allowance_((2 * message.text.size()) + 65'536) {}

    // The length of a data field's value, which starts `rest`; nothing for any other field.
    std::optional<std::size_t> data_length(int tag, Text rest) {
        // No tag below Signature's is a data field's, which spares most fields the look-up.
        if (tag < 89 || message_.fields.empty()) {
            return std::nullopt;
        }
        const Field& previous = message_.fields.back();
        const auto size = static_cast<std::size_t>(parse_integer(previous.value).value_or(-1));
        if (size >= rest.size() || rest[size] != soh) {
            return std::nullopt;
        }
        const FieldDefinition* field = dictionary_.field(tag);
        const FieldDefinition* before = dictionary_.field(previous.tag);
        if (field != nullptr && field->format == Format::data) {
            const bool is_length =
                previous.tag == tag - 1 || (before != nullptr && before->format == Format::length);
            return is_length ? std::optional(size) : std::nullopt;
        }
        // A user's pair that no dictionary declares could be a number and a text that fit by
        // chance.
        const bool is_pair = tag > first_user_tag && previous.tag == tag - 1 &&
                             (encoding() || (before != nullptr && before->name.ends_with("Len")) ||
                              must_be_data(rest.substr(0, size)));
        return is_pair ? std::optional(size) : std::nullopt;
    }

    bool continues_wide_text(Text stray) {
        const Field& last = message_.fields.back();
        return !last.is_data && (is_wide_text(last.value.substr(0, 8)) || is_wide_text(stray) ||
                                 is_wide_encoding(encoding().value_or("")));
    }

private:
    std::optional<Text> encoding() {
        const std::vector<Field>& fields = message_.fields;
        while (encoding_at_ < fields.size() && fields[encoding_at_].tag != tag::message_encoding) {
            ++encoding_at_;
        }
        return encoding_at_ < fields.size() ? std::optional(fields[encoding_at_].value)
                                            : std::nullopt;
    }

    bool has(int tag) {
        for (; indexed_ < message_.fields.size(); ++indexed_) {
            tags_.insert(message_.fields[indexed_].tag);
        }
        return tags_.contains(tag);
    }

    // Unless it reads as a value followed by fields that the message does not have yet. Those are
    // read again, perhaps as lengths that reach as far, so looking ahead is rationed.
    bool must_be_data(Text text) {
        if (text.size() > allowance_) {
            return false;
        }
        allowance_ -= text.size();
        if (is_wide_text(text)) {
            return true;
        }
        for (std::size_t end = text.find(soh); end != Text::npos; end = text.find(soh)) {
            text.remove_prefix(end + 1);
            const std::optional<int> tag = take_tag(text);
            if (!tag || *tag == tag::check_sum || has(*tag)) {
                return true;
            }
        }
        return false;
    }

    const Message& message_;
    const Dictionary& dictionary_;
    std::size_t allowance_;
    std::size_t encoding_at_ = 0;  // no field before it is MessageEncoding
    std::size_t indexed_ = 0;
    std::set<int> tags_;  // of the first `indexed_` fields
};

}  // namespace

bool is_wide_text(std::string_view bytes) {
    return has_utf16_mark(bytes) || bytes.find('\0') != Text::npos;
}

std::optional<std::string> parse(std::string_view text, const Dictionary& dictionary,
                                 Message& message, Strays strays) {
    message.text = text;
    std::vector<Field>& fields = message.fields;
    fields.clear();
    message.absent.set();
    FieldsSoFar so_far(message, dictionary);
    for (Text rest = text; !rest.empty();) {
        const std::optional<int> tag = take_tag(rest);
        const std::optional<std::size_t> length =
            tag ? so_far.data_length(*tag, rest) : std::nullopt;
        const Text value = rest.substr(0, length.value_or(rest.find(soh)));
        rest.remove_prefix(std::min(rest.size(), value.size() + 1));
        if (tag) {
            fields.push_back({*tag, value, length.has_value()});
            message.absent.reset(static_cast<std::uint8_t>(*tag));
            continue;
        }
        // Wide text has bytes that look like SOH. It is kept whole, to be refused with its reason.
        const Text joined = fields.empty() ? value : Text(fields.back().value.begin(), value.end());
        if (fields.empty() || (strays == Strays::refused && !so_far.continues_wide_text(value))) {
            return fmt::format(
                "field {} is not tag=value; a value may hold SOH only if its length comes before "
                "it",
                fields.size() + 1);
        }
        fields.back().value = joined;
    }
    if (fields.size() < 4 || fields[2].tag != tag::msg_type) {
        return "MsgType (35) must be its third field";
    }
    if (std::ranges::find(fields, tag::check_sum, &Field::tag) != fields.end() - 1) {
        return "CheckSum (10) must be its last field, and no other";
    }
    return std::nullopt;
}

}  // namespace jxtp::fix
