#include "protocol/transport/spoiling.hpp"

#include <span>
#include <vector>

#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp {
namespace {

// BeginString, BodyLength and CheckSum stay readable.
void garble_tag_value(std::span<char> message, std::uint64_t pick) {
    std::vector<char*> signs;
    for (char& letter : message) {
        if (letter == '=') {
            signs.push_back(&letter);
        }
    }
    if (signs.size() > 3) {
        *signs.at(2 + (pick % (signs.size() - 3))) = '#';
    }
}

// Spoiling a colon outside the strings leaves one line of valid UTF-8 that no parser accepts.
void garble_json(std::span<char> message, std::uint64_t pick) {
    std::vector<char*> colons;
    bool is_in_string = false;
    bool is_escaped = false;
    for (char& letter : message) {
        is_in_string = is_in_string != (letter == '"' && !is_escaped);
        is_escaped = letter == '\\' && !is_escaped;
        if (letter == ':' && !is_in_string) {
            colons.push_back(&letter);
        }
    }
    if (!colons.empty()) {
        *colons.at(pick % colons.size()) = '#';
    }
}

void garble_frame(std::span<char> message, const fix::Transport& transport, std::uint64_t pick) {
    constexpr std::size_t gpb_header_bytes = 8;
    constexpr char no_such_wire_type = 0x0F;
    const bool is_framed = transport.framing() == fix::Framing::sofh;
    const std::span<char> payload =
        message.subspan(std::min(is_framed ? fix::sofh_bytes : 0, message.size()));
    if (transport.encoding() == fix::Encoding::tag_value) {
        garble_tag_value(payload, pick);
    } else if (transport.encoding() == fix::Encoding::json) {
        garble_json(payload, pick);
    } else if (payload.size() > gpb_header_bytes) {
        payload[gpb_header_bytes] = no_such_wire_type;
    }
}

// A message without its frame. The header comes first, so a search for one of its tags cannot be
// misled by a data field.
class Unframed {
public:
    explicit Unframed(std::string_view message) {
        const std::size_t first_end = message.find(fix::soh);
        const std::size_t second_end = message.find(fix::soh, first_end + 1);
        const std::size_t last_end = message.rfind(fix::soh, message.size() - 2);
        begin_string_ = message.substr(2, first_end - 2);
        fields_ = message.substr(second_end, last_end + 1 - second_end);
    }

    // Empty if there is none.
    [[nodiscard]] std::string operator[](int tag) const {
        const auto [start, end] = place_of(tag);
        return fields_.substr(start, end - start);
    }

    void set(int tag, std::string_view value) {
        if (const auto [start, end] = place_of(tag); start > 0) {
            fields_.replace(start, end - start, value);
        }
    }

    // Without PossDupFlag, a copy would end the session.
    void mark_as_copy() {
        if ((*this)[fix::tag::poss_dup_flag].empty()) {
            std::string marks;
            fix::Writer(marks)
                .letter(fix::tag::poss_dup_flag, 'Y')
                .text(fix::tag::orig_sending_time, (*this)[fix::tag::sending_time]);
            fields_.insert(std::max(place_of(fix::tag::sending_time).second,
                                    place_of(fix::tag::target_comp_id).second) +
                               1,
                           marks);
        }
    }

    [[nodiscard]] std::string framed(int length_error = 0, unsigned checksum_error = 0) const {
        std::string message;
        fix::append_frame(message, begin_string_, std::string_view(fields_).substr(1), length_error,
                          checksum_error);
        return message;
    }

private:
    // Of the value; both 0 if there is none.
    [[nodiscard]] std::pair<std::size_t, std::size_t> place_of(int tag) const {
        const std::string mark = fix::soh + std::to_string(tag) + '=';
        const std::size_t found = fields_.find(mark);
        if (found == std::string::npos) {
            return {};
        }
        return {found + mark.size(), fields_.find(fix::soh, found + 1)};
    }

    std::string begin_string_;
    std::string fields_;  // after an SOH
};

std::string with_wrong_fields(Unframed message, const Spoiling& spoiling) {
    if (const auto seq = parse_integer(message[fix::tag::msg_seq_num]);
        seq && spoiling.lowered_number != 0) {
        message.set(fix::tag::msg_seq_num, std::to_string(std::max(*seq, spoiling.lowered_number) -
                                                          spoiling.lowered_number));
    }
    const std::string sent = message[fix::tag::sending_time];
    if (const auto time = fix::parse_timestamp(sent); time && spoiling.staleness.count() != 0) {
        const std::size_t point = std::min(sent.find('.'), sent.size() - 1);
        std::string stale;
        fix::append_timestamp(stale, *time - spoiling.staleness,
                              std::min(static_cast<int>(sent.size() - point - 1), 9));
        message.set(fix::tag::sending_time, stale);
    }
    for (const int tag : {fix::tag::last_qty, fix::tag::cum_qty}) {
        if (std::string amount = message[tag]; spoiling.alters_amounts && !amount.empty()) {
            amount.front() = amount.front() == '9' ? '8' : static_cast<char>(amount.front() + 1);
            message.set(tag, amount);
        }
    }
    return message.framed(spoiling.length_error, spoiling.checksum_error);
}

}  // namespace

std::string_view spoil_json(std::string& out, std::size_t start, const Spoiling& spoiling) {
    const std::size_t size = out.size() - start;
    if (spoiling.garbles) {
        garble_json(std::span(out).subspan(start), spoiling.pick);
    }
    for (std::int64_t copy = 0; copy < spoiling.copies; ++copy) {
        out.append(out, start, size);
    }
    return std::string_view(out).substr(start, size);
}

std::string_view append_spoiled(std::string& out, fix::Transport& transport, std::string& message,
                                const Spoiling& spoiling) {
    std::string copy;
    if (spoiling.copies > 0) {
        Unframed marked(message);
        marked.mark_as_copy();
        copy = marked.framed();
    }
    if (spoiling.changes_fields()) {
        message = with_wrong_fields(Unframed(message), spoiling);
    }
    const std::size_t start = out.size();
    transport.append(out, message);
    const std::size_t size = out.size() - start;
    // The other encodings have no length or checksum to get wrong.
    const bool has_wrong_frame = spoiling.length_error != 0 || spoiling.checksum_error != 0;
    if (spoiling.garbles || (has_wrong_frame && transport.encoding() != fix::Encoding::tag_value)) {
        garble_frame(std::span(out).subspan(start), transport, spoiling.pick);
    }
    for (std::int64_t count = 0; count < spoiling.copies; ++count) {
        transport.append(out, copy);
    }
    return transport.is_plain() ? std::string_view(out).substr(start, size) : message;
}

}  // namespace jxtp
