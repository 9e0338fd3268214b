// A case's private exchange. It runs in the trial's own thread, so nothing comes between two steps
// unless the trial serves it.
#pragma once

#include <filesystem>

#include "server/app/exchange.hpp"
#include "server/net/event_loop.hpp"
#include "tools/certify/trial/child.hpp"
#include "tools/certify/trial/setup.hpp"

namespace jxtp::certify {

class Stage {
public:
    // With a `database`, it can be stopped and started again.
    Stage(const Setup& setup, const std::filesystem::path& database, Observer& observer);
    ~Stage() { loop_.reset(); }

    [[nodiscard]] std::uint16_t port() const { return port_; }

    void start();

    // FIX clients get their Logout. Without it, a stop is a crash.
    void say_goodbye();
    void stop();

    // Null while it is stopped.
    [[nodiscard]] Exchange* exchange() const { return exchange_.get(); }

    // Handles what is ready, or comes within that time. Returns false once we are told to end.
    bool serve(Duration wait);

    // Such as "POST /api/desk". No client is read meanwhile.
    HttpResponse call(std::string_view route, std::string_view body = "");

    // The latest connection that is logged in, or null.
    [[nodiscard]] Connection* client() const;

    // Whether no rule has anything left to do or to hold back.
    [[nodiscard]] bool is_calm() const;

private:
    const Setup& setup_;
    Settings settings_;
    Observer& observer_;
    Descriptor reservation_;
    std::uint16_t port_ = 0;
    bool has_said_goodbye_ = false;
    std::unique_ptr<Exchange> exchange_;
    std::unique_ptr<EventLoop> loop_;  // its connections must go before their gateways
};

}  // namespace jxtp::certify
