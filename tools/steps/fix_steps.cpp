#include "tools/steps/fix_steps.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "matching/values/json/writer.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"
#include "tools/logs/field_values.hpp"
#include "tools/steps/fix_nodes.hpp"
#include "tools/steps/jxtp_steps.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

// Returns whether there were any. JSON has each key once.
bool remove_repeats(Node& table) {
    std::size_t removed = 0;
    for_each_node(table, [&](Node& parent) {
        std::set<std::string> seen;
        removed += std::erase_if(parent.children, [&](const Node& child) {
            return parent.kind == Node::Kind::table && !seen.insert(child.key).second;
        });
    });
    return removed > 0;
}

// A table always has the right counts, and data only in the fields that are known for it.
bool needs_text(const fix::Message& message, const fix::Vocabulary& vocabulary) {
    if (std::ranges::any_of(message.fields, [&](const fix::Field& field) {
            return !fix::fits_plain_field(field.value) && !vocabulary.is_data(field.tag);
        })) {
        return true;
    }
    const fix::Tree tree = fix::tree_of(message, vocabulary);
    return std::ranges::any_of(tree[fix::Section::body], [](const fix::Item& item) {
        return item.is_group && !item.has_right_count();
    });
}

std::string as_text(const fix::Message& message) {
    std::string text;
    for (const fix::Field& field : message.fields) {
        if (!is_session_tag(field.tag)) {
            fix::Writer(text).copy(field);
        }
    }
    return as_literal(std::move(text));
}

}  // namespace

Node FixSteps::without(const fix::Message& message,
                       const std::function<bool(int tag)>& is_left_out) const {
    Node table = node_of(message, vocabulary_);
    for_each_node(table, [&](Node& parent) {
        std::erase_if(parent.children, [&](const Node& field) {
            return parent.kind == Node::Kind::table &&
                   is_left_out(vocabulary_.tag_named(field.key).value_or(0));
        });
    });
    escape_variables(table);
    return table;
}

std::string FixSteps::logon(const fix::Message& message, bool resets) const {
    constexpr std::array<int, 5> left_out{tag::msg_type, tag::encrypt_method, tag::heart_bt_int,
                                          tag::reset_seq_num_flag, tag::raw_data};
    Node table = without(message, [&](int tag) {
        return tag != tag::begin_string && tag != tag::target_comp_id &&
               (is_unsteady(tag, vocabulary_) || std::ranges::count(left_out, tag) > 0);
    });
    remove_repeats(table);
    if (resets) {
        table.children.push_back(
            {.kind = Node::Kind::string, .key = "ResetSeqNumFlag", .text = "Y"});
    }
    return to_json(table);
}

std::string FixSteps::sent(const fix::Message& message, Arrival arrival, std::int64_t now_ms) {
    if (message.type() == "V" && message[tag::subscription_request_type] == "0") {
        snapshots_.emplace(message[tag::md_req_id]);
    }
    Node table =
        without(message, [](int tag) { return is_session_tag(tag) || fix::is_secret_tag(tag); });
    if (remove_repeats(table) || needs_text(message, vocabulary_)) {
        return as_text(message);
    }
    for (Node& field : table.children) {
        const int tag = vocabulary_.tag_named(field.key).value_or(0);
        const std::optional<Expiration> time = format_of(tag, vocabulary_) == fix::Format::timestamp
                                                   ? fix::parse_timestamp(field.text)
                                                   : std::nullopt;
        if (time) {
            make_relative(
                field, tag == tag::transact_time ? 0 : time->time_since_epoch().count() - now_ms);
        } else if (const auto variable = variables_.find({tag, field.text});
                   variable != variables_.end()) {
            field.text = fmt::format("${{{}}}", variable->second);
        }
    }
    if (arrival == Arrival::too_low) {
        table.children.push_back({.kind = Node::Kind::bare, .key = "MsgSeqNum", .text = "1"});
    }
    return to_json(table);
}

std::optional<std::string> FixSteps::received(const LogEntry& entry, Arrival arrival) {
    const fix::Message& message = entry.fields;
    const Text type = message.type();
    if (type == "X" ||
        (type == "W" && snapshots_.erase(std::string(message[tag::md_req_id])) == 0)) {
        return std::nullopt;
    }
    Node pattern = without(message, [&](int tag) {
        if (tag == tag::poss_dup_flag) {
            return !entry.is_recorded();  // elsewhere, nothing will cause the resend again
        }
        // The session layer's texts quote its numbers and times.
        return is_unsteady(tag, vocabulary_) || tag == tag::ref_seq_num ||
               format_of(tag, vocabulary_) == fix::Format::date ||
               (tag == tag::text && fix::is_session_type(type)) ||
               valid_utf8(message[tag]) != message[tag];
    });
    remove_repeats(pattern);
    // The scenario's session recovers what the gap has lost, which may look just like this.
    if (arrival == Arrival::early && entry.is_recorded() && !message.find(tag::poss_dup_flag)) {
        pattern.children.push_back(
            {.kind = Node::Kind::bare, .key = "PossDupFlag", .text = "null"});
    }
    std::vector<std::string> captures;
    for (const int tag : {tag::order_id, tag::exec_id}) {
        const std::string name = fmt::format("id{}", variables_.size() + 1);
        if (foresight_.is_quoted({tag, message[tag]}) &&
            variables_.try_emplace({tag, std::string(message[tag])}, name).second) {
            captures.push_back(fmt::format(R"("{}":"{}")", name, key_for(tag, vocabulary_)));
        }
    }
    return to_json(pattern) +
           (captures.empty() ? "" : fmt::format(R"(,"capture":{{{}}})", fmt::join(captures, ",")));
}

}  // namespace jxtp
