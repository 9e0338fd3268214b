// Cuts a byte stream into HTTP requests.
#pragma once

#include <memory>
#include <variant>

#include "server/net/http/message.hpp"

namespace jxtp {

class RequestReader {
public:
    struct NeedMore {
        bool awaits_go_ahead = false;  // the client has asked for "100 Continue"; said once
    };

    // A response is the answer to something unreadable, after which the connection must close.
    using Outcome = std::variant<NeedMore, HttpRequest, HttpResponse>;

    explicit RequestReader(std::size_t max_body_bytes);
    ~RequestReader();

    void feed(std::string_view bytes) { buffer_ += bytes; }
    Outcome next();

    [[nodiscard]] bool has_begun() const { return !buffer_.empty() || parser_ != nullptr; }

private:
    struct Parser;

    std::size_t max_body_bytes_;
    std::string buffer_;
    std::unique_ptr<Parser> parser_;
};

}  // namespace jxtp
