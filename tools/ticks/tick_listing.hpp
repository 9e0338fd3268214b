// Prints the rows of `jxtp ticks`, with its progress, its bad rows and its summary.
#pragma once

#include "server/feeds/ticks/reader.hpp"
#include "tools/common/exit_status.hpp"
#include "tools/common/progress.hpp"

namespace jxtp {

class TickListing {
public:
    explicit TickListing(std::string header);

    [[nodiscard]] TickReader::BadRowHandler bad_row_handler();

    // A row is its time, and then each cell after a comma. Returns false if the reader has gone.
    bool add(Timestamp time, std::string_view cells, const auto& reader) {
        if (!print_row(time, cells)) {
            return false;
        }
        if (ticks_ % ticks_between_looks == 0 && shows_progress_ && progress_.is_due()) {
            show_progress(reader.progress(), time);
        }
        return true;
    }

    ExitStatus finish(const std::vector<std::string>& notes, bool skips_bad_rows);

private:
    static constexpr std::int64_t ticks_between_looks = 8192;

    bool print_row(Timestamp time, std::string_view cells);
    void show_progress(double part, Timestamp time);

    std::string out_;
    Progress progress_;
    bool shows_progress_;
    std::int64_t ticks_ = 0;
    std::int64_t bad_rows_ = 0;
};

}  // namespace jxtp
