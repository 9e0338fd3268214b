// Turns TOML into nodes. Nothing else sees toml++, whose header is slow to compile.
#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "server/system/node.hpp"

namespace jxtp {
namespace {

constexpr std::size_t max_key_parts = 16;

// From its opening quote.
std::size_t string_length(std::string_view text) {
    const char quote = text.front();
    const std::string triple(3, quote);
    const std::string_view end = text.substr(0, text.starts_with(triple) ? 3 : 1);
    std::size_t at = end.size();
    while (at < text.size() && !text.substr(at).starts_with(end) &&
           (end.size() > 1 || text[at] != '\n')) {
        at += quote == '"' && text[at] == '\\' ? 2U : 1U;
    }
    // A long string may end in quotes of its own.
    return std::min(end.size() > 1 ? text.find_first_not_of(quote, at) : at + 1, text.size());
}

// toml++ limits the nesting of values but not of keys, and recurses once for each part.
void check_key_parts(std::string_view text, const std::string& name) {
    std::size_t parts = 1;
    for (std::string_view rest = text; !rest.empty();) {
        const char letter = rest.front();
        std::size_t length = 1;
        if (letter == '"' || letter == '\'') {
            length = string_length(rest);
        } else if (letter == '#') {
            length = std::min(rest.find('\n'), rest.size());
        } else if (std::string_view("=,[]{}\n").find(letter) != std::string_view::npos) {
            parts = 1;
        } else if (letter == '.' && ++parts > max_key_parts) {
            const auto line = std::ranges::count(text.substr(0, text.size() - rest.size()), '\n');
            throw SettingsError(fmt::format("{}:{}: a key has more than {} dotted parts",
                                            printable(name), line + 1, max_key_parts));
        }
        rest.remove_prefix(length);
    }
}

class Converter {
public:
    Converter(std::string_view text, std::string name) : name_(std::move(name)) {
        std::istringstream stream{std::string(text)};
        for (std::string line; std::getline(stream, line);) {
            lines_.push_back(line);
        }
    }

    [[nodiscard]] std::string place(const toml::source_position& position) const {
        return fmt::format("{}:{}", printable(name_), position.line);
    }

    // The key that a line sets, if it looks like one that does.
    [[nodiscard]] std::string_view key_at(const toml::source_position& position) const {
        const std::string_view line = line_at(position);
        const std::size_t equals = line.find('=');
        return equals == std::string_view::npos ? "" : trimmed(line.substr(0, equals));
    }

    // The nesting is limited, and with it this recursion.
    // NOLINTNEXTLINE(misc-no-recursion)
    [[nodiscard]] Node convert(const toml::node& value, std::string key, std::string path) {
        Node node;
        node.key = std::move(key);
        node.path = std::move(path);
        node.place = place(value.source().begin);
        if (const toml::table* table = value.as_table()) {
            for (const auto& [name, child] : in_file_order(*table)) {
                node.children.push_back(convert(*child, name, node.path_to(name)));
            }
        } else if (const toml::array* array = value.as_array()) {
            node.kind = Node::Kind::array;
            for (const toml::node& item : *array) {
                node.children.push_back(
                    convert(item, std::string(clipped(node.key)), std::string(clipped(node.path))));
            }
        } else {
            node.kind = value.is_string() ? Node::Kind::string : Node::Kind::bare;
            node.text = text_of(value);
        }
        return node;
    }

private:
    using Member = std::pair<std::string, const toml::node*>;

    static std::vector<Member> in_file_order(const toml::table& table) {
        std::vector<Member> members;
        for (const auto& [name, child] : table) {
            members.emplace_back(name.str(), &child);
        }
        std::ranges::sort(members, {}, [](const Member& member) {
            const toml::source_position start = member.second->source().begin;
            return std::tuple(start.line, start.column, std::string_view(member.first));
        });
        return members;
    }

    [[nodiscard]] std::string_view line_at(const toml::source_position& position) const {
        return position.line >= 1 && position.line <= lines_.size() ? lines_[position.line - 1]
                                                                    : std::string_view{};
    }

    // Columns count characters. Values come in the file's order, so each search goes on from the
    // last.
    [[nodiscard]] std::string_view text_from(const toml::source_position& position) {
        if (position.line != cursor_.line || position.column < cursor_.column) {
            cursor_ = {position.line, 1};
            rest_of_line_ = line_at(position);
        }
        for (; cursor_.column < position.column && !rest_of_line_.empty(); ++cursor_.column) {
            rest_of_line_.remove_prefix(
                std::max<std::size_t>(utf8_sequence_length(rest_of_line_), 1));
        }
        return rest_of_line_;
    }

    [[nodiscard]] std::string text_of(const toml::node& value) {
        if (const auto* string = value.as_string()) {
            return string->get();
        }
        if (const auto* integer = value.as_integer()) {
            return std::to_string(integer->get());
        }
        if (const auto* time = value.as_date_time()) {
            return (std::ostringstream() << time->get()).str();  // it may have a space in it
        }
        // A bare 0.1 is taken as it was typed, not as the double nearest to it.
        const std::string_view rest = text_from(value.source().begin);
        std::string text(rest.substr(0, rest.find_first_of(" \t\r,]}#")));
        std::erase(text, '_');
        return text;
    }

    std::string name_;
    std::vector<std::string> lines_;
    toml::source_position cursor_{};
    std::string_view rest_of_line_;
};

std::string explained(const std::string& description) {
    return description.ends_with("could not determine value type")
               ? "text needs quotes; if this is a QuickFIX file, give it with --fix-config"
               : description;
}

}  // namespace

Node parse_toml(std::string_view text, const std::string& name) {
    check_key_parts(text, name);
    Converter converter(text, name);
    try {
        return converter.convert(toml::parse(text), "", "");
    } catch (const toml::parse_error& error) {
        const toml::source_position at = error.source().begin;
        const std::string_view key = converter.key_at(at);
        // toml++ repeats what it saw, which for a secret must not reach a log.
        throw SettingsError(
            fmt::format("{}: {}not valid TOML at column {}: {}", converter.place(at),
                        key.empty() ? "" : excerpt(key) + " is ", at.column,
                        is_secret_key(key) ? "it must be set once, as text in straight quotes"
                                           : explained(printable(error.description()))));
    }
}

}  // namespace jxtp
