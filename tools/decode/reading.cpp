#include "tools/decode/reading.hpp"

#include <fmt/core.h>

#include <thread>

#include "server/system/streams.hpp"
#include "server/system/text_file.hpp"
#include "tools/common/files.hpp"
#include "tools/common/interrupt.hpp"

namespace jxtp {
namespace {

constexpr std::chrono::milliseconds follow_interval{50};

}  // namespace

fix::Vocabulary read_vocabulary(const std::vector<std::string>& paths) {
    fix::Dictionary own;
    for (const std::string& path : paths) {
        const std::string xml = read_users_file(path);
        if (const std::optional<Refusal> problem = fix::add_xml(own, xml)) {
            throw SettingsError(fmt::format("{}: {}", path, problem->reason));
        }
    }
    return fix::Vocabulary(own);
}

bool read_log(const std::string& path, bool follows, const fix::Vocabulary& vocabulary,
              const LogVisitor& visitor) {
    using Rest = LogScanner::Rest;
    std::optional<TextStream> stream(path);
    std::optional<LogScanner> scanner(std::in_place, vocabulary, visitor.notes);
    const auto visit_all = [&](Rest rest) {
        while (const LogEntry* entry = scanner->next(rest)) {
            visitor.on_entry(*entry);
        }
        return visitor.on_pause(stream->bytes().progress());
    };
    if (follows) {
        catch_interrupt();
    }
    bool has_text = false;
    for (std::string text; !is_interrupted(); text.clear()) {
        // A pipe may keep us waiting, so what has come is shown first.
        if (!stream->bytes().is_ready() && !visit_all(Rest::perhaps)) {
            return true;
        }
        if (stream->read(text)) {
            has_text = has_text || !trimmed(text).empty();
            scanner->feed(text);
            if (!visit_all(Rest::more)) {
                return true;
            }
        } else if (!follows || path == standard_input) {
            break;
        } else if (stream->bytes().is_rotated()) {
            visit_all(Rest::none);
            stream.emplace(path);
            scanner.emplace(vocabulary, visitor.notes);
        } else if (visit_all(Rest::perhaps)) {
            std::this_thread::sleep_for(follow_interval);
        } else {
            return true;
        }
    }
    visit_all(Rest::none);
    return has_text;
}

void flag(const std::string& path, std::int64_t number, const LogEntry& entry,
          std::string_view problem) {
    complain(fmt::format("{}line {}, byte {}, message {}: {}",
                         path == standard_input ? "" : path + ", ", entry.line, entry.offset + 1,
                         number, problem));
}

}  // namespace jxtp
