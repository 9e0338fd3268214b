#include "server/app/server.hpp"

#include <fmt/core.h>

#include "server/net/channel/address.hpp"

namespace jxtp {
namespace {

std::string refuse_jxtp(const std::string& reason) {
    std::string line;
    Session({}, 0).write(Encoder().reject({Code::message_limit, reason}), real_time(), std::nullopt,
                         line);
    return line;
}

std::string refuse_http(const std::string& reason) {
    return serialized(problem(503, reason), false, true).front();
}

}  // namespace

Server::Server(const Settings& settings)
    : loop_(std::make_unique<EventLoop>(settings.links)),
      ports_{loop_->listen(settings.bind, settings.any_port ? 0 : settings.jxtp_port,
                           [this](Link& link) { return exchange_.accept_jxtp(link); },
                           {settings.tls.on(Port::jxtp), refuse_jxtp}),
             loop_->listen(settings.bind, settings.any_port ? 0 : settings.http_port,
                           [this](StreamLink& link) { return exchange_.accept_http(link); },
                           {settings.tls.on(Port::http), refuse_http, true}),
             listen_for_fix(settings)},
      exchange_(settings, this_machine()) {
    exchange_.open();
}

decltype(Ports::fix) Server::listen_for_fix(const Settings& settings) {
    // A port given here replaces all of the file's, and takes all of their sessions.
    const bool has_one = settings.any_port || settings.fix_port || settings.fix_sessions.empty();
    const std::uint16_t one = settings.any_port ? 0 : settings.fix_port.value_or(default_fix_port);
    decltype(Ports::fix) wanted;
    for (const FixSessionSettings& session : settings.fix_sessions) {
        const std::uint16_t port = has_one ? one : session.port;
        auto found = std::ranges::find(wanted, port, &decltype(wanted)::value_type::first);
        if (found == wanted.end()) {
            found = wanted.insert(found, {port, settings.bind});
        }
        // Where sessions on one port disagree, loopback is the safe side.
        if (!session.bind.empty() &&
            (found->second == settings.bind || is_loopback(session.bind))) {
            found->second = session.bind;
        }
    }
    if (wanted.empty()) {
        wanted.emplace_back(one, settings.bind);
    }
    for (auto& [port, address] : wanted) {
        const auto accept = [this, only = has_one ? std::nullopt : std::optional(port)](
                                Link& link) { return exchange_.accept_fix(link, only); };
        port = loop_->listen(address, port, accept, {settings.tls.on(Port::fix)});
    }
    return wanted;
}

Server::~Server() {
    loop_.reset();  // its connections must go before their gateways
}

bool Server::run() {
    while (!loop_->is_stopped()) {
        loop_->run_batch(exchange_.next_wake());
        exchange_.finish_batch();
    }
    log(LogLevel::info, "stopping");
    exchange_.say_goodbye();
    loop_->wind_down();
    return exchange_.close();
}

}  // namespace jxtp
