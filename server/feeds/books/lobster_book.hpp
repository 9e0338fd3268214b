// Streams LOBSTER's order book, which has a row for each message.
#pragma once

#include "server/feeds/books/value_reader.hpp"

namespace jxtp {

class LobsterBook {
public:
    LobsterBook(const TickFile& file, const BadRowHandler& on_bad_row)
        : file_(file), lines_(file.path, file.fingerprint), values_(file, on_bad_row) {
        levels_.fill(std::vector<RecordedLevel>(file.most_cells / 4));
    }

    // Gives the row its snapshot, unless that is bad. Throws FileError at the end.
    void read(BookRow& row);

private:
    bool read_line(std::string_view line);
    bool read_difference(std::string_view line);
    void read_cells(std::size_t first);

    const TickFile& file_;
    LineReader lines_;
    ValueReader values_;
    Cells cells_;
    std::string previous_;  // empty unless it was good and had no quotes
    BookLevels levels_;     // of the last row, with its empty ones
};

}  // namespace jxtp
