// Reads QuickFIX's XML dictionaries.
#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>

#include "matching/values/text.hpp"
#include "protocol/fix/dictionary.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

// Far beyond any real dictionary, and short of what a component that holds itself would make.
constexpr int max_depth = 32;
constexpr std::size_t max_members = 5'000'000;

class XmlReader {
public:
    XmlReader(Text xml, Dictionary& dictionary) : xml_(xml), dictionary_(dictionary) {}

    std::optional<Refusal> read() {
        const pugi::xml_parse_result parsed = document_.load_buffer(
            xml_.data(), xml_.size(), pugi::parse_default, pugi::encoding_utf8);
        const pugi::xml_node root = document_.child("fix");
        if (!parsed || root.child("fields").empty()) {
            refuse(parsed.offset,
                   parsed ? "it is not a QuickFIX dictionary, which has <fix> and <fields>"
                          : parsed.description());
            return problem_;
        }
        read_fields(root);
        for (const pugi::xml_node component : root.child("components").children("component")) {
            components_.emplace(component.attribute("name").value(), component);
        }
        for (const auto& [name, layout] :
             {std::pair("header", &dictionary_.header), {"trailer", &dictionary_.trailer}}) {
            if (layout->is_empty()) {
                *layout = layout_of(root.child(name));
            }
        }
        for (const pugi::xml_node message : root.child("messages").children("message")) {
            dictionary_.messages.emplace(
                message.attribute("msgtype").value(),
                MessageDefinition{message.attribute("name").value(), layout_of(message)});
        }
        return problem_;
    }

private:
    void read_fields(pugi::xml_node root) {
        // Before FIX 4.2, "char" meant any text.
        const bool is_old =
            root.attribute("major").as_int() == 4 && root.attribute("minor").as_int() < 2;
        for (const pugi::xml_node node : root.child("fields").children("field")) {
            const int tag = node.attribute("number").as_int();
            if (tag <= 0) {
                refuse(node.offset_debug(), "a field needs a positive number");
            }
            const std::string type = lower_case(node.attribute("type").value());
            FieldDefinition field{node.attribute("name").value(), type,
                                  is_old && type == "char" ? Format::text : format_of(type)};
            // QuickFIX/J's mark for a list of values that is not complete.
            if (!node.attribute("allowOtherValues").as_bool()) {
                for (const pugi::xml_node value : node.children("value")) {
                    field.meanings.emplace(value.attribute("enum").value(),
                                           lower_case(value.attribute("description").value()));
                }
            }
            if (Text(root.attribute("type").value()) == "FIXT") {
                dictionary_.session_tags.insert(tag);
            }
            tags_.emplace(field.name, tag);
            dictionary_.fields.emplace(tag, std::move(field));
        }
    }

    Layout layout_of(pugi::xml_node node) {
        std::vector<Member> members;
        add_members(node, true, 0, members);
        return Layout(members);
    }

    // NOLINTNEXTLINE(misc-no-recursion): groups and components nest
    void add_members(pugi::xml_node parent, bool is_required, int depth,
                     std::vector<Member>& members) {
        for (const pugi::xml_node node : parent.children()) {
            if (problem_ || node.type() != pugi::node_element) {
                continue;
            }
            const Text name = node.attribute("name").value();
            const bool is_component = Text(node.name()) == "component";
            const bool needs = is_required && node.attribute("required").as_bool();
            const auto component = components_.find(name);
            const auto tag = tags_.find(name);
            if (depth > max_depth || ++member_count_ > max_members) {
                refuse(node.offset_debug(),
                       fmt::format("{} nests too deeply, or within itself", in_quotes(name)));
            } else if (is_component ? component == components_.end() : tag == tags_.end()) {
                refuse(node.offset_debug(),
                       fmt::format("{} {} is not defined", excerpt(node.name()), in_quotes(name)));
            } else if (is_component) {
                add_members(component->second, needs, depth + 1, members);
            } else {
                members.push_back({tag->second, needs});
                add_members(node, true, depth + 1, members.back().group);
            }
        }
    }

    void refuse(std::ptrdiff_t offset, Text problem) {
        if (problem_) {
            return;
        }
        const Text before =
            xml_.substr(0, static_cast<std::size_t>(std::max<std::ptrdiff_t>(offset, 0)));
        problem_ =
            Refusal{Code::invalid_field,
                    fmt::format("line {}: {}", std::ranges::count(before, '\n') + 1, problem)};
    }

    Text xml_;
    Dictionary& dictionary_;
    pugi::xml_document document_;
    std::map<std::string, int, std::less<>> tags_;
    std::map<Text, pugi::xml_node> components_;
    std::size_t member_count_ = 0;
    std::optional<Refusal> problem_;
};

}  // namespace

std::optional<Refusal> add_xml(Dictionary& dictionary, std::string_view xml) {
    return XmlReader(xml, dictionary).read();
}

}  // namespace jxtp::fix
