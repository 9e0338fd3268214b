// Writes a tree as tag=value, where the order of fields has a meaning.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/tree.hpp"
#include "protocol/fix/writer.hpp"

namespace jxtp::fix {
namespace {

using Text = std::string_view;

// Bounds the searches that would take a hostile message's size squared.
constexpr std::size_t max_candidates = 32;

// The tags that a reader would take for part of some groups, if they stood after them.
class GroupMembers {
public:
    void add(const Item& group, const GroupShape* shape) {
        if (shape != nullptr) {
            shapes_.push_back(shape);
        }
        for (const Items& entry : group.entries) {
            for (const Item& item : entry) {
                tags_.insert(item.tag);
            }
        }
    }

    [[nodiscard]] bool contains(int tag) const {
        return tags_.contains(tag) || std::ranges::any_of(shapes_, [&](const GroupShape* shape) {
                   return shape->members.contains(tag);
               });
    }

private:
    std::vector<const GroupShape*> shapes_;
    std::set<int> tags_;
};

// NOLINTBEGIN(misc-no-recursion): groups nest, up to max_group_depth
class Flattener {
public:
    Flattener(const Tree& tree, const Vocabulary& vocabulary)
        : tree_(tree),
          type_(tree.header(tag::msg_type)),
          vocabulary_(vocabulary),
          begin_string_(first_in_header(tag::begin_string)),
          msg_type_(first_in_header(tag::msg_type)) {}

    Result<std::string> run() {
        for (const int tag : {tag::begin_string, tag::msg_type}) {
            if (tree_.header(tag).empty() || tree_.header(tag).find(soh) != Text::npos) {
                return refusal(tag, "is missing from the header");
            }
        }
        if (is_wide_text(tree_.header(tag::begin_string))) {
            return refusal(tag::begin_string, "holds NUL or a byte-order mark");
        }
        write({tag::msg_type, type_});
        for (const Items& section : tree_.sections) {
            write_all(section, std::nullopt);
        }
        std::string text;
        append_frame(text, tree_.header(tag::begin_string), fields_);
        if (may_be_misread_ && !problem_) {
            problem_ = find_misread(text);
        }
        return problem_ ? Result<std::string>(*problem_) : std::move(text);
    }

private:
    [[nodiscard]] Refusal refusal(int tag, Text problem) const {
        return {Code::invalid_field,
                fmt::format("{} {}", vocabulary_.dictionary().describe(tag), problem)};
    }

    void write(const Field& field) {
        Writer(fields_).copy(field);
        written_.emplace_back(field.tag, field.value.size());
        may_be_misread_ = may_be_misread_ || field.value.find(soh) != Text::npos ||
                          field.tag > first_user_tag || is_declared_data(field.tag);
    }

    // A value's bytes may read as more fields, and a wrong length may take in those that follow.
    [[nodiscard]] std::optional<Refusal> find_misread(Text text) const {
        Message parsed;
        static_cast<void>(
            parse(text, vocabulary_.dictionary(), parsed));  // it stops past the place
        std::size_t place = 2;                               // after BeginString and BodyLength
        for (const auto& [tag, size] : written_) {
            const std::size_t read = parsed.fields.at(place++).value.size();
            if (read != size) {
                return refusal(tag, read < size ? "holds SOH, which only a data field can"
                                                : "is shorter than the length before it");
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool is_declared_data(int tag) const {
        const FieldDefinition* field = vocabulary_.dictionary().field(tag);
        return field != nullptr && field->format == Format::data;
    }

    // The lengths that must move to stand before their data, by the data's place.
    [[nodiscard]] std::map<std::size_t, std::size_t> find_lengths(const Items& items) const {
        std::map<std::size_t, std::size_t> lengths;
        std::map<int, std::size_t> places;
        for (std::size_t place = 0; place < items.size(); ++place) {
            const Item& item = items[place];
            if (item.is_group || (item.tag <= first_user_tag && !is_declared_data(item.tag))) {
                continue;
            }
            for (std::size_t other = places.empty() ? 0 : items.size(); other < items.size();
                 ++other) {
                places.emplace(items[other].tag, other);
            }
            const int wanted = length_tag_of(item.tag);
            const auto found = places.find(wanted);
            if (found == places.end() || items[found->second].is_group) {
                continue;
            }
            const std::size_t length =
                place > 0 && items[place - 1].tag == wanted ? place - 1 : found->second;
            const bool fits = parse_integer(items[length].value) == std::ssize(item.value);
            if (!lengths.contains(length) && (fits || is_declared_data(item.tag))) {
                lengths.emplace(place, length);
            }
        }
        return lengths;
    }

    [[nodiscard]] const Item* first_in_header(int tag) const {
        return std::to_address(std::ranges::find(tree_[Section::header], tag, &Item::tag));
    }

    void check(const Item& item) {
        const FieldDefinition* field = vocabulary_.dictionary().field(item.tag);
        if (item.is_group && field != nullptr && field->type != "numingroup" &&
            vocabulary_.group(type_, item.tag) == nullptr) {
            problem_ = refusal(item.tag, "is not a group");
        } else if ((item.tag == tag::begin_string || item.tag == tag::msg_type) &&
                   &item != begin_string_ && &item != msg_type_) {
            problem_ = refusal(item.tag, "belongs in the header, once");
        }
    }

    // `first` is for a group's entry, which must start with that field.
    void write_all(const Items& items, std::optional<int> first) {
        const std::map<std::size_t, std::size_t> lengths = find_lengths(items);
        std::vector<std::pair<int, std::size_t>> order;
        std::size_t groups = 0;
        GroupMembers members;
        std::vector<bool> is_length(items.size());
        for (const auto& [data, length] : lengths) {
            is_length[length] = items[length].tag != first;
        }
        for (std::size_t place = 0; place < items.size(); ++place) {
            const Item& item = items[place];
            check(item);
            const bool is_framing = item.tag == tag::begin_string || item.tag == tag::body_length ||
                                    item.tag == tag::msg_type || item.tag == tag::check_sum;
            if (!is_length[place] && !is_framing) {
                const bool goes_late = item.is_group || (groups > 0 && !members.contains(item.tag));
                order.emplace_back(item.tag == first ? -1 : static_cast<int>(goes_late), place);
            }
            if (item.is_group && groups++ < max_candidates) {
                members.add(item, vocabulary_.group(type_, item.tag));
            }
        }
        std::ranges::sort(order);
        for (const auto& [rank, place] : order) {
            const Item& item = items[place];
            if (const auto length = lengths.find(place); length == lengths.end()) {
                if (is_declared_data(item.tag)) {
                    write({length_tag_of(item.tag), std::to_string(item.value.size())});
                }
            } else if (is_length[length->second]) {
                write({items[length->second].tag, items[length->second].value});
            }
            write({item.tag, item.value});
            write_entries(item);
        }
    }

    void write_entries(const Item& group) {
        if (group.entries.empty()) {
            return;
        }
        const auto is_in_all = [&](int tag) {
            return std::ranges::all_of(group.entries, [&](const Items& entry) {
                return std::ranges::count(entry, tag, &Item::tag) == 1;
            });
        };
        const GroupShape* shape = vocabulary_.group(type_, group.tag);
        std::optional<int> first;
        if (shape != nullptr && is_in_all(shape->first)) {
            first = shape->first;
        }
        const Items& model = group.entries.front();
        for (std::size_t place = 0; !first && place < std::min(model.size(), max_candidates);
             ++place) {
            first = is_in_all(model[place].tag) ? std::optional(model[place].tag) : std::nullopt;
        }
        if (!first) {
            problem_ = refusal(group.tag, "has entries with no field in common to start each with");
            return;
        }
        for (const Items& entry : std::span(group.entries).first(group.entries.size() - 1)) {
            write_all(entry, first);
        }
        write_all(closed_off(group, shape), first);
    }

    // The last entry, ending with a field that a reader knows to be part of it if it has one.
    static Items closed_off(const Item& group, const GroupShape* shape) {
        Items last = group.entries.back();
        const Items& model = group.entries.front();
        const auto is_known = [&](const Item& item) {
            return (shape != nullptr && shape->members.contains(item.tag)) ||
                   (group.entries.size() > 1 &&
                    std::ranges::count(model, item.tag, &Item::tag) > 0);
        };
        const auto reach =
            last.rbegin() + std::min<std::ptrdiff_t>(std::ssize(last), max_candidates);
        if (const auto known = std::find_if(last.rbegin(), reach, is_known); known != reach) {
            std::rotate(last.rbegin(), known, known + 1);
        }
        return last;
    }

    const Tree& tree_;
    Text type_;
    const Vocabulary& vocabulary_;
    const Item* begin_string_;
    const Item* msg_type_;
    std::string fields_;
    std::vector<std::pair<int, std::size_t>> written_;  // each field's tag, and its value's size
    bool may_be_misread_ = false;
    std::optional<Refusal> problem_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Result<std::string> tag_value_of(const Tree& tree, const Vocabulary& vocabulary) {
    return Flattener(tree, vocabulary).run();
}

}  // namespace jxtp::fix
