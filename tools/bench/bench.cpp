#include "tools/bench/bench.hpp"

#include <fmt/core.h>
#include <poll.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <deque>

#include "tools/bench/order_flow.hpp"
#include "tools/bench/private_server.hpp"
#include "tools/files.hpp"

namespace jxtp {
namespace {

using Clock = std::chrono::steady_clock;

// Ctrl-C ends a run early, with its figures so far and its temporary files removed.
volatile std::sig_atomic_t is_interrupted = 0;

struct Trader {
    explicit Trader(const ServerAddress& server) : client(server) {}

    Client client;
    std::deque<Clock::time_point> in_flight;  // replies come in the order of the requests
};

struct Tally {
    std::vector<Clock::duration> round_trips;
    Clock::duration elapsed{};
    std::size_t rejected = 0;
    std::string first_reason;
};

class Run {
public:
    Run(const BenchOptions& options, std::deque<Trader>& traders)
        : options_(options),
          traders_(traders),
          flow_(traders.front().client, options.instrument, options.seed) {
        tally_.round_trips.reserve(options.orders);
    }

    Tally measure() {
        std::vector<pollfd> sockets;
        const Clock::time_point start = Clock::now();
        for (Trader& trader : traders_) {
            sockets.push_back({trader.client.descriptor(), POLLIN, 0});
            fill_window(trader);
        }
        while (tally_.round_trips.size() < sent_) {
            const auto patience = std::chrono::milliseconds(Client::patience).count();
            if (poll(sockets.data(), sockets.size(), patience) == 0) {
                throw ConnectionError("the server has stopped answering");
            }
            for (std::size_t index = 0; index < sockets.size(); ++index) {
                if (sockets[index].revents != 0) {
                    traders_[index].client.receive({});
                    fill_window(traders_[index]);
                }
            }
        }
        tally_.elapsed = Clock::now() - start;
        return std::move(tally_);
    }

private:
    void fill_window(Trader& trader) {
        // A long flush reads replies too, so look again after each.
        while (true) {
            take_replies(trader);
            const std::size_t room =
                std::min(options_.window - trader.in_flight.size(), options_.orders - sent_);
            if (room == 0 || is_interrupted != 0) {
                return;
            }
            for (std::size_t count = 0; count < room; ++count) {
                flow_.queue_next(trader.client);
            }
            sent_ += room;
            trader.in_flight.insert(trader.in_flight.end(), room, Clock::now());
            trader.client.flush();
        }
    }

    void take_replies(Trader& trader) {
        const Clock::time_point arrived = Clock::now();
        while (const std::optional<Frame> frame = trader.client.next()) {
            const Json message = frame->json;
            if (!message.find("for") || trader.in_flight.empty()) {
                continue;
            }
            tally_.round_trips.push_back(arrived - trader.in_flight.front());
            trader.in_flight.pop_front();
            if (message["value"] != "ACCEPTED" && tally_.rejected++ == 0) {
                tally_.first_reason = message["reason"];
            }
        }
    }

    const BenchOptions& options_;
    std::deque<Trader>& traders_;
    OrderFlow flow_;
    Tally tally_;
    std::size_t sent_ = 0;
};

// Every connection of an account hears of all its orders, so here each has an account of its own.
std::string private_settings(const BenchOptions& options) {
    std::string toml =
        fmt::format("sync = '{}'\n[[instrument]]\nsymbol = 'BENCH'\ntick = '1'\n", options.sync);
    for (std::size_t index = 0; index < options.connections; ++index) {
        toml += fmt::format(
            "[[account]]\nname = 'bench{0}'\nsecret = 'bench{0}'\nlimits.open_orders = {1}\n",
            index, options.orders);
    }
    return toml;
}

Tally measure(const BenchOptions& options) {
    std::optional<PrivateServer> own;
    ServerAddress server = options.server;
    if (server.port == 0) {
        server = {.port = own.emplace(private_settings(options)).port()};
    }
    std::deque<Trader> traders;
    for (std::size_t index = 0; index < options.connections; ++index) {
        const std::string account = own ? fmt::format("bench{}", index) : options.account;
        const std::string secret = own ? account : options.secret.value_or(account);
        if (const auto problem = traders.emplace_back(server).client.log_in(account, secret)) {
            throw ConnectionError(*problem);
        }
    }
    return Run(options, traders).measure();
}

std::string report(const BenchOptions& options, Tally& tally) {
    std::ranges::sort(tally.round_trips);
    const std::size_t orders = tally.round_trips.size();
    const auto microseconds = [&](std::size_t per_mille) {
        const std::size_t rank = (orders * per_mille + 999) / 1000;
        return std::chrono::duration<double, std::micro>(tally.round_trips[rank - 1]).count();
    };
    const double seconds = std::chrono::duration<double>(tally.elapsed).count();
    constexpr std::string_view for_scripts =
        R"({{"orders":{},"rejected":{},"connections":{},"window":{},"seconds":{:.3f},)"
        R"("orders_per_second":{:.0f},"latency_us":{{"p50":{:.1f},"p90":{:.1f},"p99":{:.1f},)"
        R"("p99.9":{:.1f},"max":{:.1f}}}}})"
        "\n";
    constexpr std::string_view for_people =
        "orders        {} ({} rejected)\n"
        "connections   {}, each with {} in flight\n"
        "time          {:.3f} s\n"
        "rate          {:.0f} orders per second\n"
        "latency (us)  p50 {:.0f}   p90 {:.0f}   p99 {:.0f}   p99.9 {:.0f}   max {:.0f}\n";
    return fmt::format(fmt::runtime(options.json ? for_scripts : for_people), orders,
                       tally.rejected, options.connections, options.window, seconds,
                       static_cast<double>(orders) / seconds, microseconds(500), microseconds(900),
                       microseconds(990), microseconds(999), microseconds(1000));
}

}  // namespace

ExitStatus run_bench(const BenchOptions& options) {
    // A second Ctrl-C is obeyed at once.
    static_cast<void>(std::signal(SIGINT, [](int signal) {
        is_interrupted = 1;
        static_cast<void>(std::signal(signal, SIG_DFL));
    }));
    Tally tally = measure(options);
    if (!tally.round_trips.empty()) {
        print(report(options, tally));
    }
    if (tally.rejected > 0) {
        complain("the first rejection was: " + tally.first_reason);
    }
    return tally.rejected > 0 || is_interrupted != 0 ? ExitStatus::failure : ExitStatus::success;
}

}  // namespace jxtp
