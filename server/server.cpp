#include "server/server.hpp"

#include "server/clock.hpp"

namespace jxtp {

Server::Server(const Settings& settings)
    : loop_(std::make_unique<EventLoop>()),
      jxtp_port_(loop_->listen(settings.bind, settings.any_port ? 0 : settings.jxtp_port,
                               [this](Link& link) { return gateway_.accept(link); })),
      sequencer_(settings, real_time()),
      gateway_(sequencer_, settings, real_time) {
    sequencer_.finish_batch();  // what expired, or the house reached, while the server was down
}

Server::~Server() {
    loop_.reset();  // its connections must go before their gateway
}

bool Server::run() {
    while (!loop_->is_stopped()) {
        loop_->run_batch(sequencer_.next_due());
        sequencer_.advance_to(real_time());
        sequencer_.finish_batch();
    }
    log(LogLevel::info, "stopping");
    loop_->wind_down();
    return sequencer_.close();
}

}  // namespace jxtp
