// Plays a script of three clients against a real exchange, on fake links and a clock set by hand.
//
// A line is a client's digit, a verb and its text. Unless the verb is a capital, a commit follows.
//   c  connects anew; w in the text makes it a WebSocket    e  ends its input
//   r  sends the text as it is                              d  drops the connection
//   t  lets so many milliseconds pass                       s  stops reading, or starts again
// The protocol's Client has the other verbs, which keep the envelope right for the fuzzer.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <utility>

#include "fuzz/checks.hpp"
#include "server/app/exchange.hpp"
#include "server/net/link.hpp"
#include "support/fake_machine.hpp"

namespace jxtp::fuzz {

constexpr std::array<Text, 3> account_names{"alice", "bob", "carol"};
constexpr Text account_secret = "secret";

// X has only the clients' orders, and Y a house. The day ends 100 seconds after the start.
inline Settings stage_settings() {
    using namespace std::chrono_literals;
    Settings settings;
    settings.store.path = in_memory;
    settings.day_end = 22h + 15min;
    settings.traffic_size = 16;
    settings.instruments.push_back({{"X", {1, 2}, {1, 0}, "USD"}});
    settings.instruments.push_back(
        {{"Y", {1, 0}, {1, 1}, "USD"},
         WalkSettings{Price{100}, Price{20}, Price{2}, Quantity{50}, 2, 10s}});
    for (const Text name : account_names) {
        settings.accounts.push_back({{std::string(name)}, std::string(account_secret)});
    }
    Account& careful = settings.accounts.back().account;
    careful.self_trade_prevention = SelfTradePrevention::cancel_both;
    careful.limits = {.open_orders = 4, .risk = {.position = Decimal{100}}};
    return settings;
}

struct FakeLink final : Link {
    explicit FakeLink(bool with_frames) : is_websocket(with_frames) {}

    void write(std::string_view bytes) override { output += bytes; }
    [[nodiscard]] std::size_t backlog() const override { return is_slow ? 1'000'000 : 0; }
    void request_turn(Turn wanted) override { turn = wanted; }
    void wake_at(std::chrono::steady_clock::time_point /*time*/) override { wants_wake = true; }
    [[nodiscard]] bool has_frames() const override { return is_websocket; }
    void finish() override { is_finished = true; }
    [[nodiscard]] const std::string& remote_address() const override { return address; }

    bool is_websocket;
    std::string address = "127.0.0.1:1";
    std::string output;
    std::optional<Turn> turn;
    bool is_slow = false;
    bool wants_wake = false;
    bool is_finished = false;
    std::unique_ptr<Peer> peer;  // last, since it uses the rest
};

// A Client has connect(exchange, link, text), which returns the peer; write(verb, text, now), which
// returns the bytes to send; and read(output), which checks all that has come since the last call.
// Where the protocol answers every request, it also has check_answered().
template <typename Client>
class Stage {
public:
    explicit Stage(Settings settings) : exchange_(std::move(settings), machine_) {
        set_log_level(LogLevel::error);
        exchange_.open();
    }

    void play(Text script) {
        while (!script.empty()) {
            const Text line = take_until(script, '\n');
            if (line.size() < 2) {
                continue;
            }
            const char verb = lower_case(line.substr(1, 1))[0];
            act(seats_.at(static_cast<unsigned char>(line[0]) % seats_.size()), verb,
                line.substr(line.substr(2).starts_with(' ') ? 3 : 2));
            if (verb == line[1]) {
                settle();
            }
        }
        settle();
        require(exchange_.close(), "the database takes all that happened", "");
    }

private:
    struct Seat {
        Client client;
        std::unique_ptr<FakeLink> link{};
    };

    void act(Seat& seat, char verb, Text text) {
        if (verb == 't') {
            pass_time(std::clamp<std::int64_t>(parse_integer(text).value_or(1000), 0, 200'000));
            return;
        }
        if (verb == 'd') {
            seat.link.reset();
            return;
        }
        if (seat.link && seat.link->turn != Turn::with_new_bytes) {
            settle();
        }
        if (verb == 'c' || !seat.link) {
            connect(seat, verb == 'c' ? text : "");
        }
        if (verb == 's') {
            if (std::exchange(seat.link->is_slow, !seat.link->is_slow)) {
                seat.link->peer->on_backlog_cleared();
            }
        } else if (verb == 'e') {
            seat.link->turn.reset();
            seat.link->peer->on_end_of_input();
        } else if (verb != 'c') {
            give(*seat.link, seat.client.write(verb, text, now_));
        }
    }

    void connect(Seat& seat, Text text) {
        seat.link = std::make_unique<FakeLink>(text.find('w') != Text::npos);
        seat.link->peer = seat.client.connect(exchange_, *seat.link, text);
        settle();
        require(seat.link && seat.link->turn, "a new connection is read", text);
    }

    static void give(FakeLink& link, Text bytes) {
        link.turn.reset();
        link.peer->on_input(bytes);
        require(link.output.empty(), "nothing is written before the commit", link.output);
    }

    void pass_time(std::int64_t milliseconds) {
        now_ += std::chrono::milliseconds(milliseconds);
        for (Seat& seat : seats_) {
            if (seat.link && std::exchange(seat.link->wants_wake, false)) {
                seat.link->peer->on_wake();
            }
            if (seat.link && milliseconds >= 1000) {
                seat.link->peer->on_second();
            }
        }
    }

    // Runs batches until nothing is left to do. How many it takes depends on the machine's speed.
    void settle() {
        for (bool is_busy = true; is_busy;) {
            exchange_.finish_batch();
            is_busy = false;
            for (Seat& seat : seats_) {
                is_busy = (seat.link && serve(seat)) || is_busy;
            }
            is_busy = is_busy || exchange_.next_wake() == now_;
        }
        for (Seat& seat : seats_) {
            if (seat.link) {
                require(seat.link->turn.has_value(), "an open connection is read", "");
                if constexpr (requires { seat.client.check_answered(); }) {
                    seat.client.check_answered();
                }
            }
        }
    }

    // Returns whether another batch must follow.
    static bool serve(Seat& seat) {
        seat.client.read(std::exchange(seat.link->output, {}));
        if (seat.link->is_finished) {
            seat.link.reset();
            return true;
        }
        if (seat.link->turn == Turn::at_once) {
            give(*seat.link, {});
            return true;
        }
        return false;
    }

    Timestamp now_{std::chrono::seconds(1'700'000'000)};  // 22:13:20 UTC
    test::FakeMachine machine_{now_};
    Exchange exchange_;
    // The digits 0, 1 and 2 leave these remainders.
    std::array<Seat, 3> seats_{
        {{Client(account_names[0])}, {Client(account_names[1])}, {Client(account_names[2])}}};
};

}  // namespace jxtp::fuzz
