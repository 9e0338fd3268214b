#include "tools/files.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <fstream>
#include <system_error>

#include "matching/text.hpp"

namespace jxtp {
namespace {

bool write_to(std::FILE* stream, std::string_view text) {
    return std::fwrite(text.data(), 1, text.size(), stream) == text.size() &&
           std::fflush(stream) == 0;
}

}  // namespace

bool print(std::string_view text) {
    return text.empty() || write_to(stdout, text);
}

void complain(std::string_view problem) {
    write_to(stderr, fmt::format("jxtp: {}\n", printable(problem)));
}

void write_atomically(const std::string& path, std::string_view text) {
    const std::string draft = fmt::format("{}.{}.tmp", path, getpid());
    std::ofstream file(draft, std::ios::binary);
    file << text;
    file.close();
    if (!file || std::rename(draft.c_str(), path.c_str()) != 0) {
        const int cause = errno;
        static_cast<void>(std::remove(draft.c_str()));
        throw std::system_error(cause, std::generic_category(), "cannot write " + path);
    }
}

}  // namespace jxtp
