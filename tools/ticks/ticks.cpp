#include "tools/ticks/ticks.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <system_error>

#include "matching/values/calendar.hpp"
#include "server/app/options.hpp"
#include "server/feeds/read_replay.hpp"
#include "tools/common/files.hpp"
#include "tools/common/progress.hpp"

namespace jxtp {
namespace {

constexpr std::int64_t ticks_between_looks = 8192;

TickOptions options_from(const TextByName& settings) {
    Node table;
    for (const auto& [name, text] : settings) {
        table.children.push_back(
            {.kind = Node::Kind::string, .key = name, .path = flag_name(name), .text = text});
    }
    return read_tick_options(table);
}

// A file is read more than once, so what comes through a pipe is kept until the program ends.
std::string rereadable(const std::string& path) {
    std::error_code ignored;
    if (path != standard_input && !std::filesystem::is_other(path, ignored)) {
        return path;
    }
    static ScratchFile copy;
    FileSource pipe(path);
    for (std::string bytes; pipe.read(bytes); bytes.clear()) {
        copy.append(bytes);
    }
    return copy.path();
}

void append_row(std::string& out, const Tick& tick) {
    append_iso8601(out, tick.time, Precision::full);
    for (const auto* values : {&tick.prices, &tick.sizes}) {
        for (const std::optional<Decimal>& value : *values) {
            out += ',';
            if (value) {
                value->append_to(out);
            }
        }
    }
    out += '\n';
}

}  // namespace

ExitStatus run_ticks(const TicksOptions& options) {
    TickOptions wanted = options_from(options.settings);
    const TickFile file = recognise(rereadable(options.file), std::move(wanted));
    remark(describe(file));

    Progress progress;
    std::int64_t bad_rows = 0;
    TickReader reader(file, [&](const std::string& problem) {
        ++bad_rows;
        progress.clear();
        complain(problem);
    });
    // On a terminal, the rows themselves show how far it has come.
    const bool shows_progress = isatty(STDOUT_FILENO) == 0;
    std::string out = "time,bid,ask,bid_size,ask_size\n";
    std::int64_t ticks = 0;
    while (const Tick* tick = reader.next()) {
        append_row(out, *tick);
        if (!print_piece(out)) {
            return ExitStatus::success;
        }
        if (++ticks % ticks_between_looks == 0 && shows_progress && progress.is_due()) {
            progress.show(fmt::format("{:3.0f}%  {} ticks, at {}", 100 * reader.progress(), ticks,
                                      iso8601(tick->time)));
        }
    }
    print_piece(out, true);
    progress.clear();
    remark(fmt::format("ticks    {}{}\n", ticks,
                       bad_rows > 0 ? fmt::format(", and {} bad row{} left out", bad_rows,
                                                  bad_rows == 1 ? "" : "s")
                                    : ""));
    for (const std::string& note : reader.notes()) {
        remark(fmt::format("note     {}\n", note));
    }
    return ticks == 0 || (bad_rows > 0 && !options.skips_bad_rows) ? ExitStatus::failure
                                                                   : ExitStatus::success;
}

}  // namespace jxtp
