#include "tools/logs/ordered_log.hpp"

#include <filesystem>

namespace jxtp {

LogFile::LogFile(const std::string& path)
    : name_(path == standard_input ? "the log" : printable(path)), path_(path) {
    std::error_code no_file;
    if (path != standard_input && std::filesystem::is_regular_file(path, no_file)) {
        return;
    }
    ByteStream source(path);
    ScratchFile& copy = copy_.emplace();
    for (std::string bytes; source.read(bytes); bytes.clear()) {
        copy.append(bytes);
    }
    path_ = copy.path();
}

bool OrderedLog::read_on() {
    if (has_ended_) {
        return false;
    }
    text_.clear();
    try {
        has_ended_ = !stream_.read(text_);
        has_begun_ = has_begun_ || !text_.empty();
    } catch (const FileError& error) {  // such as an archive that is cut short
        if (!has_begun_) {
            throw;
        }
        damage_ = error.what();
        has_ended_ = true;
    }
    scanner_.feed(text_);
    using Rest = LogScanner::Rest;
    while (const LogEntry* entry = scanner_.next(has_ended_ ? Rest::none : Rest::more)) {
        resequencer_.add(*entry);
    }
    if (has_ended_) {
        resequencer_.flush();
    }
    return !has_ended_;
}

}  // namespace jxtp
