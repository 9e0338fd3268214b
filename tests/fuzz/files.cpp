// Fuzzes the readers of users' files, tick files and QuickFIX settings, in a folder of its own.
#include <fmt/format.h>
#include <zlib.h>

#include <bit>

#include "fuzz/checks.hpp"
#include "fuzz/targets.hpp"
#include "matching/values/calendar.hpp"
#include "protocol/fix/parser.hpp"
#include "server/app/fix_config.hpp"
#include "server/app/ini.hpp"
#include "server/app/settings.hpp"
#include "server/feeds/replay.hpp"
#include "server/feeds/ticks/reader.hpp"
#include "server/net/channel/address.hpp"
#include "support/fix_text.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::fuzz {
namespace {

using namespace std::chrono;
using namespace std::string_view_literals;

constexpr Text dictionary_name = "dictionary.xml";

std::string write_file(Text name, Text bytes) {
    static const test::TempFolder folder;
    const std::string path = folder / std::string(name);
    std::filesystem::remove(path);  // some file systems flush a file that is overwritten
    folder.write(std::string(name), std::string(bytes));
    return path;
}

void append_little_endian(std::string& out, std::size_t value, unsigned bytes) {
    for (unsigned index = 0; index < bytes; ++index) {
        out += static_cast<char>(value >> (8 * index));
    }
}

// The reader takes a member at a time, so this is how to split a short file.
std::string gzip_members(const std::vector<Text>& pieces) {
    std::string packed;
    for (const Text piece : pieces) {
        packed += "\x1F\x8B\x08\0\0\0\0\0\0\x03\x01"sv;  // and one block, not compressed
        append_little_endian(packed, piece.size(), 2);
        append_little_endian(packed, ~piece.size(), 2);
        packed += piece;
        append_little_endian(
            packed, crc32_z(0, std::bit_cast<const Bytef*>(piece.data()), piece.size()), 4);
        append_little_endian(packed, piece.size(), 4);
    }
    return packed;
}

// A member is slow to read, so past the first few most cuts are left out.
std::vector<Text> few_pieces_of(Text input) {
    std::vector<Text> few;
    std::size_t count = 0;
    for (const Text piece : pieces_of(input)) {
        if (std::has_single_bit(++count)) {
            few.push_back(piece);
        } else {
            few.back() = {few.back().begin(), piece.end()};
        }
    }
    return few;
}

// Half of all inputs leave everything to be recognised.
TickOptions options_for(Text input) {
    static const TimeZone new_york = TimeZone::named("America/New_York").value_or(TimeZone());
    ColumnRoles columns;
    columns.set(Role::time, 0);
    columns.set(Role::price, 2);
    switch (input.size() % 8) {
        case 0: return {.date_order = DateOrder::month_first, .zone = new_york};
        case 1: return {.date_order = DateOrder::year_first, .decimal_mark = ','};
        case 2: return {.symbol = "X"};
        case 3: return {.columns = columns};
        default: return {};
    }
}

std::string checked_text_of(const Tick& tick) {
    std::string text =
        fmt::format("line {} at {}", tick.line, tick.time.time_since_epoch().count());
    for (const auto& value : {tick.prices[0], tick.prices[1], tick.sizes[0], tick.sizes[1]}) {
        text += " " + (value ? value->to_string() : "none");
        require(!value || value->mantissa > 0, "prices and sizes are positive", text);
    }
    // A zone's offset may take a time a little past the years that can be written.
    require(tick.time > sys_days(year(1799) / 12 / 1) && tick.time < end_of_time + days(31),
            "a tick is from the years 1800 to 2199", text);
    return text;
}

// Nothing if the file is refused.
Lines ticks_in(Text bytes, const TickOptions& options) {
    try {
        TickFile file = recognise(write_file("ticks", bytes), options);
        file.encoding.clear();  // it tells of the packing
        Lines lines{describe(file)};
        TickReader reader(file, [&](const std::string& problem) {
            require_one_line(problem);
            lines.push_back(problem);
        });
        while (const Tick* tick = reader.next()) {
            lines.push_back(checked_text_of(*tick));
            require(reader.progress() >= 0 && reader.progress() <= 1, "progress is a share", "");
        }
        std::ranges::copy(reader.notes(), std::back_inserter(lines));
        return lines;
    } catch (const FileError& error) {
        require_one_line(error.what());
        return {};
    }
}

// Plays the start of the file as the house would, on a grid that few prices fit.
void check_replay(Text bytes, const TickOptions& options) {
    const Instrument instrument{"X", {5, 3}, {2, 0}, "USD"};
    std::shared_ptr<const Recording> recording;
    try {
        const TickFile file = recognise(write_file("ticks", bytes), options);
        recording = std::make_shared<const Recording>(
            survey({file, Quantity{2}, Price{5}, {15, 1}, true, true}, instrument));
    } catch (const FileError& error) {
        require_one_line(error.what());
        return;
    }
    Replay replay(recording, instrument);
    replay.seek({});
    std::vector<HouseOrder> orders;
    for (std::int64_t move = 0; move < std::min<std::int64_t>(recording->ticks + 1, 20); ++move) {
        const std::optional<Path::Elapsed> due = replay.due();
        replay.take(orders);
        require(due && replay.due() >= due, "a loop goes on, and never back in time", bytes);
        for (const auto& [side, price, size, id] : orders) {
            require(
                price.units > 0 && price.units % 5 == 0 && size.units > 0 && size.units % 2 == 0,
                "the house quotes on the grid", bytes);
        }
        require(orders.size() < 2 || orders[0].price < orders[1].price,
                "the house does not cross itself", bytes);
    }
}

// The reader would open whichever file the settings name.
bool names_other_file(const std::string& path) {
    IniFile file(path);
    for (IniSection& section : file.sessions()) {
        for (const Text key : {"DataDictionary", "TransportDataDictionary", "AppDataDictionary"}) {
            if (const Node* name = section.find(key);
                name != nullptr && name->text != dictionary_name) {
                return true;
            }
        }
    }
    return false;
}

void check_schedule(const Schedule& schedule, Text input) {
    for (Timestamp now = sys_days(year(2024) / 3 / 1); now < sys_days(year(2024) / 3 / 9);
         now += hours(13)) {
        const Expiration start = schedule.start_of_coming_span(now);
        require(abs(start - now) <=
                    days(schedule.is_weekly || schedule.days_off.any() ? 7 : 1) + hours(2),
                "a span starts within its cycle", input);
    }
}

void check_dictionary(const fix::SessionOptions& options) {
    const std::string text = test::framed("35=A|34=1|49=a|56=b|98=0|108=30|384=1|372=D|95=1|96=||");
    fix::Message logon;
    std::vector<int> unknown;
    if (!fix::parse(text, options.dictionary(), logon)) {
        if (const auto violation =
                fix::validate(logon, options.dictionary(), options.strictness, unknown)) {
            require(!violation->text.empty(), "a violation has a reason", text);
        }
    }
}

void check_session(const FixSessionSettings& session, const Settings& settings, Text input) {
    const auto is_its_own = [&](const AccountSettings& each) {
        return each.account.name == session.account && !each.secret.empty();
    };
    require(session.account.empty() ? session.is_template
                                    : session.account != house_name &&
                                          std::ranges::count_if(settings.accounts, is_its_own) == 1,
            "a session has one account, with a secret", input);
    require(session.bind.empty() || is_loopback(session.bind), "the file cannot widen bind", input);
    require(fix::session_version(session.options.begin_string).has_value(),
            "a session has a version", input);
    require_one_line(session.options.our_id);
    require_one_line(session.options.their_id);
    for (const std::optional<Schedule>& schedule : {session.schedule, session.logon_hours}) {
        if (schedule) {
            check_schedule(*schedule, input);
        }
    }
    check_dictionary(session.options);
}

// What the reader says of the file: its sessions and warnings, or why it is refused.
Lines settings_in(Text text) {
    const std::string path = write_file("acceptor.cfg", text);
    Settings settings;
    try {
        if (names_other_file(path)) {
            return {};
        }
        read_fix_config(path, settings);
    } catch (const SettingsError& error) {
        require(Text(error.what()).starts_with(path), "a refusal names the file", error.what());
        return {error.what()};
    }
    require(!settings.fix_sessions.empty(), "a file that is accepted has a session", text);
    Lines lines = settings.warnings;
    for (const FixSessionSettings& session : settings.fix_sessions) {
        check_session(session, settings, text);
        lines.push_back(fmt::format("{} {} {} {} {}", session.options.begin_string,
                                    session.options.our_id, session.options.their_id, session.port,
                                    printable(session.password.value_or(""))));
    }
    return lines;
}

}  // namespace

void ticks(std::string_view input) {
    const TickOptions options = options_for(input);
    const Lines whole = ticks_in(input, options);
    if (!whole.empty()) {
        check_replay(input, options);
    }
    // An archive within gzip cannot be listed first, so it may read otherwise.
    constexpr std::array<Text, 8> packings{"\x1F\x8B", "PK", "7z", "\xFD", "(", "BZ", "P*M", "\4"};
    if (std::ranges::none_of(packings, [&](Text mark) { return input.starts_with(mark); }) &&
        input.find("ustar") == Text::npos) {
        require_same(whole, ticks_in(gzip_members(few_pieces_of(input)), options),
                     "ticks do not depend on how the file is split");
    }
}

// What follows a form feed is the file dictionary.xml.
void quickfix_settings(std::string_view input) {
    const Text text = take_until(input, '\f');
    write_file(dictionary_name, input);
    const Lines lines = settings_in(text);
    std::ranges::for_each(lines, require_one_line);
    if (const FileEncoding encoding = encoding_of(text);
        encoding.mark.empty() && encoding.name == "UTF-8"sv && text.find('\r') == Text::npos) {
        std::string saved = "\xEF\xBB\xBF";
        for (const char byte : text) {
            saved += byte == '\n' ? "\r\n" : std::string(1, byte);
        }
        require_same(lines, settings_in(saved), "a byte-order mark and CRLF change nothing");
    }
}

}  // namespace jxtp::fuzz
