// JSON Lines as a table: each key is a column, however deep it lies.
#pragma once

#include <string>
#include <vector>

#include "matching/values/json/parser.hpp"
#include "server/feeds/ticks/cells.hpp"

namespace jxtp {

// Which of the levels that Databento lists get columns. With all, a level's number leads its keys.
enum class JsonLevels : std::uint8_t { best, all };

struct JsonColumns {
    std::vector<std::string> paths{};  // such as "data.bid"; none if the lines are arrays
    std::string list{};                // the path of a list of records, which no cell can hold
    JsonLevels levels = JsonLevels::best;

    // Without the keys that only wrap a record.
    [[nodiscard]] std::vector<std::string> names() const;
};

class JsonSplitter {
public:
    explicit JsonSplitter(JsonColumns columns = {}) : columns_(std::move(columns)) {}

    // Adds the keys that are new. Returns whether the line is one object or array.
    bool learn(std::string_view line);

    // The same, but it passes over such keys. The cells hold until the next call.
    bool split(std::string_view line, Cells& cells);

    [[nodiscard]] const JsonColumns& columns() const { return columns_; }

private:
    bool parse(std::string_view line);
    void visit(Json record, const auto& on_value, const auto& on_list);

    JsonParser parser_;
    JsonColumns columns_;
    std::string path_;
};

}  // namespace jxtp
