#include "tools/steps/foresight.hpp"

#include <fmt/core.h>

namespace jxtp {

void Foresight::observe(const LogEntry& entry, const Placing& placing) {
    if (!entry.json) {
        if (entry.protocol == Protocol::fix && placing.arrival != Arrival::unreadable) {
            observe_fix(entry, placing);
        }
        return;
    }
    const Json message = *entry.json;
    if (entry.is_note()) {
        observe_note(message, entry);
    } else if (equal_ignoring_case(message["type"], "auth")) {
        open_auths_[{placing.connection, std::string(message["seq"])}] = placing.number;
    } else if (const auto auth =
                   open_auths_.extract({placing.connection, std::string(message["for"])});
               auth && message["code"] == "6") {
        refused_logins_.insert(auth.mapped());
    }
}

void Foresight::observe_note(Json note, const LogEntry& entry) {
    constexpr std::size_t max_calls_under_way = 10'000;
    const std::int64_t number = parse_integer(note["number"]).value_or(0);
    if (note["note"] == "start") {
        call_offsets_.clear();
    } else if (note["note"] == "call") {
        call_offsets_[number] = entry.offset;
    } else if (const auto call = call_offsets_.find(number);
               note["note"] == "refusal" && call != call_offsets_.end()) {
        refusals_[call->second] = parse_integer(note["status"]).value_or(0);
    }
    if (call_offsets_.size() > max_calls_under_way) {
        call_offsets_.erase(call_offsets_.begin());
    }
}

void Foresight::observe_fix(const LogEntry& entry, const Placing& placing) {
    namespace tag = fix::tag;
    const fix::Message& message = entry.fields;
    const std::string_view type = message.type();
    for (const int id : {tag::order_id, tag::exec_id}) {
        if ((type == "F" || type == "G" || type == "H" || type == "Q") && message.find(id)) {
            quoted_ids_.emplace(id, message[id]);
        }
    }
    if (type == "5" || type == "3" || (type != "A" && open_logons_.empty())) {
        return;
    }
    const auto key = [&](int from, int to) {
        return fmt::format("{} {}{}{}", entry.stamp.value_or(Stamp{}).connection, message[from],
                           fix::soh, message[to]);
    };
    const std::string own = key(tag::sender_comp_id, tag::target_comp_id);
    auto logon = open_logons_.extract(key(tag::target_comp_id, tag::sender_comp_id));
    // A log of one side shows by going on that the Logon was answered.
    if (!logon && type != "A" && !entry.stamp) {
        logon = open_logons_.extract(own);
    }
    if (logon) {
        refused_logins_.erase(logon.mapped());
    } else if (type == "A") {
        open_logons_[own] = placing.number;
        refused_logins_.insert(placing.number);
    }
}

std::optional<std::int64_t> Foresight::refusal_of(const LogEntry& call) const {
    const auto found = refusals_.find(call.offset);
    return found != refusals_.end() ? std::optional(found->second) : std::nullopt;
}

}  // namespace jxtp
