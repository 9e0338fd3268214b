// A connected socket that never blocks, with or without TLS. Beast takes it as a stream.
#pragma once

#include <boost/asio/any_completion_handler.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <functional>
#include <memory>

#include "server/net/channel/tls.hpp"

struct ssl_st;

namespace jxtp {

// It must outlive its pending operations, and not move meanwhile.
class Channel {
public:
    using Socket = boost::asio::ip::tcp::socket;
    using executor_type = Socket::executor_type;
    using Error = boost::system::error_code;
    using Done = boost::asio::any_completion_handler<void(Error, std::size_t)>;

    // `seat` is only held, so that a listener can count who is still there.
    explicit Channel(Socket socket, std::shared_ptr<const void> seat = nullptr);

    // The handshake is to follow. A client checks the server's certificate against `host`.
    void accept_tls(const TlsContext& context);
    void connect_tls(const TlsContext& context, const std::string& host);

    // These fail with would_block rather than wait. A write that did must be tried again with the
    // same bytes at its front.
    Error shake_hands();
    std::size_t read_some(boost::asio::mutable_buffer buffer, Error& error);
    std::size_t write_some(std::string_view bytes, Error& error);

    // What the last call that would have blocked was waiting for.
    [[nodiscard]] Socket::wait_type awaited() const { return awaited_; }

    // Tells TLS's other end that no more will come. end_output() tells TCP's too.
    void notify_end();
    Error end_output();

    // Why the handshake failed, in words.
    [[nodiscard]] std::string explain(Error error) const;

    // Bytes that the system holds and the other end has not received, and all that it has.
    [[nodiscard]] std::size_t in_transit();
    [[nodiscard]] std::size_t delivered();

    void async_shake_hands(Done done);

    // NOLINTBEGIN(misc-no-recursion): a completion handler runs from the event loop
    template <typename Buffers, typename Handler>
    void async_read_some(const Buffers& buffers, Handler&& handler) {
        if (!tls_) {
            socket_.async_read_some(buffers, std::forward<Handler>(handler));
            return;
        }
        const boost::asio::mutable_buffer first = *boost::asio::buffer_sequence_begin(buffers);
        persist([this, first](Error& error) { return read_some(first, error); },
                std::forward<Handler>(handler));
    }

    template <typename Buffers, typename Handler>
    void async_write_some(const Buffers& buffers, Handler&& handler) {
        if (!tls_) {
            socket_.async_write_some(buffers, [this, handler = std::forward<Handler>(handler)](
                                                  Error error, std::size_t size) mutable {
                written_ += size;
                handler(error, size);
            });
            return;
        }
        std::string record(std::min(boost::asio::buffer_size(buffers), tls_record_bytes), '\0');
        boost::asio::buffer_copy(boost::asio::buffer(record), buffers);
        persist(
            [this, record = std::move(record)](Error& error) { return write_some(record, error); },
            std::forward<Handler>(handler));
    }
    // NOLINTEND(misc-no-recursion)

    executor_type get_executor() { return socket_.get_executor(); }
    Socket& next_layer() { return socket_; }

private:
    static constexpr std::size_t tls_record_bytes = 16384;

    struct Free {
        void operator()(ssl_st* tls) const;
    };

    void start_tls(const TlsContext& context);
    Error outcome_of(int result);

    // Repeats the attempt until it does not block.
    void persist(std::function<std::size_t(Error&)> attempt, Done done);

    Socket socket_;
    std::unique_ptr<ssl_st, Free> tls_;
    std::shared_ptr<const void> seat_;
    Socket::wait_type awaited_ = Socket::wait_read;
    std::size_t written_ = 0;  // without TLS, which counts its own
};

}  // namespace jxtp
