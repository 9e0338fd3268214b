// Turns JSON into nodes and back, so that the control API reads what the settings file does.
#include <fmt/core.h>

#include <set>

#include "matching/values/json/framer.hpp"
#include "matching/values/json/writer.hpp"
#include "server/system/node.hpp"

namespace jxtp {
namespace {

// The parser limits the nesting, and with it this recursion.
// NOLINTNEXTLINE(misc-no-recursion)
Node convert(Json value, std::string key, std::string path, Nulls nulls) {
    Node node{.key = std::move(key), .path = std::move(path), .text = std::string(value.text())};
    if (value.kind() == JsonKind::object) {
        std::set<std::string_view> seen;
        for (const Json member : value) {
            const std::string name(member.key());
            Node child = convert(member, name, node.path_to(name), nulls);
            if (!seen.insert(member.key()).second) {
                child.refuse(fmt::format("{} appears more than once", excerpt(child.path)));
            }
            if (member.kind() != JsonKind::null || nulls == Nulls::keep) {
                node.children.push_back(std::move(child));
            }
        }
    } else if (value.kind() == JsonKind::array) {
        node.kind = Node::Kind::array;
        for (const Json item : value) {
            node.children.push_back(
                convert(item, std::string(clipped(node.key)),
                        fmt::format("{}[{}]", clipped(node.path), node.children.size()), nulls));
        }
    } else {
        node.kind = value.kind() == JsonKind::string ? Node::Kind::string : Node::Kind::bare;
    }
    return node;
}

// NOLINTNEXTLINE(misc-no-recursion)
void write(JsonWriter& json, const Node& node) {
    const bool is_table = node.kind == Node::Kind::table;
    if (is_table || node.kind == Node::Kind::array) {
        is_table ? json.begin_object() : json.begin_array();
        for (const Node& child : node.children) {
            write(is_table ? json.escaped_key(child.key) : json, child);
        }
        is_table ? json.end_object() : json.end_array();
        return;
    }
    // Of TOML's bare values, JSON lacks dates, inf, nan and a leading plus.
    const std::string_view text =
        std::string_view(node.text).substr(node.text.starts_with('+') ? 1 : 0);
    const Result<Decimal> number = Decimal::parse(text);
    const bool is_json = number || number.refusal().code == Code::out_of_range || text == "true" ||
                         text == "false" || text == "null";
    node.kind == Node::Kind::bare&& is_json ? json.raw(text) : json.string(node.text);
}

}  // namespace

Node parse_json(std::string_view text, Nulls nulls, std::size_t max_depth, std::size_t max_values) {
    Framer framer(text.size() + 1, max_depth);
    framer.feed_frame(text);
    const std::optional<Result<Frame>> frame = framer.next();
    if (!frame) {
        return {};
    }
    if (!*frame) {
        throw SettingsError(frame->refusal().reason);
    }
    if (const std::size_t count = (*frame)->json.value_count(); count > max_values) {
        throw SettingsError(
            fmt::format("the JSON holds {} values, and the limit is {}", count, max_values));
    }
    Node node = node_from((*frame)->json, nulls);
    if (framer.next()) {
        throw SettingsError("more text follows the JSON object; there must be just one");
    }
    return node;
}

Node node_from(Json value, Nulls nulls) {
    return convert(value, "", "", nulls);
}

std::string to_json(const Node& node) {
    std::string text;
    JsonWriter json(text);
    write(json, node);
    return text;
}

}  // namespace jxtp
