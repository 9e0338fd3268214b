// The HTTP port: finds a request's route, checks its access and its input, and calls the handler.
#pragma once

#include "server/monitor/call.hpp"
#include "server/net/http/http_connection.hpp"

namespace jxtp {

// It must outlive its connections.
class HttpPort {
public:
    // It has the routes of routes.hpp, and then `own`.
    HttpPort(const HttpSettings& settings, Switchboard& board, const Backend& backend,
             const Routes& own);

    std::unique_ptr<Peer> accept(StreamLink& link) { return connections_.accept(link); }

    [[nodiscard]] std::span<const Route> routes() const { return routes_; }
    Stream& stream() { return stream_; }

    // They must hear of each commit in this order, after the trading connections.
    std::array<BatchListener*, 2> listeners() { return {&stream_, &connections_}; }

    // One that `is_trusted` comes from the settings, and needs no token.
    HttpResponse respond(const HttpRequest& request, bool is_trusted = false);

    // The answer to a request for which there is no route.
    [[nodiscard]] std::optional<HttpResponse> check_route(const HttpRequest& request) const;

private:
    HttpResponse serve(const Route& route, const HttpRequest& request, Node parameter,
                       bool is_trusted);

    const HttpSettings& settings_;
    Switchboard& board_;
    const Backend& backend_;
    Routes routes_;
    Stream stream_;
    HttpConnections connections_;
};

}  // namespace jxtp
