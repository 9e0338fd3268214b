#include "server/net/tcp_link.hpp"

#include <vector>

#include "server/net/websocket_link.hpp"
#include "server/system/log.hpp"

namespace jxtp {
namespace {

namespace asio = boost::asio;
using boost::system::error_code;

// An idle connection stays small. The largest read bounds one client's share of a batch.
constexpr std::size_t first_read_bytes = 2048;
constexpr std::size_t max_read_bytes = 16384;

class TcpLink final : public SocketLink, public StreamLink {
public:
    TcpLink(Channel channel, Links& links, std::string address)
        : SocketLink(channel.get_executor(), links, std::move(address)),
          channel_(std::move(channel)),
          input_(first_read_bytes) {}

    void start(const StreamPeerFactory& make_peer) { begin(make_peer(*this)); }

    void write(std::string_view bytes) override {
        const bool was_idle = backlog() == 0;
        if (was_idle && !bytes.empty()) {
            bytes.remove_prefix(write_some(bytes));
        }
        if (!bytes.empty() && admit(bytes.size())) {
            unsent_ += bytes;
            if (was_idle) {
                await_writable();
            }
        }
    }

    [[nodiscard]] std::size_t backlog() const override { return unsent_.size() - sent_; }
    [[nodiscard]] bool has_frames() const override { return false; }

    void become_websocket(const std::string& key, PeerFactory make_peer) override {
        start_websocket_link(std::move(channel_), links(), remote_address(), key,
                             std::move(make_peer));
        cancel_timers();
    }

    void end_output() override {
        has_output_ended_ = true;
        if (const error_code error = backlog() == 0 ? channel_.end_output() : error_code()) {
            close(error.message());
        }
    }

private:
    Channel& channel() override { return channel_; }

    void read() override {
        is_reading_ = true;
        channel_.async_read_some(asio::buffer(input_),
                                 [this, self = shared_from_this()](
                                     error_code error, std::size_t size) { on_read(error, size); });
    }

    void on_read(error_code error, std::size_t size) {
        is_reading_ = false;
        has_input_ended_ = error == asio::error::eof;
        if (!is_open() || (error && !has_input_ended_)) {
            close(error.message());
        } else if (is_finishing()) {
            wind_down();
        } else if (has_input_ended_) {
            peer().on_end_of_input();
        } else {
            peer().on_input({input_.data(), size});
            if (size == input_.size() && size < max_read_bytes) {
                input_.resize(2 * size);
            }
        }
    }

    std::size_t write_some(std::string_view bytes) {
        error_code error;
        const std::size_t size = channel_.write_some(bytes, error);
        if (error && error != asio::error::would_block) {
            close(error.message());
        }
        return size;
    }

    // TLS may have to read before it can write.
    void await_writable() {
        channel_.next_layer().async_wait(channel_.awaited(),
                                         [this, self = shared_from_this()](error_code error) {
                                             error ? close(error.message()) : on_writable();
                                         });
    }

    void on_writable() {
        sent_ += write_some(std::string_view(unsent_).substr(sent_));
        if (!is_open()) {
            return;
        }
        if (sent_ > backlog()) {
            unsent_ = unsent_.substr(std::exchange(sent_, 0));
            unsent_.shrink_to_fit();
        }
        if (backlog() > 0) {
            await_writable();
        } else if (has_output_ended_) {
            end_output();
        }
        on_progress();
    }

    // Closing a socket with unread input resets it, which can destroy the last replies on their
    // way. So we close our direction, and discard input until the client closes its own.
    void wind_down() override {
        if (backlog() == 0 && (channel_.end_output() || has_input_ended_)) {
            close("done");
        }
        if (is_open() && !has_input_ended_ && !is_reading_) {
            read();
        }
    }

    Channel channel_;
    std::vector<char> input_;
    std::string unsent_;
    std::size_t sent_ = 0;  // of unsent_, which is compacted only now and then
    bool is_reading_ = false;
    bool has_input_ended_ = false;
    bool has_output_ended_ = false;
};

}  // namespace

void start_tcp_link(Channel channel, std::string address, Links& links,
                    const StreamPeerFactory& make_peer) {
    log(LogLevel::debug, address + " connected");
    std::make_shared<TcpLink>(std::move(channel), links, std::move(address))->start(make_peer);
}

}  // namespace jxtp
