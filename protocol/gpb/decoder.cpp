// Reads a tree from Protocol Buffers.
#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>

#include <algorithm>
#include <bit>

#include "protocol/fix/sofh.hpp"
#include "protocol/gpb/codec.hpp"
#include "protocol/gpb/values.hpp"

namespace jxtp::gpb {
namespace {

using fix::Item;
using fix::Items;
using Text = std::string_view;
using Wire = google::protobuf::internal::WireFormatLite;
using Input = google::protobuf::io::CodedInputStream;

constexpr std::size_t header_bytes = 4 + msg_type_bytes;

struct WireField {
    int number;
    Wire::WireType type;
    std::uint64_t integer = 0;
    Text bytes{};
};

// In place of std::stable_sort, which in libstdc++ 12 uses a function that C++20 has dropped.
template <typename Value>
void sort_stably(std::vector<Value>& values, const auto& key_of) {
    if (std::ranges::is_sorted(values, {}, key_of)) {
        return;
    }
    std::vector<std::pair<std::size_t, std::size_t>> order;
    order.reserve(values.size());
    for (const Value& value : values) {
        order.emplace_back(key_of(value), order.size());
    }
    std::ranges::sort(order);
    std::vector<Value> sorted;
    sorted.reserve(values.size());
    for (const auto& [key, place] : order) {
        sorted.push_back(std::move(values[place]));
    }
    values = std::move(sorted);
}

Input input_of(Text bytes) {
    return Input(std::bit_cast<const std::uint8_t*>(bytes.data()), static_cast<int>(bytes.size()));
}

bool read_value(Input& input, Text all, WireField& field) {
    std::uint32_t word = 0;
    switch (field.type) {
        case Wire::WIRETYPE_VARINT: return input.ReadVarint64(&field.integer);
        case Wire::WIRETYPE_FIXED64: return input.ReadLittleEndian64(&field.integer);
        case Wire::WIRETYPE_FIXED32: {
            const bool is_read = input.ReadLittleEndian32(&word);
            field.integer = word;
            return is_read;
        }
        case Wire::WIRETYPE_LENGTH_DELIMITED: {
            const bool has_length = input.ReadVarint32(&word);
            field.bytes = all.substr(static_cast<std::size_t>(input.CurrentPosition()), word);
            return has_length && field.bytes.size() == word && input.Skip(static_cast<int>(word));
        }
        default: return false;
    }
}

Wire::WireType wire_type_of(Kind kind) {
    if (kind == Kind::flag || kind == Kind::choice || kind == Kind::choices) {
        return Wire::WIRETYPE_VARINT;
    }
    if (kind == Kind::count || kind == Kind::integer || kind == Kind::date) {
        return Wire::WIRETYPE_FIXED32;
    }
    return kind == Kind::numeric || has_exponent(kind) ? Wire::WIRETYPE_FIXED64
                                                       : Wire::WIRETYPE_LENGTH_DELIMITED;
}

int signed_word(const WireField& field) {
    return static_cast<std::int32_t>(static_cast<std::uint32_t>(field.integer));
}

// It reads on after a problem, so that the caller need look only once.
// NOLINTBEGIN(misc-no-recursion): groups nest, up to max_group_depth
class Decoder {
public:
    Result<fix::Tree> read(const Type& type, Text bytes) {
        read_items(type, bytes, 0, tree_[fix::Section::body]);
        return problem_ ? Result<fix::Tree>(Refusal{Code::invalid_field, *problem_})
                        : std::move(tree_);
    }

private:
    using Fields = std::span<const WireField>;

    void refuse(std::string problem) { problem_ = problem_ ? problem_ : std::move(problem); }

    // By number, and otherwise in their order.
    std::vector<WireField> fields_in(Text bytes, Text name) {
        std::vector<WireField> fields;
        Input input = input_of(bytes);
        while (static_cast<std::size_t>(input.CurrentPosition()) < bytes.size()) {
            const std::uint32_t tag = input.ReadTag();
            WireField field{Wire::GetTagFieldNumber(tag), Wire::GetTagWireType(tag)};
            if (tag == 0 || !read_value(input, bytes, field)) {
                refuse(fmt::format("its {} is not valid Protocol Buffers", name));
                break;
            }
            fields.push_back(field);
        }
        sort_stably(fields,
                    [](const WireField& field) { return static_cast<std::size_t>(field.number); });
        return fields;
    }

    void read_items(const Type& type, Text bytes, int depth, Items& items) {
        read_slots(type, bytes, depth, items);
        const auto rank = [&](const Item& item) {
            const auto place = type.places.find(item.tag);
            return place == type.places.end() ? SIZE_MAX : place->second.rank;
        };
        sort_stably(items, rank);
    }

    void read_slots(const Type& type, Text bytes, int depth, Items& items) {
        const std::vector<WireField> fields = fields_in(bytes, type.name);
        const auto numbered = [&](int number) {
            return Fields(std::ranges::equal_range(fields, number, {}, &WireField::number));
        };
        for (Fields rest = fields; !rest.empty();) {
            const int number = rest.front().number;
            const Fields own = numbered(number);
            rest = rest.subspan(own.size());
            const auto slot = type.slots_by_number.find(number);
            const auto before = type.slots_by_number.find(number - 1);
            if (slot != type.slots_by_number.end()) {
                read_slot(type.slots[slot->second], own, numbered(number + 1), depth, items);
            } else if (number == other_fields_number && type.has_other_fields) {
                read_others(own, depth, items);
            } else if (before == type.slots_by_number.end() ||
                       !has_exponent(type.slots[before->second].kind)) {
                refuse(fmt::format("{} has no field {} in Proto Version {}", type.name, number,
                                   proto_version));
            }
        }
    }

    void read_slot(const Slot& slot, Fields own, Fields next, int depth, Items& items) {
        const bool has_wrong_type = std::ranges::any_of(own, [&](const WireField& field) {
            const bool is_packed =
                slot.kind == Kind::choices && field.type == Wire::WIRETYPE_LENGTH_DELIMITED;
            return field.type != wire_type_of(slot.kind) && !is_packed;
        });
        if (has_wrong_type) {
            refuse(fmt::format("{} has the wrong wire type", slot.name));
        } else if (slot.kind == Kind::component) {
            std::string merged;
            for (const WireField& field : own) {
                merged += field.bytes;
            }
            if (slot.type == schema().header || slot.type == schema().trailer) {
                const bool is_header = slot.type == schema().header;
                read_items(*slot.type, merged, depth,
                           tree_[is_header ? fix::Section::header : fix::Section::trailer]);
            } else {
                read_slots(*slot.type, merged, depth, items);
            }
        } else if (slot.kind == Kind::group) {
            Item group{slot.tag, std::to_string(own.size()), true};
            for (const WireField& entry : own) {
                read_items(*slot.type, entry.bytes, depth + 1, group.entries.emplace_back());
            }
            items.push_back(std::move(group));
        } else if (std::optional<std::string> value = value_of(slot, own, next)) {
            items.push_back({slot.tag, std::move(*value)});
        } else {
            refuse(fmt::format("{} is out of range", slot.name));
        }
    }

    static std::optional<std::string> value_of(const Slot& slot, Fields own, Fields next) {
        if (slot.kind == Kind::text || slot.kind == Kind::bytes) {
            return std::string(own.back().bytes);
        }
        if (slot.enumeration != nullptr) {
            return choices_in(*slot.enumeration, slot.kind == Kind::choice ? own.last(1) : own);
        }
        const bool is_signed_word = slot.kind == Kind::integer || slot.kind == Kind::date;
        Number number{is_signed_word ? signed_word(own.back())
                                     : static_cast<std::int64_t>(own.back().integer)};
        if (has_exponent(slot.kind)) {
            number.exponent = next.empty() ? default_exponent(slot.kind) : signed_word(next.back());
        }
        return text_of(number, slot.kind);
    }

    static std::optional<std::string> choices_in(const Enumeration& enumeration, Fields fields) {
        std::vector<std::uint64_t> numbers;
        for (const WireField& field : fields) {
            if (field.type == Wire::WIRETYPE_VARINT) {
                numbers.push_back(field.integer);
            }
            Input packed = input_of(field.bytes);
            for (std::uint64_t number = 0; packed.ReadVarint64(&number);) {
                numbers.push_back(number);
            }
        }
        std::string text;
        for (const std::uint64_t number : numbers) {
            if (number == 0 || number > enumeration.values.size()) {
                return std::nullopt;
            }
            text += (text.empty() ? "" : " ") + enumeration.values[number - 1].first;
        }
        return text;
    }

    void read_others(Fields others, int depth, Items& items) {
        for (const WireField& other : others) {
            Item item;
            for (const WireField& field : fields_in(other.bytes, "OtherField")) {
                if (field.number == 1) {
                    item.tag = signed_word(field);
                } else if (field.number == 2) {
                    item.value = field.bytes;
                } else if (field.number == 3 && depth < fix::max_group_depth) {
                    read_others(fields_in(field.bytes, "OtherEntry"), depth + 1,
                                item.entries.emplace_back());
                } else {
                    refuse("an OtherField has an unknown field, or nests too deeply");
                }
            }
            item.is_group = !item.entries.empty();
            if (item.is_group && item.value.empty()) {
                item.value = std::to_string(item.entries.size());
            }
            items.push_back(std::move(item));
        }
    }

    fix::Tree tree_;
    std::optional<std::string> problem_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Result<fix::Tree> read_message(std::string_view bytes) {
    const auto refusal = [](std::string reason) {
        return Refusal{Code::invalid_field, std::move(reason)};
    };
    if (bytes.size() < header_bytes) {
        return refusal("it is shorter than the 8 bytes of Proto ID, version and MsgType");
    }
    const std::uint32_t id = fix::read_big_endian(bytes.substr(0, 2));
    const std::uint32_t version = fix::read_big_endian(bytes.substr(2, 2));
    if (id != proto_id || version == 0 || version > proto_version) {
        return refusal(fmt::format("it has Proto ID {} and version {}; ours are {} and {}", id,
                                   version, proto_id, proto_version));
    }
    std::string msg_type(bytes.substr(4, msg_type_bytes));
    std::erase(msg_type, '\0');
    Result<fix::Tree> tree =
        Decoder().read(schema().type_for(msg_type), bytes.substr(header_bytes));
    if (tree && tree->header(fix::tag::msg_type).empty()) {
        Items& header = (*tree)[fix::Section::header];
        header.insert(header.begin(), {fix::tag::msg_type, msg_type});
    }
    if (tree && tree->header(fix::tag::msg_type) != msg_type) {
        return refusal(
            fmt::format("msg_type differs from the {} before the message", in_quotes(msg_type)));
    }
    return tree;
}

}  // namespace jxtp::gpb
