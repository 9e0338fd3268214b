#include "tools/decode/decode.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

#include "protocol/jxtp/fields.hpp"
#include "server/system/streams.hpp"
#include "server/system/text_file.hpp"
#include "tools/common/files.hpp"
#include "tools/common/progress.hpp"
#include "tools/decode/display.hpp"
#include "tools/decode/reading.hpp"
#include "tools/decode/summary.hpp"
#include "tools/steps/scenario_writer.hpp"

namespace jxtp {
namespace {

class Decoding {
public:
    explicit Decoding(const DecodeOptions& options)
        : options_(options),
          vocabulary_(read_vocabulary(options.dictionaries)),
          filter_(options.filter, vocabulary_),
          summary_(vocabulary_),
          resequencer_(
              vocabulary_,
              [this](const LogEntry& entry, const Placing& placing) { take(entry, placing); },
              [this](SequenceFault fault) { summary_.add(std::move(fault)); }) {}

    // Returns false if nobody reads the output any more.
    bool read(const std::string& path) {
        path_ = path;
        if (options_.files.size() > 1) {
            summary_.begin_file(messages_ + 1, path);
        }
        bool is_read = true;
        read_log(
            path, options_.follows, vocabulary_,
            {[this](const LogEntry& entry) {
                 messages_ += entry.is_note() ? 0 : 1;
                 options_.summarises ? resequencer_.add(entry) : take(entry, {messages_});
             },
             [&](std::optional<double> done) {
                 if (done && progress_.is_due() && !options_.follows &&
                     (options_.summarises || isatty(STDOUT_FILENO) == 0)) {
                     progress_.show(fmt::format("{:3.0f}%  {} messages", 100 * *done, messages_));
                 }
                 return is_read = print_piece(out_, true);
             },
             options_.summarises ? LogScanner::Notes::given : LogScanner::Notes::skipped});
        resequencer_.flush();
        return is_read;
    }

    // For a file that turns out to be cut short.
    void sum_up_so_far() {
        if (options_.summarises && messages_ > 0) {
            finish();
        }
    }

    ExitStatus finish() {
        progress_.clear();
        if (messages_ == 0 && !options_.follows) {
            complain("no FIX or JXTP message was found; one starts with 8=FIX or {");
            return ExitStatus::failure;
        }
        if (options_.summarises) {
            resequencer_.finish();
            out_ = options_.json ? summary_.json() : summary_.text();
            print_piece(out_, true);
        }
        if (passed_ == 0 && messages_ > 0) {
            complain(
                fmt::format("none of the {} messages passed the filter{}", messages_, doubt()));
        }
        const bool fails =
            (has_flaws_ && options_.is_strict) || (options_.audits && summary_.has_faults());
        return fails ? ExitStatus::failure : ExitStatus::success;
    }

private:
    void take(const LogEntry& entry, const Placing& placing) {
        if (entry.is_note()) {
            summary_.add(entry, placing);
            return;
        }
        if (!filter_.passes(entry)) {
            return;
        }
        ++passed_;
        std::optional<std::string> loss;
        if (options_.summarises) {
            summary_.add(entry, placing);
        } else if (!options_.json) {
            out_ += fmt::format("{}#{}, line {}: {}\n", passed_ > 1 ? "\n" : "", messages_,
                                entry.line, title_of(entry, vocabulary_));
            append_table(out_, entry, vocabulary_);
        } else if (entry.json || !entry.fields.fields.empty()) {
            loss = append_json_form(out_, entry, vocabulary_);
            out_ += '\n';
        }
        for (const std::string& problem : entry.problems) {
            report(entry, placing.number, problem);
        }
        if (loss) {
            report(entry, placing.number, *loss);
        }
    }

    void report(const LogEntry& entry, std::int64_t number, std::string_view problem) {
        print_piece(out_, true);  // so that on a terminal it follows its message
        progress_.clear();
        flag(path_, number, entry, problem);
        has_flaws_ = true;
    }

    // A field that neither protocol has is probably misspelt.
    [[nodiscard]] std::string doubt() const {
        for (const std::string& condition : options_.filter.conditions) {
            const std::string name = condition.substr(0, condition.find('='));
            if (!vocabulary_.tag_named(name) && std::ranges::count(field_names(), name) == 0) {
                return fmt::format("; the FIX field nearest to {} is {}", in_quotes(name),
                                   vocabulary_.nearest_name(name));
            }
        }
        return "";
    }

    const DecodeOptions& options_;
    fix::Vocabulary vocabulary_;
    Filter filter_;
    Summary summary_;
    Resequencer resequencer_;
    Progress progress_;
    std::string path_;
    std::string out_;
    std::int64_t messages_ = 0;
    std::int64_t passed_ = 0;
    bool has_flaws_ = false;
};

}  // namespace

ExitStatus run_decode(const DecodeOptions& options) {
    if (options.follows && options.files.size() > 1) {
        throw SettingsError("--follow takes one file");
    }
    if (options.writes_scenario) {
        if (options.files.size() > 1) {
            throw SettingsError("--scenario takes one file");
        }
        return write_scenario(
            options.files.empty() ? std::string(standard_input) : options.files[0], options.choice,
            read_vocabulary(options.dictionaries));
    }
    Decoding decoding(options);
    const std::vector<std::string> input{std::string(standard_input)};
    for (const std::string& path : options.files.empty() ? input : options.files) {
        try {
            if (!decoding.read(path)) {
                return ExitStatus::success;
            }
        } catch (const FileError&) {
            decoding.sum_up_so_far();
            throw;
        }
    }
    return decoding.finish();
}

}  // namespace jxtp
