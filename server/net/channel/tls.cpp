#include "server/net/channel/tls.hpp"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <unistd.h>

#include <stdexcept>
#include <system_error>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

[[noreturn]] void refuse(const std::string& path, std::string_view problem) {
    ERR_clear_error();
    const std::string cause = access(path.c_str(), R_OK) == 0
                                  ? std::string(problem)
                                  : "cannot be read: " + std::generic_category().message(errno);
    throw std::runtime_error(fmt::format("{} {}", printable(path), cause));
}

}  // namespace

TlsContext::TlsContext() : context_(SSL_CTX_new(TLS_method()), SSL_CTX_free) {
    if (!context_) {
        throw std::runtime_error("OpenSSL cannot start TLS");
    }
    SSL_CTX_set_min_proto_version(native(), TLS1_2_VERSION);
    // Every protocol here marks the end of its own messages, so a close without notice hides
    // nothing.
    SSL_CTX_set_options(native(), SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(native(), SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER |
                                   SSL_MODE_RELEASE_BUFFERS);
}

TlsContext TlsContext::for_server(const std::string& certificate, const std::string& key) {
    TlsContext tls;
    // OpenSSL would ask for a passphrase at the terminal.
    SSL_CTX_set_default_passwd_cb(tls.native(), [](char*, int, int, void*) { return -1; });
    if (SSL_CTX_use_PrivateKey_file(tls.native(), key.c_str(), SSL_FILETYPE_PEM) != 1) {
        refuse(key, "must hold a private key in PEM, without a passphrase");
    }
    if (SSL_CTX_use_certificate_chain_file(tls.native(), certificate.c_str()) != 1) {
        refuse(certificate, "must hold a certificate in PEM, followed by any that it depends on");
    }
    if (SSL_CTX_check_private_key(tls.native()) != 1) {
        refuse(key, "holds the key of another certificate than " + printable(certificate));
    }
    return tls;
}

TlsContext TlsContext::for_client(const std::string& authorities) {
    TlsContext tls;
    SSL_CTX_set_verify(tls.native(), SSL_VERIFY_PEER, nullptr);
    if (authorities.empty()) {
        SSL_CTX_set_default_verify_paths(tls.native());
    } else if (SSL_CTX_load_verify_locations(tls.native(), authorities.c_str(), nullptr) != 1) {
        refuse(authorities, "must hold certificates in PEM");
    }
    return tls;
}

}  // namespace jxtp
