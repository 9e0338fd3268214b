#include "server/net/websocket_link.hpp"

#include <fmt/core.h>

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>

#include "server/system/log.hpp"

namespace jxtp {

// Beast looks for this beside the stream's class.
// NOLINTBEGIN(misc-no-recursion,misc-use-internal-linkage)
template <typename Handler>
void async_teardown(boost::beast::role_type role, Channel& channel, Handler&& handler) {
    channel.notify_end();
    boost::beast::websocket::async_teardown(role, channel.next_layer(),
                                            std::forward<Handler>(handler));
}
// NOLINTEND(misc-no-recursion,misc-use-internal-linkage)

namespace {

namespace asio = boost::asio;
namespace beast = boost::beast;
namespace http = beast::http;
namespace websocket = beast::websocket;
using boost::system::error_code;

class WebSocketLink final : public SocketLink {
public:
    WebSocketLink(Channel channel, Links& links, std::string address)
        : SocketLink(channel.get_executor(), links, std::move(address)),
          stream_(std::move(channel)) {
        stream_.read_message_max(links.limits.max_frame_bytes);
        stream_.auto_fragment(false);
        stream_.text(true);
        stream_.set_option(websocket::stream_base::decorator(
            [](websocket::response_type& response) { response.set(http::field::server, "jxtp"); }));
    }

    // The request has been checked, so Beast is given only what it needs of it.
    void start(const std::string& key, PeerFactory make_peer) {
        http::request<http::empty_body> request(http::verb::get, "/", 11);
        request.set(http::field::host, "jxtp");
        request.set(http::field::connection, "upgrade");
        request.set(http::field::upgrade, "websocket");
        request.set(http::field::sec_websocket_version, "13");
        request.set(http::field::sec_websocket_key, key);
        stream_.async_accept(request, [this, self = shared_from_this(),
                                       make_peer = std::move(make_peer)](error_code error) {
            is_busy_ = false;
            error || is_finishing() ? close(error.message()) : begin(make_peer(*this));
        });
    }

    void write(std::string_view bytes) override {
        if (!bytes.empty() && admit(bytes.size())) {
            queued_ += bytes;
            send_next();
        }
    }

    [[nodiscard]] std::size_t backlog() const override {
        return sending_.size() - sent_ + queued_.size();
    }
    [[nodiscard]] bool has_frames() const override { return true; }

private:
    Channel& channel() override { return stream_.next_layer(); }

    void on_second() override {
        const int limit = links().limits.message_seconds;
        partial_seconds_ =
            stream_.is_message_done() && input_.size() == 0 ? 0 : partial_seconds_ + 1;
        if (partial_seconds_ > limit) {
            const std::string reason =
                fmt::format("a message is incomplete after {} seconds", limit);
            log(LogLevel::warning, fmt::format("closing {}: {}", remote_address(), reason));
            farewell_ = {websocket::close_code::policy_error, reason};
            finish();
        }
    }

    void read() override {
        stream_.async_read(
            input_, [this, self = shared_from_this()](error_code error, std::size_t) {
                if (error == websocket::error::message_too_big) {
                    log(LogLevel::warning,
                        fmt::format("closing {}: a message is longer than the limit of {} bytes",
                                    remote_address(), links().limits.max_frame_bytes));
                }
                // The peer may ask for the next message at once, and Beast starts on it at once.
                message_.assign(static_cast<const char*>(input_.data().data()), input_.size());
                input_.clear();
                partial_seconds_ = 0;
                if (error) {
                    close(error.message());
                } else if (!is_finishing() && is_open()) {
                    peer().on_input(message_);
                }
            });
    }

    // Bytes without a line end go as a fragment, which is how a split message looks here.
    // NOLINTBEGIN(misc-no-recursion): a completion handler runs from the event loop
    void send_next() {
        if (is_busy_ || backlog() == 0) {
            return;
        }
        if (sent_ == sending_.size()) {
            sending_ = std::exchange(queued_, {});
            sent_ = 0;
        }
        const std::string_view rest = std::string_view(sending_).substr(sent_);
        const std::string_view piece = rest.substr(0, rest.find('\n'));
        const bool is_last = piece.size() < rest.size();
        is_busy_ = true;
        stream_.async_write_some(
            is_last, asio::buffer(piece.data(), piece.size()),
            [this, self = shared_from_this(), size = piece.size() + (is_last ? 1 : 0)](
                error_code error, std::size_t) {
                if (error) {
                    close(error.message());
                    return;
                }
                is_busy_ = false;
                sent_ += size;
                send_next();
                on_progress();
            });
    }
    // NOLINTEND(misc-no-recursion)

    void wind_down() override {
        if (backlog() == 0 && !is_busy_ && is_open()) {
            is_busy_ = true;
            stream_.async_close(farewell_,
                                [this, self = shared_from_this()](error_code) { close("done"); });
        }
    }

    websocket::stream<Channel, false> stream_;
    beast::flat_buffer input_;
    std::string message_;
    int partial_seconds_ = 0;
    websocket::close_reason farewell_ = websocket::close_code::normal;
    std::string sending_;  // stays put while Beast writes from it
    std::size_t sent_ = 0;
    std::string queued_;
    bool is_busy_ = true;  // with the handshake, a write or the close
};

}  // namespace

void start_websocket_link(Channel channel, Links& links, std::string address,
                          const std::string& key, PeerFactory make_peer) {
    std::make_shared<WebSocketLink>(std::move(channel), links, std::move(address))
        ->start(key, std::move(make_peer));
}

}  // namespace jxtp
