#include "server/api/file_readers.hpp"

#include "server/core/read_listings.hpp"

namespace jxtp {

std::optional<FileReaders::Reading> FileReaders::begin(const std::string& definition) {
    constexpr std::size_t most_at_once = 2;
    std::erase_if(under_way_, is_done);
    if (under_way_.size() >= most_at_once) {
        return std::nullopt;
    }
    return under_way_.emplace_back(std::async(
        std::launch::async, [definition] { return read_instrument(parse_json(definition)); }));
}

bool is_done(const FileReaders::Reading& reading) {
    return reading.wait_for(std::chrono::milliseconds(1)) == std::future_status::ready;
}

}  // namespace jxtp
