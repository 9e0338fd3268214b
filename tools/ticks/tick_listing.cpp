#include "tools/ticks/tick_listing.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "matching/values/calendar.hpp"
#include "tools/common/files.hpp"

namespace jxtp {

// On a terminal, the rows themselves show how far it has come.
TickListing::TickListing(std::string header)
    : out_(std::move(header) + '\n'), shows_progress_(isatty(STDOUT_FILENO) == 0) {}

TickReader::BadRowHandler TickListing::bad_row_handler() {
    return [this](const std::string& problem) {
        ++bad_rows_;
        progress_.clear();
        complain(problem);
    };
}

bool TickListing::print_row(Timestamp time, std::string_view cells) {
    append_iso8601(out_, time, Precision::full);
    out_ += cells;
    out_ += '\n';
    ++ticks_;
    return print_piece(out_);
}

void TickListing::show_progress(double part, Timestamp time) {
    progress_.show(fmt::format("{:3.0f}%  {} ticks, at {}", 100 * part, ticks_, iso8601(time)));
}

ExitStatus TickListing::finish(const std::vector<std::string>& notes, bool skips_bad_rows) {
    print_piece(out_, true);
    progress_.clear();
    remark(fmt::format("ticks    {}{}\n", ticks_,
                       bad_rows_ > 0 ? fmt::format(", and {} bad row{} left out", bad_rows_,
                                                   bad_rows_ == 1 ? "" : "s")
                                     : ""));
    for (const std::string& note : notes) {
        remark(fmt::format("note     {}\n", note));
    }
    return ticks_ == 0 || (bad_rows_ > 0 && !skips_bad_rows) ? ExitStatus::failure
                                                             : ExitStatus::success;
}

}  // namespace jxtp
