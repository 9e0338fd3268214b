#include "tools/convert/convert.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/writer.hpp"
#include "protocol/gpb/codec.hpp"
#include "protocol/gpb/proto_files.hpp"
#include "protocol/transport/transport.hpp"
#include "server/system/streams.hpp"
#include "server/system/text_file.hpp"
#include "tools/common/files.hpp"
#include "tools/decode/display.hpp"
#include "tools/decode/reading.hpp"

namespace jxtp {
namespace {

using Problem = std::optional<std::string>;

class Conversion {
public:
    explicit Conversion(const ConvertOptions& options)
        : options_(options), vocabulary_(read_vocabulary(options.dictionaries)) {}

    ExitStatus run() {
        options_.from == fix::Encoding::gpb ? read_frames() : read_text();
        print_piece(out_, true);
        if (messages_ == 0 && has_input_) {
            complain(fmt::format("the input holds no FIX message in {}",
                                 fix::encoding_names.at(index_of(options_.from))));
        }
        return has_failed_ || (messages_ == 0 && has_input_) ? ExitStatus::failure
                                                             : ExitStatus::success;
    }

private:
    void read_text() {
        has_input_ =
            read_log(options_.file, false, vocabulary_,
                     {[this](const LogEntry& entry) { take(entry); },
                      [this](std::optional<double> /*done*/) { return print_piece(out_, true); }});
    }

    void read_frames() {
        ByteStream stream(options_.file);
        fix::Transport transport;
        transport.set_vocabulary(vocabulary_);
        LogEntry entry;
        for (std::string bytes; stream.read(bytes) && print_piece(out_, true); bytes.clear()) {
            has_input_ = true;
            transport.feed(bytes);
            if (transport.is_plain()) {
                throw FileError(options_.file,
                                "it does not start with a Simple Open Framing Header");
            }
            while (const std::optional<fix::Frame> frame = transport.next()) {
                entry.problems.assign(frame->problem.empty() ? 0 : 1, frame->problem);
                entry.fields.fields.clear();
                if (frame->problem.empty()) {
                    static_cast<void>(
                        fix::parse(frame->text, vocabulary_.dictionary(), entry.fields));
                }
                take(entry);
                entry.offset += std::ssize(transport.raw());
            }
            print_piece(out_, true);
        }
        if (!transport.unread().empty()) {
            entry.problems = {"its frame is cut short"};
            entry.fields.fields.clear();
            take(entry);
        }
    }

    // A wrong length or checksum is only told, since both are made anew.
    void take(const LogEntry& entry) {
        ++messages_;
        for (const std::string& problem : entry.problems) {
            flag(options_.file, messages_, entry, problem);
        }
        const std::vector<fix::Field>& fields = entry.fields.fields;
        const bool is_whole =
            !fields.empty() && fields.back().tag == fix::tag::check_sum &&
            std::ranges::all_of(entry.problems, [](std::string_view problem) {
                return problem.starts_with("BodyLength") || problem.starts_with("CheckSum (10) is");
            });
        Problem problem = is_whole ? write(entry) : std::nullopt;
        if (entry.json) {
            problem = "it is JXTP, not FIX";
        }
        if (problem) {
            flag(options_.file, messages_, entry, *problem);
        }
        has_failed_ = has_failed_ || problem || !is_whole;
    }

    Problem write(const LogEntry& entry) {
        std::string text;
        if (options_.to == fix::Encoding::tag_value) {
            write_tag_value(entry.fields);
            return std::nullopt;
        }
        const bool is_json = options_.to == fix::Encoding::json;
        Problem problem = is_json
                              ? append_json_form(text, entry, vocabulary_)
                              : gpb::append_message(text, fix::tree_of(entry.fields, vocabulary_));
        if (!problem && is_json) {
            (out_ += text) += '\n';
        } else if (!problem && text.size() > fix::max_message_bytes) {
            problem = fmt::format("it would be {} bytes long, and a frame holds {}", text.size(),
                                  fix::max_message_bytes);
        } else if (!problem) {
            fix::append_sofh(out_, fix::Encoding::gpb, text);
        }
        return problem;
    }

    void write_tag_value(const fix::Message& message) {
        std::string fields;
        for (const fix::Field& field : message.fields) {
            if (field.tag != fix::tag::begin_string && field.tag != fix::tag::body_length &&
                field.tag != fix::tag::check_sum) {
                fix::Writer(fields).copy(field);
            }
        }
        std::string text;
        fix::append_frame(text, message[fix::tag::begin_string], fields);
        if (is_terminal_) {
            std::ranges::replace(text, fix::soh, '|');
            text = printable(valid_utf8(text));
        }
        (out_ += text) += is_terminal_ || options_.ends_lines ? "\n" : "";
    }

    const ConvertOptions& options_;
    fix::Vocabulary vocabulary_;
    std::string out_;
    std::int64_t messages_ = 0;
    bool has_input_ = false;
    bool has_failed_ = false;
    bool is_terminal_ = isatty(STDOUT_FILENO) != 0;
};

}  // namespace

ExitStatus run_convert(const ConvertOptions& options) {
    if (options.to == fix::Encoding::gpb && isatty(STDOUT_FILENO) != 0) {
        throw SettingsError("--to gpb is binary; send it to a file or a pipe");
    }
    return Conversion(options).run();
}

ExitStatus run_proto(const std::string& folder) {
    std::filesystem::create_directories(folder);
    for (const auto& [name, text] : gpb::proto_files(gpb::schema())) {
        write_atomically(std::filesystem::path(folder) / name, text);
    }
    return ExitStatus::success;
}

}  // namespace jxtp
