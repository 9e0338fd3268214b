// Reads instruments that replay a file on other threads, since a large file takes seconds.
#pragma once

#include <future>
#include <list>

#include "server/core/listings.hpp"

namespace jxtp {

class FileReaders {
public:
    using Reading = std::shared_future<InstrumentSettings>;

    // Takes JSON. Nothing while too many others are under way. Its result may be a SettingsError.
    std::optional<Reading> begin(const std::string& definition);

private:
    std::list<Reading> under_way_;  // kept, because the last owner of one waits for its end
};

// It waits for a millisecond at most.
[[nodiscard]] bool is_done(const FileReaders::Reading& reading);

}  // namespace jxtp
