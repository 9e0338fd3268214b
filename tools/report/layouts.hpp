// A statement as a table, as JSON and as a page.
#pragma once

#include "tools/common/table.hpp"
#include "tools/report/statement.hpp"

namespace jxtp {

struct StatementTable {
    std::vector<TextColumn> columns;
    std::vector<TableRow> rows{};
};

[[nodiscard]] StatementTable instruments_table(const AccountStatement& statement);
[[nodiscard]] StatementTable currencies_table(const AccountStatement& statement);

[[nodiscard]] std::string statement_text(const AccountStatement& statement);
[[nodiscard]] std::string statement_json(const AccountStatement& statement);
[[nodiscard]] std::string statement_html(const AccountStatement& statement);

}  // namespace jxtp
