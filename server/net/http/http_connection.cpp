#include "server/net/http/http_connection.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/net/http/request_reader.hpp"

namespace jxtp {
namespace {

// Long, because some clients fail rather than reconnect when a kept connection has closed.
constexpr int max_idle_seconds = 3600;

}  // namespace

class HttpConnections::Client final : public Peer {
public:
    Client(HttpConnections& all, StreamLink& link)
        : all_(all), link_(link), reader_(all.max_body_bytes_) {
        link_.request_turn(Turn::with_new_bytes);
    }
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;
    ~Client() override { std::erase(all_.waiting_, this); }

    void on_input(std::string_view bytes) override {
        if (!unsent_.empty()) {
            send_piece();
            return;
        }
        if (response_.next_slice) {
            has_asked_for_turn_ = false;
            work_on_response();
            return;
        }
        if (is_waiting_) {
            return;  // with the answer to a request that took too long
        }
        seconds_ = reader_.has_begun() ? seconds_ : 0;
        reader_.feed(bytes);
        std::visit([this](auto outcome) { this->take(std::move(outcome)); }, reader_.next());
    }

    void on_end_of_input() override { link_.finish(); }

    void on_backlog_cleared() override {
        if (std::exchange(awaits_room_, false)) {
            link_.request_turn(Turn::at_once);
        }
    }

    void on_second() override {
        if (is_waiting_ || !unsent_.empty() || link_.backlog() > 0) {
            return;
        }
        const int max_request_seconds = all_.max_request_seconds_;
        if (++seconds_ > max_request_seconds && reader_.has_begun()) {
            take(problem(408, fmt::format("the request is incomplete after {} seconds",
                                          max_request_seconds)));
        } else if (seconds_ > max_idle_seconds) {
            link_.finish();
        }
    }

    void replace_response(HttpResponse response) {
        keeps_alive_ = keeps_alive_ && !response_.next_slice;  // a turn for it may be on its way
        response_ = std::move(response);
    }

    // Returns whether it has answered.
    bool answer() {
        // One slice a batch, since everybody's replies wait for a batch's end.
        if (response_.next_slice && !std::exchange(has_asked_for_turn_, true)) {
            link_.request_turn(Turn::at_once);
        }
        if (response_.next_slice || (response_.is_due && !response_.is_due()) ||
            (response_.websocket && link_.backlog() > 0)) {
            return false;
        }
        is_waiting_ = false;
        seconds_ = 0;
        HttpResponse response = std::exchange(response_, {});
        if (response.websocket) {
            link_.become_websocket(websocket_key_, response.websocket);
            return true;
        }
        unsent_ = serialized(std::move(response), keeps_alive_, has_body_);
        std::ranges::reverse(unsent_);
        send_piece();
        return true;
    }

private:
    void send_piece() {
        link_.write(unsent_.back());
        unsent_.pop_back();
        if (unsent_.empty() && !keeps_alive_) {
            link_.finish();
        } else if (!unsent_.empty() && link_.backlog() > 0) {
            awaits_room_ = true;  // or the link's buffer would grow in ever longer steps
        } else {
            const bool has_work = !unsent_.empty() || reader_.has_begun();
            link_.request_turn(has_work ? Turn::at_once : Turn::with_new_bytes);
        }
    }

    void take(RequestReader::NeedMore need) {
        if (need.awaits_go_ahead) {
            link_.write("HTTP/1.1 100 Continue\r\n\r\n");
        }
        link_.request_turn(Turn::with_new_bytes);
    }

    void work_on_response() {
        // Taken out, since it writes to the response that holds it.
        auto slice = std::exchange(response_.next_slice, nullptr);
        if (!slice(response_)) {
            response_.next_slice = std::move(slice);
        }
    }

    void take(HttpRequest request) {
        request.remote_address = link_.remote_address();
        all_.time_.keep_time();
        take(all_.handler_(request));
        keeps_alive_ = request.keeps_alive;
        has_body_ = request.method != "HEAD";
        websocket_key_ = request.header("Sec-WebSocket-Key").value_or("");
    }

    void take(HttpResponse response) {
        response_ = std::move(response);
        keeps_alive_ = false;
        has_body_ = is_waiting_ = true;
        all_.waiting_.push_back(this);
        if (response_.next_slice) {
            work_on_response();
        }
    }

    HttpConnections& all_;
    StreamLink& link_;
    RequestReader reader_;
    HttpResponse response_;
    std::vector<std::string> unsent_;  // pieces of the last response, the next one last
    std::string websocket_key_;
    bool is_waiting_ = false;
    bool awaits_room_ = false;         // for the next piece
    bool has_asked_for_turn_ = false;  // for the next slice
    bool keeps_alive_ = true;
    bool has_body_ = true;
    int seconds_ = 0;  // since the request began, or since the last answer
};

std::unique_ptr<Peer> HttpConnections::accept(StreamLink& link) {
    return std::make_unique<Client>(*this, link);
}

void HttpConnections::on_commit() {
    std::erase_if(waiting_, [](Client* client) { return client->answer(); });
}

void HttpConnections::on_storage_failure(const Refusal& failure) {
    for (Client* client : waiting_) {
        client->replace_response(problem(503, failure.reason));
    }
}

}  // namespace jxtp
