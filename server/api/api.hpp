// The HTTP port: finds a request's route, checks its access and its input, and calls the handler.
#pragma once

#include "server/api/routes.hpp"
#include "server/net/http/http_connection.hpp"

namespace jxtp {

// It must outlive its connections, and be made after the gateways.
class Api {
public:
    Api(Exchange& exchange, Backend backend);

    std::unique_ptr<Peer> accept(StreamLink& link) { return connections_.accept(link); }

private:
    HttpResponse respond(const HttpRequest& request);
    HttpResponse serve(const Route& route, const HttpRequest& request, Node parameter);

    Exchange& exchange_;
    Backend backend_;
    std::vector<Route> routes_;
    Stream stream_;
    HttpConnections connections_;
};

}  // namespace jxtp
