// The server's messages as text for a person.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "matching/values/json/framer.hpp"
#include "tools/common/table.hpp"

namespace jxtp {

class Presenter {
public:
    // Whole lines. A row of a list gives none, until the last one gives the table.
    std::string present(const Frame& message);

    // The next quote of each instrument is shown as a whole book, not as its best prices.
    void show_books_again() { best_prices_.clear(); }

private:
    std::string present_ok(Json message);
    std::string present_row(Json message);
    std::string present_quote(Json message);

    std::size_t rows_to_come_ = 0;
    std::vector<TableRow> rows_;
    std::map<std::string, std::string> best_prices_;
};

}  // namespace jxtp
