#include "protocol/fix/tree.hpp"

#include <algorithm>

namespace jxtp::fix {
namespace {

using Text = std::string_view;

// Guessing at groups takes time for each unknown field, so a huge message goes without.
constexpr std::size_t max_fields_for_guessing = 5000;
constexpr std::size_t max_unknown_run = 32;

// NOLINTBEGIN(misc-no-recursion): groups nest, up to max_group_depth
class Grouper {
public:
    Grouper(const Message& message, const Vocabulary& vocabulary)
        : fields_(message.fields), type_(message.type()), vocabulary_(vocabulary) {}

    Tree run() {
        Tree tree;
        depths.reserve(fields_.size());
        tree[Section::header].reserve(8);
        tree[Section::body].reserve(std::min<std::size_t>(fields_.size(), 32));
        while (next_ < fields_.size()) {
            Items& section = tree[vocabulary_.section_of(fields_[next_].tag)];
            section.push_back(take_item(fields_.size(), 0));
        }
        return tree;
    }

    std::vector<int> depths;  // of the fields so far

private:
    // Which entry last had each tag, from 1. Tags in equal steps would crowd a hash table's bucket.
    using Seen = std::map<int, std::size_t>;

    Item take_item(std::size_t end, int depth) {
        const Field& field = fields_[next_++];
        depths.push_back(depth);
        Item item{.tag = field.tag, .value = std::string(field.value)};
        const GroupShape* shape = vocabulary_.group(type_, field.tag);
        const std::int64_t count =
            shape != nullptr || may_count(field.tag) ? parse_integer(field.value).value_or(-1) : -1;
        if (count > 0 && next_ < end && depth < max_group_depth && opens_group(shape, count, end)) {
            take_entries(item, shape, static_cast<std::size_t>(count), end, depth + 1);
        }
        item.is_group = !item.entries.empty() || (shape != nullptr && count == 0);
        return item;
    }

    [[nodiscard]] bool may_count(int tag) const {
        const FieldDefinition* field = vocabulary_.dictionary().field(tag);
        return field == nullptr || field->type == "numingroup";
    }

    [[nodiscard]] bool opens_group(const GroupShape* shape, std::int64_t count,
                                   std::size_t end) const {
        const int first = fields_[next_].tag;
        return (shape != nullptr && shape->members.contains(first)) ||
               (count > 1 && fields_.size() <= max_fields_for_guessing &&
                std::ranges::count(rest(end), first, &Field::tag) == count);
    }

    [[nodiscard]] std::span<const Field> rest(std::size_t end) const {
        return fields_.subspan(next_, end - next_);
    }

    void take_entries(Item& group, const GroupShape* shape, std::size_t count, std::size_t end,
                      int depth) {
        const int first = fields_[next_].tag;
        Seen seen;
        const bool may_exceed_count = shape != nullptr && shape->first == first;
        while (next_ < end && fields_[next_].tag == first &&
               (group.entries.size() < count || may_exceed_count)) {
            Items& entry = group.entries.emplace_back();
            const std::size_t number = group.entries.size();
            // All up to the next entry is this one's, whatever it is.
            const auto later = rest(end).subspan(number < count ? 1 : end - next_);
            const auto following = std::ranges::find(later, first, &Field::tag);
            const std::size_t entry_end = end - static_cast<std::size_t>(later.end() - following);
            do {
                seen[fields_[next_].tag] = number;
                entry.push_back(take_item(entry_end, depth));
            } while (next_ < entry_end && (entry_end < end || continues(shape, seen, number, end)));
        }
    }

    // Whether the last entry goes on: with a member, or with unknown fields that one follows.
    [[nodiscard]] bool continues(const GroupShape* shape, const Seen& seen, std::size_t entry,
                                 std::size_t end) const {
        for (const Field& field : rest(std::min(end, next_ + max_unknown_run))) {
            if (const auto found = seen.find(field.tag); found != seen.end()) {
                return found->second != entry;
            }
            if (shape != nullptr && shape->members.contains(field.tag)) {
                return true;
            }
            if (vocabulary_.dictionary().field(field.tag) != nullptr) {
                return false;
            }
        }
        return false;
    }

    std::span<const Field> fields_;
    Text type_;
    const Vocabulary& vocabulary_;
    std::size_t next_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::string_view Tree::header(int tag) const {
    const Items& items = (*this)[Section::header];
    const auto found = std::ranges::find(items, tag, &Item::tag);
    return found == items.end() ? Text() : found->value;
}

Tree tree_of(const Message& message, const Vocabulary& vocabulary) {
    return Grouper(message, vocabulary).run();
}

std::vector<int> depths_in(const Message& message, const Vocabulary& vocabulary) {
    Grouper grouper(message, vocabulary);
    grouper.run();
    return std::move(grouper.depths);
}

}  // namespace jxtp::fix
