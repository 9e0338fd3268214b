// Looks into a database as a user's SQL shell would.
#pragma once

#include <string>
#include <vector>

#include "storage/sqlite.hpp"

namespace jxtp::test {

// The first column of each row.
inline std::vector<std::string> query(const std::string& path, const std::string& sql) {
    Database database(path);
    std::vector<std::string> rows;
    for (Statement statement(database, sql); statement.step();) {
        rows.emplace_back(statement.text(0));
    }
    return rows;
}

}  // namespace jxtp::test
