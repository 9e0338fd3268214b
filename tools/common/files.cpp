#include "tools/common/files.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>

#include "matching/values/text.hpp"
#include "storage/backup.hpp"

namespace jxtp {
namespace {

bool write_to(std::FILE* stream, std::string_view text) {
    return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
           std::fflush(stream) == 0;
}

bool can_be_replaced(const std::string& path) {
    std::error_code ignored;
    return !std::filesystem::is_symlink(path, ignored) && !std::filesystem::is_other(path, ignored);
}

}  // namespace

bool print(std::string_view text) {
    return text.empty() || write_to(stdout, text);
}

bool print_piece(std::string& text, bool is_all) {
    constexpr std::size_t piece_bytes = std::size_t{64} * 1024;
    if (!is_all && text.size() < piece_bytes) {
        return true;
    }
    const bool is_taken = print(text);
    if (!is_taken && errno != EPIPE) {
        throw std::system_error(errno, std::generic_category(), "cannot write the output");
    }
    text.clear();
    return is_taken;
}

void remark(std::string_view text) {
    write_to(stderr, text);
}

void complain(std::string_view problem) {
    write_to(stderr, fmt::format("jxtp: {}\n", printable(problem)));
}

DraftFile::DraftFile(std::string path)
    : path_(std::move(path)),
      draft_(can_be_replaced(path_) ? draft_of(path_) : ""),
      removal_({draft_}) {
    file_.open(draft_.empty() ? path_ : draft_, std::ios::binary);
    check();
}

DraftFile::~DraftFile() {
    static_cast<void>(std::remove(draft_.c_str()));
}

void DraftFile::check(bool is_done) const {
    if (!file_ || !is_done) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + path_);
    }
}

void DraftFile::write(std::string_view text) {
    file_ << text;
    check();
}

void DraftFile::publish() {
    file_.close();
    check();
    check(draft_.empty() || std::rename(draft_.c_str(), path_.c_str()) == 0);
}

void write_atomically(const std::string& path, std::string_view text) {
    DraftFile file(path);
    file.write(text);
    file.publish();
}

}  // namespace jxtp
