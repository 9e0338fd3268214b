// Writing to the terminal and to small files.
#pragma once

#include <fstream>
#include <string>
#include <string_view>

#include "tools/common/interrupt.hpp"

namespace jxtp {

// To standard output, flushed, so that a pipe sees it at once. Returns whether it was taken.
bool print(std::string_view text);

// The same for output that is built up in pieces: it goes once there is enough, or when `is_all`.
// Returns false if the reader has gone, and throws for any other failure.
bool print_piece(std::string& text, bool is_all = false);

// To standard error, as it is.
void remark(std::string_view text);

// One line on standard error, after the program's name.
void complain(std::string_view problem);

// Whoever sees the file sees all of it: it takes its name when it is published. A device, a pipe
// or a link is written as it is. Everything throws with the cause.
class DraftFile {
public:
    explicit DraftFile(std::string path);
    DraftFile(const DraftFile&) = delete;
    DraftFile& operator=(const DraftFile&) = delete;
    ~DraftFile();

    void write(std::string_view text);
    void publish();

private:
    void check(bool is_done = true) const;

    std::string path_;
    std::string draft_;  // empty if there is none
    RemovalOnSignal removal_;
    std::ofstream file_;
};

void write_atomically(const std::string& path, std::string_view text);

}  // namespace jxtp
