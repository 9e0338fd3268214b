// HTTP clients: one request at a time each, answered once its effect is committed.
#pragma once

#include <functional>
#include <vector>

#include "server/net/http/message.hpp"
#include "server/system/batch_listener.hpp"
#include "server/system/timekeeper.hpp"

namespace jxtp {

// It must outlive its connections. Add it as the last listener, so that a response follows the
// messages that its call has caused.
class HttpConnections final : public BatchListener {
public:
    using Handler = std::function<HttpResponse(const HttpRequest&)>;

    HttpConnections(std::size_t max_body_bytes, int max_request_seconds, Timekeeper& time,
                    Handler handler)
        : max_body_bytes_(max_body_bytes),
          max_request_seconds_(max_request_seconds),
          time_(time),
          handler_(std::move(handler)) {}

    std::unique_ptr<Peer> accept(StreamLink& link);

    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

private:
    class Client;

    std::size_t max_body_bytes_;
    int max_request_seconds_;
    Timekeeper& time_;
    Handler handler_;
    std::vector<Client*> waiting_;
};

}  // namespace jxtp
