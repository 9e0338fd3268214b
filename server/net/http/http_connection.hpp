// HTTP clients: one request at a time each, answered once its effect is committed.
#pragma once

#include <functional>
#include <vector>

#include "server/core/sequencer.hpp"
#include "server/net/http/message.hpp"

namespace jxtp {

// It must outlive its connections. Add it as the last observer, so that a response follows the
// messages that its call has caused.
class HttpConnections final : public Observer {
public:
    using Handler = std::function<HttpResponse(const HttpRequest&)>;

    HttpConnections(const Settings& settings, Sequencer& sequencer, Handler handler)
        : settings_(settings), sequencer_(sequencer), handler_(std::move(handler)) {}

    std::unique_ptr<Peer> accept(StreamLink& link);

    void on_commit() override;
    void on_storage_failure(const Refusal& failure) override;

private:
    class Client;

    const Settings& settings_;
    Sequencer& sequencer_;
    Handler handler_;
    std::vector<Client*> waiting_;
};

}  // namespace jxtp
