// Connects to a server, with TLS if it has that. Failures are thrown as ConnectionError.
#pragma once

#include <poll.h>

#include <boost/asio/io_context.hpp>

#include "server/net/channel/channel.hpp"
#include "tools/library/client_socket.hpp"

namespace jxtp {

[[nodiscard]] Channel dial(boost::asio::io_context& io, const ServerAddress& server);

// Its steps, for whoever must not block. The handshake is done when that returns true.
void begin_any_tls(Channel& channel, const ServerAddress& server);
bool continue_handshake(Channel& channel, const ServerAddress& server, bool is_out_of_time);

// What has arrived, if anything. It holds until this thread's next call.
std::string_view read_available(Channel& channel, const ServerAddress& server);

[[nodiscard]] ConnectionError cannot_connect(const ServerAddress& server, Channel::Error error);
[[nodiscard]] ConnectionError lost(const ServerAddress& server, Channel::Error error);

// Returns the events that happened; none if the time ran out or a signal came.
int wait_for(int descriptor, int events, std::chrono::milliseconds timeout);

}  // namespace jxtp
