#include "tools/ticks/ticks.hpp"

#include <filesystem>
#include <list>
#include <system_error>

#include "server/app/options.hpp"
#include "server/feeds/read_replay.hpp"
#include "tools/common/files.hpp"
#include "tools/ticks/depth.hpp"
#include "tools/ticks/tick_listing.hpp"

namespace jxtp {
namespace {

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
    static std::list<ScratchFile> copies;
    ScratchFile& copy = copies.emplace_back();
    FileSource pipe(path);
    for (std::string bytes; pipe.read(bytes); bytes.clear()) {
        copy.append(bytes);
    }
    return copy.path();
}

void write_tick(std::string& cells, const Tick& tick) {
    cells.clear();
    for (const auto* values : {&tick.prices, &tick.sizes}) {
        for (const std::optional<Decimal>& value : *values) {
            cells += ',';
            if (value) {
                value->append_to(cells);
            }
        }
    }
}

ExitStatus list_ticks(const TickFile& file, bool skips_bad_rows) {
    remark(describe(file));
    TickListing listing("time,bid,ask,bid_size,ask_size");
    TickReader reader(file, listing.bad_row_handler());
    std::string cells;
    while (const Tick* tick = reader.next()) {
        write_tick(cells, *tick);
        if (!listing.add(tick->time, cells, reader)) {
            return ExitStatus::success;
        }
    }
    return listing.finish(reader.notes(), skips_bad_rows);
}

// Nothing for a file that can be read only as a book.
std::optional<TickFile> recognise_ticks(const std::string& path, const TickOptions& options) {
    try {
        return recognise(path, options);
    } catch (const FileError&) {
        if (!has_depth_layout(path, options)) {
            throw;
        }
        return std::nullopt;
    }
}

}  // namespace

ExitStatus run_ticks(const TicksOptions& options) {
    const TickOptions wanted = options_from(options.settings);
    const std::string path = rereadable(options.file);
    if (options.depth == 0 && options.book_file.empty() && options.trades_file.empty()) {
        if (const std::optional<TickFile> file = recognise_ticks(path, wanted)) {
            return list_ticks(*file, options.skips_bad_rows);
        }
    }
    const CompanionPaths companions{rereadable(options.book_file), rereadable(options.trades_file)};
    return list_depth(recognise_book(path, wanted, companions),
                      std::max<std::size_t>(options.depth, 1), options.skips_bad_rows);
}

}  // namespace jxtp
