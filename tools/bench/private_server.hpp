// An exchange of our own, in a child process and a temporary folder, for as long as it is needed.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <string_view>

namespace jxtp {

class PrivateServer {
public:
    // Returns once it accepts clients. The folder's settings are `toml`, and nothing else.
    explicit PrivateServer(std::string_view toml);
    PrivateServer(const PrivateServer&) = delete;
    PrivateServer& operator=(const PrivateServer&) = delete;
    ~PrivateServer() { stop(); }

    [[nodiscard]] std::uint16_t port() const { return port_; }

private:
    void start(std::string_view toml);
    void await_ready_file();
    void stop();

    std::filesystem::path folder_;
    pid_t process_ = 0;
    std::uint16_t port_ = 0;
};

}  // namespace jxtp
