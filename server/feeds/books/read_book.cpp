#include "server/feeds/books/read_book.hpp"

#include <fmt/core.h>

#include "server/feeds/books/book_grid.hpp"
#include "server/feeds/books/book_reader.hpp"

namespace jxtp {
namespace {

// Counts the rows whose new entries do not fit the instrument's ticks or lots.
class GridSurvey {
public:
    explicit GridSurvey(const BookGrid& grid) : grid_(grid) {}

    void look(std::span<const RecordedChange> changes, std::int64_t line) {
        bool is_off_tick = false;
        bool is_out_of_range = false;
        bool is_off_lot = false;
        for (const RecordedChange& change : changes) {
            is_off_lot = is_off_lot || !grid_.is_on_lot(change.after);
            if (change.before == 0) {
                const bool fits = grid_.price_of(change.side, change.price).has_value();
                has_any_price_ = has_any_price_ || fits;
                is_out_of_range = is_out_of_range || !fits;
                is_off_tick = is_off_tick || (fits && !grid_.is_on_tick(change.price));
            }
        }
        if (is_off_tick) {
            off_tick_.add(line);
        }
        if (is_off_lot) {
            off_lot_.add(line);
        }
        if (is_out_of_range) {
            out_of_range_.add(line);
        }
    }

    [[nodiscard]] bool has_only_misfits() const {
        return !has_any_price_ && out_of_range_.count > 0;
    }

    void tell(std::vector<std::string>& notes) const {
        off_tick_.tell(notes);
        off_lot_.tell(notes);
        out_of_range_.tell(notes);
    }

private:
    const BookGrid& grid_;
    bool has_any_price_ = false;
    Oddity off_tick_{"a price off the tick, which is rounded away from the other side"};
    Oddity off_lot_{"a size off the lot, which is rounded"};
    Oddity out_of_range_{"a price out of range for the tick, which is left out"};
};

Recording survey_book(ReplaySettings settings, const CompanionPaths& companions,
                      const Instrument& instrument) {
    const auto files = std::make_shared<const BookFiles>(
        recognise_book(settings.file.path, settings.file.options, companions));
    settings.file = files->rows.file;
    Recording recording{.settings = std::move(settings), .book = files};
    const BookGrid grid(recording, instrument);
    SurveyNotes survey_notes(recording);
    GridSurvey prices(grid);
    BookReader reader(*files, grid.least_spread(), survey_notes.bad_row_handler());
    prices.look(reader.keeper().book().changes(), 1);
    while (const BookRow* row = reader.peek()) {
        reader.apply();
        prices.look(reader.keeper().book().changes(), row->line);
        recording.count_row(row->time);
    }
    if (prices.has_only_misfits()) {
        throw FileError(files->rows.file.path,
                        fmt::format("its prices are out of range for the tick {}; give the "
                                    "instrument another",
                                    instrument.tick.to_string()));
    }
    std::vector<std::string> notes = reader.notes();
    prices.tell(notes);
    survey_notes.finish(std::move(notes));
    return recording;
}

}  // namespace

Recording read_book(const Node& table, const Instrument& instrument,
                    const std::filesystem::path& folder) {
    const auto companion = [&](std::string_view key) {
        const Node* node = table.find(key);
        return node != nullptr ? read_file_path(*node, "the path of a file", folder) : "";
    };
    const auto survey_files = [&](ReplaySettings settings) {
        return survey_book(std::move(settings), {companion("book_file"), companion("trades_file")},
                           instrument);
    };
    return read_recording(table, instrument, folder,
                          {"the path of a recorded order book", companion_keys, survey_files});
}

}  // namespace jxtp
