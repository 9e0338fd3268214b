// A parsed JSON value. Numbers keep the text that they were written with, so decimals stay exact.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace jxtp {

enum class JsonKind : std::uint8_t { null, boolean, number, string, array, object };

// A document's values in reading order. It is reused, so parsing stops allocating.
struct JsonTape {
    struct Node {
        JsonKind kind;
        std::uint32_t key_start;  // the key and then the value's text lie in `text`
        std::uint32_t text_start;
        std::uint32_t text_end;
        std::uint32_t next;  // the node after this one and all that it contains
    };

    std::vector<Node> nodes;
    std::string text;
};

// A view, which holds until its parser starts on another document.
class Json {
public:
    class Iterator {
    public:
        Iterator(const JsonTape* tape, std::uint32_t index) : tape_(tape), index_(index) {}

        Json operator*() const { return {*tape_, index_}; }
        Iterator& operator++() {
            index_ = tape_->nodes[index_].next;
            return *this;
        }
        bool operator==(const Iterator&) const = default;

    private:
        const JsonTape* tape_;
        std::uint32_t index_;
    };

    Json(const JsonTape& tape, std::uint32_t index) : tape_(&tape), index_(index) {}

    [[nodiscard]] JsonKind kind() const { return node().kind; }

    // The name under which an object holds this value.
    [[nodiscard]] std::string_view key() const {
        return slice(node().key_start, node().text_start);
    }

    // A string without its escapes, or a number or literal as written. Empty for containers.
    [[nodiscard]] std::string_view text() const {
        return slice(node().text_start, node().text_end);
    }

    // Itself, and all within it at any depth.
    [[nodiscard]] std::size_t value_count() const { return node().next - index_; }

    // An object's members or an array's items.
    [[nodiscard]] Iterator begin() const { return {tape_, index_ + 1}; }
    [[nodiscard]] Iterator end() const { return {tape_, node().next}; }

    [[nodiscard]] std::optional<Json> find(std::string_view name) const {
        for (const Json member : *this) {
            if (member.key() == name) {
                return member;
            }
        }
        return std::nullopt;
    }

    // A member's text; empty if there is no such member, or it is null.
    [[nodiscard]] std::string_view operator[](std::string_view name) const {
        const std::optional<Json> member = find(name);
        return member && member->kind() != JsonKind::null ? member->text() : std::string_view{};
    }

private:
    [[nodiscard]] const JsonTape::Node& node() const { return tape_->nodes[index_]; }
    [[nodiscard]] std::string_view slice(std::uint32_t start, std::uint32_t end) const {
        return {tape_->text.data() + start, end - start};
    }

    const JsonTape* tape_;
    std::uint32_t index_;
};

}  // namespace jxtp
