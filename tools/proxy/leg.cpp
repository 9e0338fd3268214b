#include "tools/proxy/leg.hpp"

#include <fmt/core.h>

#include <utility>

#include "server/net/channel/address.hpp"

namespace jxtp {

class Leg::End final : public Peer {
public:
    End(std::shared_ptr<Leg*> leg, StreamLink& link) : leg_(std::move(leg)) {
        Leg* own = *leg_;
        if (own == nullptr) {
            link.finish();
            return;
        }
        own->link_ = &link;
        link.write(std::exchange(own->early_, {}));
        if (own->has_output_ended_) {
            link.end_output();
        }
        own->read_on();
        own->on_change_();
    }
    End(const End&) = delete;
    End& operator=(const End&) = delete;
    ~End() override {
        if (Leg* own = *leg_) {
            own->link_ = nullptr;
            own->on_end();
        }
    }

    void on_input(std::string_view bytes) override {
        if (Leg* own = *leg_) {
            own->is_reading_ = false;
            own->input_.feed(bytes);
            own->on_change_();
        }
    }
    void on_end_of_input() override {
        if (Leg* own = *leg_) {
            own->on_end();
        }
    }
    void on_backlog_cleared() override {
        if (Leg* own = *leg_) {
            own->on_change_();
        }
    }
    void on_second() override {}

private:
    std::shared_ptr<Leg*> leg_;
};

Leg::Leg(EventLoop& loop, const ServerAddress& server, const fix::Vocabulary& vocabulary,
         std::function<void()> on_change)
    : self_(std::make_shared<Leg*>(this)), on_change_(std::move(on_change)), input_(vocabulary) {
    loop.connect(
        server.host, server.port,
        [self = self_](StreamLink& link) { return std::make_unique<End>(self, link); },
        [self = self_, name = host_and_port(server.host, server.port)](const std::string& cause) {
            if (Leg* own = *self) {
                own->failure_ = fmt::format("cannot connect to {}: {}", name, cause);
                own->on_end();
            }
        });
}

Leg::~Leg() {
    *self_ = nullptr;
    if (link_ != nullptr) {
        link_->finish();
    }
}

void Leg::write(std::string_view bytes) {
    if (link_ != nullptr) {
        link_->write(bytes);
    } else if (!has_ended_) {
        early_ += bytes;
    }
}

void Leg::end_output() {
    if (!std::exchange(has_output_ended_, true) && link_ != nullptr) {
        link_->end_output();
    }
}

void Leg::read_on() {
    if (link_ != nullptr && !has_ended_ && !std::exchange(is_reading_, true)) {
        link_->request_turn(Turn::with_new_bytes);
    }
}

void Leg::on_end() {
    if (!std::exchange(has_ended_, true)) {
        input_.end_input();
        on_change_();
    }
}

}  // namespace jxtp
