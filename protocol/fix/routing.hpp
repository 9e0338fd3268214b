// The header fields that say, beyond the CompIDs, whom a message is from and for.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "protocol/fix/message.hpp"

namespace jxtp::fix {

struct SessionOptions;

// Those that can be part of a session's name.
struct SubIdField {
    std::string_view name;  // as we send it
    int sent;
    int received;
};

constexpr std::array<SubIdField, 4> sub_id_fields{
    {{"SenderSubID", tag::sender_sub_id, tag::target_sub_id},
     {"TargetSubID", tag::target_sub_id, tag::sender_sub_id},
     {"SenderLocationID", tag::sender_location_id, tag::target_location_id},
     {"TargetLocationID", tag::target_location_id, tag::sender_location_id}}};

// By sub_id_fields. An empty one is no part of the name.
using SubIds = std::array<std::string, sub_id_fields.size()>;

void append_sub_ids(std::string& out, const SubIds& ids);

// The fields that take an answer back the way that the message came. Those of the session's own
// name are left out, since every message has them.
[[nodiscard]] std::string way_back(const Message& message, const SessionOptions& options);

// The routing fields with which `fields` begins.
[[nodiscard]] std::string_view routing_in(std::string_view fields);

}  // namespace jxtp::fix
