#include "server/net/channel/address.hpp"

#include <arpa/inet.h>

#include <array>

namespace jxtp {

bool is_ip_address(const std::string& text) {
    in6_addr bytes{};
    return inet_pton(AF_INET, text.c_str(), &bytes) == 1 ||
           inet_pton(AF_INET6, text.c_str(), &bytes) == 1;
}

bool is_loopback(const std::string& address) {
    in6_addr bytes{};
    if (inet_pton(AF_INET6, address.c_str(), &bytes) == 1) {
        return IN6_IS_ADDR_LOOPBACK(&bytes);
    }
    return is_ip_address(address) && address.starts_with("127.");
}

bool is_same_host(const std::string& address, const std::string& with_port) {
    const auto bytes_of = [](const std::string& text) {
        std::array<unsigned char, sizeof(in6_addr)> bytes{};
        inet_pton(AF_INET6, (text.find(':') == std::string::npos ? "::ffff:" + text : text).c_str(),
                  bytes.data());
        return bytes;
    };
    std::string host = with_port.substr(0, with_port.rfind(':'));
    std::erase_if(host, [](char letter) { return letter == '[' || letter == ']'; });
    return is_ip_address(host) && bytes_of(host) == bytes_of(address);
}

std::string host_and_port(const std::string& host, std::uint16_t port) {
    const bool is_ipv6 = host.find(':') != std::string::npos;
    return (is_ipv6 ? "[" + host + "]" : host) + ":" + std::to_string(port);
}

}  // namespace jxtp
