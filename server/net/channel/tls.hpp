// What all the TLS connections of one side share: a server's certificate, or a client's trust.
#pragma once

#include <memory>
#include <string>

struct ssl_ctx_st;

namespace jxtp {

// Copies share it. Both makers take PEM files, and throw with the file and the cause.
class TlsContext {
public:
    static TlsContext for_server(const std::string& certificate, const std::string& key);

    // Without a file of authorities it trusts the system's.
    static TlsContext for_client(const std::string& authorities);

    [[nodiscard]] ssl_ctx_st* native() const { return context_.get(); }

private:
    TlsContext();

    std::shared_ptr<ssl_ctx_st> context_;
};

}  // namespace jxtp
