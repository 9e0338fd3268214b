// A log that can be read more than once, a piece at a time, in its applications' order.
#pragma once

#include "protocol/logs/resequencer.hpp"
#include "server/system/streams.hpp"

namespace jxtp {

// A pipe is first copied to a temporary file. Throws FileError.
class LogFile {
public:
    explicit LogFile(const std::string& path);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const std::string& path() const { return path_; }

private:
    std::string name_;
    std::string path_;
    std::optional<ScratchFile> copy_;
};

// It gives a recording's notes too.
class OrderedLog {
public:
    OrderedLog(const LogFile& file, const fix::Vocabulary& vocabulary, Resequencer::Visit visit)
        : stream_(file.path()),
          scanner_(vocabulary, LogScanner::Notes::given),
          resequencer_(vocabulary, std::move(visit)) {}

    // Visits some more entries, or none. Returns false once it has visited the last.
    bool read_on();

    // Why the file has ended early, if it has.
    [[nodiscard]] const std::string& damage() const { return damage_; }

private:
    TextStream stream_;
    LogScanner scanner_;
    Resequencer resequencer_;
    std::string text_;
    std::string damage_;
    bool has_begun_ = false;
    bool has_ended_ = false;
};

}  // namespace jxtp
