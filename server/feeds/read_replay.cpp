#include "server/feeds/read_replay.hpp"

#include <fmt/core.h>

#include "matching/values/calendar.hpp"
#include "server/feeds/read_grid.hpp"
#include "server/feeds/ticks/study.hpp"
#include "server/feeds/walk.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// A name for each column from the left; "-" or nothing passes over one.
ColumnRoles read_columns(const Node& node) {
    std::string list;
    for (const Node& item : node.one_or_more()) {
        list += item.string("a column's role") + ",";
    }
    Cells names;
    split_cells(list, ',', names);
    ColumnRoles roles;
    for (std::size_t place = 0; place < names.size(); ++place) {
        const Text name = names[place];
        if (name.empty() || name == "-" || name == "_") {
            continue;
        }
        const std::optional<Role> role = enumerator_named<Role>(name, role_names);
        if (!role || roles.has(*role)) {
            node.refuse(role ? fmt::format("{} names {} twice", node.path, name)
                             : fmt::format("{} names {}; the nearest role is {}, and - passes over "
                                           "a column",
                                           node.path, in_quotes(name), nearest(name, role_names)));
        }
        roles.set(*role, place);
    }
    if ((!roles.has(Role::time) && !roles.has(Role::date)) || !roles.has_prices() ||
        (roles.has(Role::ask_open) && !roles.has_bars(Role::ask_open))) {
        node.refuse_value(
            "a list with time, and bid and ask, or open, high, low and close, or price");
    }
    return roles;
}

Timestamp read_start(const Node& table, const Recording& recording) {
    const Node* start = table.find("start");
    const Node* offset = table.find("offset_ms");
    if (start != nullptr && offset != nullptr) {
        offset->refuse("start and offset_ms exclude each other");
    }
    if (start == nullptr) {
        const auto length =
            std::chrono::floor<Path::Elapsed>(time_between(recording.first, recording.last));
        return recording.first + Path::Elapsed(table.integer_or("offset_ms", 0, length.count(), 0));
    }
    const std::optional<WrittenTime> written = read_time(start->text, DateOrder::year_first);
    const TimeZone& zone = recording.settings.file.options.zone;
    Timestamp time = Timestamp::max();
    if (written) {
        time = written->is_utc() ? written->time : zone.to_utc(written->time);
    }
    if (time > recording.last) {
        start->refuse_value(fmt::format("a time in the file, which runs from {} to {}",
                                        iso8601(recording.first), iso8601(recording.last)));
    }
    return std::max(time, recording.first);
}

}  // namespace

TimeZone read_zone(const Node& table) {
    const Node* name = table.find("time_zone");
    const std::optional<TimeZone> zone =
        name != nullptr ? TimeZone::named(name->string(wanted_zone)) : TimeZone();
    if (!zone) {
        name->refuse_value(wanted_zone);
    }
    return *zone;
}

TickOptions read_tick_options(const Node& table) {
    constexpr std::array<Text, 4> marks{"point", "comma", ".", ","};
    return {
        .columns = table.optional("columns", read_columns),
        .date_order = table.optional_choice<DateOrder>("date_order", date_order_names),
        .decimal_mark = table.optional(
            "decimal_mark",
            [&](const Node& node) { return node.choice<int>(marks) % 2 == 0 ? '.' : ','; }),
        .empty_price = table.optional_choice<EmptyPrice>("empty_price", empty_price_names),
        .zone = read_zone(table),
        .symbol = table.optional("symbol", [](const Node& node) { return node.string("a symbol"); })
                      .value_or(""),
    };
}

std::string read_file_path(const Node& node, std::string_view wanted,
                           const std::filesystem::path& folder) {
    const std::filesystem::path path = folder / node.string(wanted);
    if (std::error_code error; !is_regular_file(path, error)) {
        node.refuse(FileError(path, error ? error.message() : "it is not a file").what());
    }
    return path == standard_input ? "./-" : path;
}

Recording read_recording(const Node& table, const Instrument& instrument,
                         const std::filesystem::path& folder, const RecordingKind& kind) {
    std::vector<Text> keys{"kind", "file",   "start",      "offset_ms",    "loop",
                           "size", "spread", "size_scale", "skip_bad_rows"};
    keys.insert(keys.end(), tick_option_keys.begin(), tick_option_keys.end());
    keys.insert(keys.end(), kind.own_keys.begin(), kind.own_keys.end());
    table.allow_only(keys);
    const Node& file = table.require("file", kind.wanted_file);

    const Price one_tick{static_cast<std::int64_t>(instrument.tick.mantissa)};
    ReplaySettings settings{{}, default_walk(one_tick, instrument).size, one_tick};
    if (const Node* size = table.find("size")) {
        settings.size = read_quantity(*size, instrument);
    }
    if (const Node* spread = table.find("spread")) {
        settings.spread = read_price(*spread, instrument);
    }
    settings.size_scale = table.optional("size_scale", read_step).value_or(Decimal{1});
    settings.loops = table.flag("loop");
    settings.skips_bad_rows = table.flag("skip_bad_rows");
    settings.file.path = read_file_path(file, kind.wanted_file, folder);
    settings.file.options = read_tick_options(table);
    try {
        Recording recording = kind.survey(std::move(settings));
        recording.start = read_start(table, recording);
        return recording;
    } catch (const FileError& error) {
        file.refuse(error.what());
    }
}

Recording read_replay(const Node& table, const Instrument& instrument,
                      const std::filesystem::path& folder) {
    const auto survey_ticks = [&](ReplaySettings settings) {
        try {
            settings.file = recognise(settings.file.path, settings.file.options);
        } catch (const OtherKindError& error) {
            throw FileError(error.what() +
                            std::string(error.is_depth ? "; kind = \"book\" plays depth" : ""));
        }
        return survey(std::move(settings), instrument);
    };
    return read_recording(table, instrument, folder,
                          {"the path of a file of ticks or bars", {}, survey_ticks});
}

}  // namespace jxtp
