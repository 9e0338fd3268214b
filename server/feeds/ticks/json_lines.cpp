#include "server/feeds/ticks/json_lines.hpp"

#include <algorithm>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

constexpr std::size_t max_columns = 500;

bool is_container(Json value) {
    return value.kind() == JsonKind::object || value.kind() == JsonKind::array;
}

std::optional<Json> first_of(Json container) {
    return container.begin() == container.end() ? std::nullopt : std::optional(*container.begin());
}

// An object whose keys are prices or row numbers is a list too.
bool is_list_of_records(Json value) {
    const std::optional<Json> first = first_of(value);
    return first && (value.kind() == JsonKind::array ? is_container(*first)
                                                     : read_number(first->key(), '.').has_value());
}

// Databento lists a book's levels, best first, each with both sides.
std::optional<Json> best_level_of(Json value) {
    const std::optional<Json> first = first_of(value);
    return value.kind() == JsonKind::array && first && first->find("bid_px") ? first : std::nullopt;
}

}  // namespace

std::vector<std::string> JsonColumns::names() const {
    constexpr std::array<Text, 14> wrappers{"data",   "hd",      "k",       "levels", "tick",
                                            "result", "params",  "payload", "quote",  "bar",
                                            "trade",  "message", "msg",     "candle"};
    std::vector<std::string> names;
    for (Text path : paths) {
        while (path.find('.') != Text::npos &&
               enumerator_named<std::size_t>(path.substr(0, path.find('.')), wrappers)) {
            path.remove_prefix(path.find('.') + 1);
        }
        names.emplace_back(path);
    }
    return names;
}

bool JsonSplitter::parse(std::string_view line) {
    constexpr Text byte_order_mark = "\xEF\xBB\xBF";  // in files that have been joined
    line = trimmed(line.substr(line.starts_with(byte_order_mark) ? byte_order_mark.size() : 0));
    parser_.restart();
    const JsonParser::Progress progress = parser_.feed(line);
    return progress.state == JsonParser::State::complete && progress.consumed == line.size() &&
           is_container(parser_.root());
}

// NOLINTNEXTLINE(misc-no-recursion): the parser bounds the depth
void JsonSplitter::visit(Json record, const auto& on_value, const auto& on_list) {
    const std::size_t length = path_.size();
    for (const Json member : record) {
        path_ += member.key();
        const std::optional<Json> level = best_level_of(member);
        if (!is_container(member)) {
            on_value(member.text());
        } else if (!level && is_list_of_records(member)) {
            on_list();
        } else if (level && columns_.levels == JsonLevels::all) {
            const std::size_t stem = path_.size();
            int number = 0;
            for (const Json each : member) {
                path_.resize(stem);
                path_ += '.' + std::to_string(number++) + '.';
                visit(each, on_value, on_list);
            }
        } else if (level || member.kind() == JsonKind::object) {
            path_ += '.';
            visit(level.value_or(member), on_value, on_list);
        }
        path_.resize(length);
    }
}

bool JsonSplitter::learn(std::string_view line) {
    if (!parse(line)) {
        return false;
    }
    std::vector<std::string>& paths = columns_.paths;
    if (parser_.root().kind() == JsonKind::object) {
        visit(
            parser_.root(),
            [&](Text /*value*/) {
                if (paths.size() < max_columns && path_.size() <= max_name_bytes &&
                    std::ranges::find(paths, path_) == paths.end()) {
                    paths.push_back(path_);
                }
            },
            [&] { columns_.list = columns_.list.empty() ? path_ : columns_.list; });
    }
    return true;
}

bool JsonSplitter::split(std::string_view line, Cells& cells) {
    const std::vector<std::string>& paths = columns_.paths;
    cells.clear();
    if (!parse(line) || (parser_.root().kind() == JsonKind::array) != paths.empty()) {
        return false;
    }
    if (paths.empty()) {
        for (const Json item : parser_.root()) {
            cells.push_back(trimmed(item.text()));
        }
        return true;
    }
    cells.resize(paths.size());
    std::size_t place = 0;
    visit(
        parser_.root(),
        [&](Text value) {
            if (place >= paths.size() || paths[place] != path_) {  // keys mostly keep their order
                place = static_cast<std::size_t>(std::ranges::find(paths, path_) - paths.begin());
            }
            if (place < paths.size()) {
                cells[place++] = trimmed(value);
            }
        },
        [] {});
    return true;
}

}  // namespace jxtp
