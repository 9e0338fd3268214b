#include "protocol/fix/routing.hpp"

#include <algorithm>

#include "protocol/fix/session.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

// An order keeps them for as long as it lives.
constexpr std::size_t max_value_bytes = 256;

// The tag that carries a field's value in the answer, or 0.
constexpr int opposite_of(std::int64_t received) {
    switch (received) {
        case tag::sender_sub_id: return tag::target_sub_id;
        case tag::target_sub_id: return tag::sender_sub_id;
        case tag::on_behalf_of_comp_id: return tag::deliver_to_comp_id;
        case tag::deliver_to_comp_id: return tag::on_behalf_of_comp_id;
        case tag::on_behalf_of_sub_id: return tag::deliver_to_sub_id;
        case tag::deliver_to_sub_id: return tag::on_behalf_of_sub_id;
        case tag::sender_location_id: return tag::target_location_id;
        case tag::target_location_id: return tag::sender_location_id;
        case tag::on_behalf_of_location_id: return tag::deliver_to_location_id;
        case tag::deliver_to_location_id: return tag::on_behalf_of_location_id;
        default: return 0;
    }
}

bool may_send(int tag, const SessionOptions& options) {
    for (std::size_t index = 0; index < sub_id_fields.size(); ++index) {
        if (sub_id_fields.at(index).sent == tag && !options.sub_ids.at(index).empty()) {
            return false;
        }
    }
    const bool is_location = tag >= tag::sender_location_id;
    return options.dictionary().header.has(tag) &&
           (!is_location || options.version() > Version::fix40);
}

}  // namespace

void append_sub_ids(std::string& out, const SubIds& ids) {
    for (std::size_t index = 0; index < ids.size(); ++index) {
        if (!ids.at(index).empty()) {
            Writer(out).text(sub_id_fields.at(index).sent, ids.at(index));
        }
    }
}

std::string way_back(const Message& message, const SessionOptions& options) {
    std::string fields;
    std::vector<int> written;  // a message that is being rejected may repeat a tag
    for (const Field& field : message.fields) {
        const int tag = opposite_of(field.tag);
        if (tag != 0 && std::ranges::count(written, tag) == 0 && may_send(tag, options)) {
            written.push_back(tag);
            Writer(fields).text(tag, field.value.substr(0, max_value_bytes));
        }
    }
    return fields;
}

std::string_view routing_in(std::string_view fields) {
    std::string_view rest = fields;
    while (!rest.empty() &&
           opposite_of(parse_integer(rest.substr(0, rest.find('='))).value_or(0)) != 0) {
        rest.remove_prefix(std::min(rest.find(soh), rest.size() - 1) + 1);
    }
    return fields.substr(0, fields.size() - rest.size());
}

}  // namespace jxtp::fix
