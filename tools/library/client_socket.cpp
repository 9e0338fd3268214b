#include "tools/library/client_socket.hpp"

#include <fmt/core.h>

#include "server/net/channel/address.hpp"
#include "tools/library/dialling.hpp"

namespace jxtp {
namespace {

namespace asio = boost::asio;

// It is never run, and each would take three file descriptors.
asio::io_context& shared_context() {
    static asio::io_context io;
    return io;
}

}  // namespace

std::string ServerAddress::name() const {
    return host_and_port(host, port);
}

ServerAddress address_in(const client::Options& options) {
    return {options.host,        options.port,          options.uses_tls,
            options.authorities, options.hello_timeout, false};
}

ClientSocket::ClientSocket(const ServerAddress& server, Reader reader)
    : server_(server),
      channel_(std::make_unique<Channel>(dial(shared_context(), server))),
      reader_(std::move(reader)) {}

ClientSocket::~ClientSocket() = default;

void ClientSocket::write(std::string_view bytes) {
    using Clock = std::chrono::steady_clock;
    for (Clock::time_point deadline = Clock::time_point::max(); !bytes.empty();) {
        boost::system::error_code error;
        const std::size_t size = channel_->write_some(bytes, error);
        bytes.remove_prefix(size);
        if (!error) {
            deadline = Clock::time_point::max();
            continue;
        }
        if (error != asio::error::would_block) {
            throw lost(server_, error);
        }
        if (size > 0 || deadline == Clock::time_point::max()) {
            deadline = Clock::now() + patience;
        } else if (Clock::now() >= deadline) {
            end_output();  // nothing may follow half a message
            throw ConnectionError(
                fmt::format("{} has read nothing for {} seconds", name(), patience.count()));
        }
        // The server may be waiting for us to read before it reads on.
        if ((wait_for(descriptor(), POLLIN | POLLOUT, patience) & POLLIN) != 0) {
            read_some();
        }
    }
}

void ClientSocket::end_output() {
    if (const boost::system::error_code error = channel_->end_output()) {
        throw lost(server_, error);
    }
}

bool ClientSocket::receive(std::chrono::milliseconds timeout) {
    // What wakes us may be TLS's own, with nothing in it for us.
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    while (timeout.count() > 0) {
        if (wait_for(descriptor(), POLLIN, timeout) == 0) {
            return false;
        }
        if (read_some()) {
            return true;
        }
        timeout = std::chrono::ceil<std::chrono::milliseconds>(deadline -
                                                               std::chrono::steady_clock::now());
    }
    return read_some();
}

void ClientSocket::await_bytes() {
    if (!receive(patience)) {
        throw ConnectionError(
            fmt::format("{} has sent nothing for {} seconds", name(), patience.count()));
    }
}

bool ClientSocket::read_some() {
    const std::string_view bytes = read_available(*channel_, server_);
    reader_(bytes);
    return !bytes.empty();
}

int ClientSocket::descriptor() const {
    return channel_->next_layer().native_handle();
}

}  // namespace jxtp
