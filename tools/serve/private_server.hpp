// An exchange of our own, in a child process and a temporary folder, for as long as it is needed.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "server/app/settings.hpp"

namespace jxtp {

class PrivateServer {
public:
    // Returns once it accepts clients. `flags` are by setting name, with absolute paths. If there
    // is `toml`, that is its settings file. No variable reaches it.
    explicit PrivateServer(TextByName flags, std::string_view toml = "");
    PrivateServer(const PrivateServer&) = delete;
    PrivateServer& operator=(const PrivateServer&) = delete;
    ~PrivateServer() { stop(); }

    [[nodiscard]] std::uint16_t port() const { return port_; }
    [[nodiscard]] std::uint16_t http_port() const { return http_port_; }
    [[nodiscard]] std::uint16_t fix_port() const { return fix_port_; }

private:
    void start(const TextByName& flags);
    void await_ready_file();
    void stop();

    std::filesystem::path folder_;
    pid_t process_ = 0;
    std::uint16_t port_ = 0;
    std::uint16_t http_port_ = 0;
    std::uint16_t fix_port_ = 0;
};

}  // namespace jxtp
