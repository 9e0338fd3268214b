// Questions about IP addresses in text.
#pragma once

#include <cstdint>
#include <string>

namespace jxtp {

[[nodiscard]] bool is_ip_address(const std::string& text);
[[nodiscard]] bool is_loopback(const std::string& address);

// Whether an address is the host of one that has a port, however either is spelt.
[[nodiscard]] bool is_same_host(const std::string& address, const std::string& with_port);

// "127.0.0.1:7700" or "[::1]:7700".
[[nodiscard]] std::string host_and_port(const std::string& host, std::uint16_t port);

}  // namespace jxtp
