#include "server/net/channel/channel.hpp"

#include <linux/sockios.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/ioctl.h>

#include <boost/asio/post.hpp>
#include <boost/asio/ssl/error.hpp>

#include "server/net/channel/address.hpp"

namespace jxtp {

namespace asio = boost::asio;

namespace {

// OpenSSL's own socket writer raises SIGPIPE, which would end a program that links the client.
int send_quietly(BIO* writer, const char* bytes, int size) {
    const auto socket =
        static_cast<int>(BIO_get_fd(static_cast<BIO*>(BIO_get_data(writer)), nullptr));
    const auto sent =
        static_cast<int>(send(socket, bytes, static_cast<std::size_t>(size), MSG_NOSIGNAL));
    BIO_clear_retry_flags(writer);
    if (sent < 0 && BIO_sock_should_retry(sent) != 0) {
        BIO_set_retry_write(writer);
    }
    return sent;
}

// It writes to the reader's socket.
BIO* new_quiet_writer(BIO* reader) {
    static const BIO_METHOD* const method = [] {
        BIO_METHOD* made = BIO_meth_new(BIO_get_new_index() | BIO_TYPE_SOURCE_SINK, "quiet socket");
        if (made == nullptr) {
            throw std::bad_alloc();
        }
        BIO_meth_set_write(made, send_quietly);
        BIO_meth_set_ctrl(made, [](BIO*, int command, long, void*) {
            return command == BIO_CTRL_FLUSH ? 1L : 0L;
        });
        return made;
    }();
    BIO* writer = BIO_new(method);
    if (writer == nullptr) {
        throw std::bad_alloc();
    }
    BIO_set_data(writer, reader);
    BIO_set_init(writer, 1);
    return writer;
}

}  // namespace

void Channel::Free::operator()(ssl_st* tls) const {
    SSL_free(tls);
}

Channel::Channel(Socket socket, std::shared_ptr<const void> seat)
    : socket_(std::move(socket)), seat_(std::move(seat)) {
    if (Error error; socket_.set_option(asio::ip::tcp::no_delay(true), error) ||
                     socket_.non_blocking(true, error)) {
        socket_ = Socket(socket_.get_executor());  // closed, so that its first use says so
    }
}

void Channel::start_tls(const TlsContext& context) {
    tls_.reset(SSL_new(context.native()));
    if (!tls_ || SSL_set_rfd(tls_.get(), socket_.native_handle()) != 1) {
        throw std::bad_alloc();
    }
    SSL_set0_wbio(tls_.get(), new_quiet_writer(SSL_get_rbio(tls_.get())));
}

void Channel::accept_tls(const TlsContext& context) {
    start_tls(context);
    SSL_set_accept_state(tls_.get());
}

void Channel::connect_tls(const TlsContext& context, const std::string& host) {
    start_tls(context);
    SSL_set_connect_state(tls_.get());
    if (is_ip_address(host)) {
        X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls_.get()), host.c_str());
    } else {
        SSL_set1_host(tls_.get(), host.c_str());
        SSL_set_tlsext_host_name(tls_.get(), host.c_str());
    }
}

// It leaves OpenSSL's errors, which all connections of a thread share, empty for the next call.
Channel::Error Channel::outcome_of(int result) {
    const int system_error = errno;
    const int kind = SSL_get_error(tls_.get(), result);
    const auto code = static_cast<int>(ERR_get_error());
    ERR_clear_error();
    switch (kind) {
        case SSL_ERROR_NONE: return {};
        case SSL_ERROR_WANT_READ:
        case SSL_ERROR_WANT_WRITE:
            awaited_ = kind == SSL_ERROR_WANT_READ ? Socket::wait_read : Socket::wait_write;
            return asio::error::would_block;
        case SSL_ERROR_ZERO_RETURN: return asio::error::eof;
        case SSL_ERROR_SSL: return {code, asio::error::get_ssl_category()};
        default:
            return {system_error != 0 ? system_error : EPIPE, boost::system::system_category()};
    }
}

Channel::Error Channel::shake_hands() {
    return tls_ ? outcome_of(SSL_do_handshake(tls_.get())) : Error();
}

std::size_t Channel::read_some(asio::mutable_buffer buffer, Error& error) {
    // A closed socket's number, which OpenSSL still has, may be another client's by now.
    if (!tls_ || !socket_.is_open() || buffer.size() == 0) {
        awaited_ = Socket::wait_read;
        return socket_.read_some(buffer, error);
    }
    std::size_t size = 0;
    error = outcome_of(SSL_read_ex(tls_.get(), buffer.data(), buffer.size(), &size));
    return size;
}

std::size_t Channel::write_some(std::string_view bytes, Error& error) {
    if (!tls_ || !socket_.is_open()) {
        awaited_ = Socket::wait_write;
        const std::size_t size =
            socket_.write_some(asio::buffer(bytes.data(), bytes.size()), error);
        written_ += size;
        return size;
    }
    std::size_t total = 0;
    awaited_ = Socket::wait_write;
    for (error = {}; total < bytes.size() && !error;) {
        std::size_t size = 0;
        error = outcome_of(SSL_write_ex(tls_.get(), &bytes[total], bytes.size() - total, &size));
        total += size;
    }
    return total;
}

void Channel::notify_end() {
    if (tls_ && socket_.is_open() && (SSL_get_shutdown(tls_.get()) & SSL_SENT_SHUTDOWN) == 0) {
        SSL_shutdown(tls_.get());  // if there is no room for it, the close itself must do
        ERR_clear_error();
    }
}

Channel::Error Channel::end_output() {
    notify_end();
    Error error;
    return socket_.shutdown(Socket::shutdown_send, error);
}

std::string Channel::explain(Error error) const {
    const long verdict = tls_ ? SSL_get_verify_result(tls_.get()) : X509_V_OK;
    if (verdict != X509_V_OK) {
        return std::string("its certificate is not trusted: ") +
               X509_verify_cert_error_string(verdict);
    }
    const int reason = error.category() == asio::error::get_ssl_category()
                           ? ERR_GET_REASON(static_cast<unsigned long>(error.value()))
                           : 0;
    return reason == SSL_R_WRONG_VERSION_NUMBER || reason == SSL_R_HTTP_REQUEST ||
                   reason == SSL_R_PACKET_LENGTH_TOO_LONG
               ? "what it sends is not TLS"
               : error.message();
}

std::size_t Channel::in_transit() {
    int queued = 0;
    return socket_.is_open() && ioctl(socket_.native_handle(), SIOCOUTQ, &queued) == 0
               ? static_cast<std::size_t>(queued)
               : 0;
}

std::size_t Channel::delivered() {
    return (tls_ ? BIO_number_written(SSL_get_wbio(tls_.get())) : written_) - in_transit();
}

void Channel::async_shake_hands(Done done) {
    persist(
        [this](Error& error) -> std::size_t {
            error = shake_hands();
            return 0;
        },
        std::move(done));
}

// NOLINTBEGIN(misc-no-recursion): a completion handler runs from the event loop
void Channel::persist(std::function<std::size_t(Error&)> attempt, Done done) {
    Error error = asio::error::operation_aborted;
    const std::size_t size = socket_.is_open() ? attempt(error) : 0;
    if (size > 0 || error != asio::error::would_block) {
        asio::post(get_executor(), [done = std::move(done), error, size]() mutable {
            std::move(done)(size > 0 ? Error() : error, size);
        });
        return;
    }
    socket_.async_wait(awaited_, [this, attempt = std::move(attempt),
                                  done = std::move(done)](Error failure) mutable {
        failure ? std::move(done)(failure, 0) : persist(std::move(attempt), std::move(done));
    });
}
// NOLINTEND(misc-no-recursion)

}  // namespace jxtp
