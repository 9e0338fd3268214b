// Gathers the rows that the commands since the last commit have changed.
#pragma once

#include <string_view>
#include <vector>

#include "matching/reports.hpp"
#include "matching/venue.hpp"
#include "storage/rows.hpp"

namespace jxtp {

class Batch {
public:
    void add(const Events& events);

    // The house requoting changes nothing that is stored.
    [[nodiscard]] bool is_empty() const { return rows_.bytes().empty(); }

    // Adds what is written once a batch: positions, last prices and counters.
    std::string_view seal(const Venue& venue);

    void clear();

private:
    RowPacker rows_;
    std::vector<const Position*> positions_;
    std::vector<FillReport> fills_;
    Timestamp time_;
};

}  // namespace jxtp
