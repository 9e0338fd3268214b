#include "tools/client/api_client.hpp"

#include <fmt/core.h>

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

#include "server/net/channel/address.hpp"
#include "tools/library/dialling.hpp"

namespace jxtp {

namespace asio = boost::asio;
namespace http = boost::beast::http;

struct ApiClient::Socket {
    explicit Socket(const ServerAddress& server) : stream(dial(io, server)) {}

    // Asio's blocking calls have no time limit.
    void run(const auto& start) {
        boost::system::error_code result = asio::error::timed_out;
        start([&](boost::system::error_code error, std::size_t) { result = error; });
        io.restart();
        io.run_for(ClientSocket::patience);
        if (const boost::system::error_code error = result) {
            stream.next_layer().close();
            io.run();
            throw boost::system::system_error(error);
        }
    }

    ApiReply call(const http::request<http::string_body>& request) {
        run([&](auto done) { http::async_write(stream, request, done); });
        http::response_parser<http::string_body> parser;
        parser.body_limit(std::uint64_t{1} << 30U);
        run([&](auto done) { http::async_read(stream, input, parser, done); });
        return {static_cast<int>(parser.get().result_int()), std::move(parser.get().body())};
    }

    asio::io_context io{1};
    Channel stream;
    boost::beast::flat_buffer input;
};

ApiClient::ApiClient(ServerAddress server, std::string token)
    : server_(std::move(server)), token_(std::move(token)) {}

ApiClient::~ApiClient() = default;

ApiReply ApiClient::call(std::string_view method, std::string_view target, std::string_view body) {
    if (server_.port == 0) {
        throw ConnectionError("the control API's port is not known; give it with --http-port");
    }
    const std::string name = host_and_port(server_.host, server_.port);
    http::request<http::string_body> request;
    request.method_string({method.data(), method.size()});
    request.target({target.data(), target.size()});
    request.set(http::field::host, name);
    request.set(http::field::content_type, "application/json");
    if (!token_.empty()) {
        request.set(http::field::authorization, "Bearer " + token_);
    }
    request.body() = body;
    request.prepare_payload();
    try {
        if (!socket_) {
            socket_ = std::make_unique<Socket>(server_);
        }
        return socket_->call(request);
    } catch (const ConnectionError& error) {
        throw ConnectionError(fmt::format("the control API does not answer: {}", error.what()));
    } catch (const boost::system::system_error& error) {
        socket_.reset();
        throw ConnectionError(
            fmt::format("the control API at {} does not answer: {}", name, error.code().message()));
    }
}

}  // namespace jxtp
