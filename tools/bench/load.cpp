#include "tools/bench/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

#include "matching/values/text.hpp"
#include "tools/bench/poller.hpp"
#include "tools/bench/private_market.hpp"
#include "tools/bench/subscriber.hpp"
#include "tools/bench/trader.hpp"
#include "tools/common/progress.hpp"
#include "tools/serve/private_server.hpp"

namespace jxtp {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto longest_wait = 200ms;  // so that the progress line moves
constexpr auto final_quote_patience = 10s;

class Run {
public:
    Run(const BenchOptions& options, OrderFlow& flow) : options_(options), flow_(flow) {
        began_.reserve(options.orders);
        tally_.round_trips.reserve(options.orders);
    }

    void add_trader(const Credentials& login) {
        Seat& seat = seats_.emplace_back();
        const auto on_report = [this, &seat](std::size_t order,
                                             std::optional<std::string_view> rejection) {
            count_report(seat, order, rejection);
        };
        seat.trader = options_.uses_fix() ? connect_fix_trader(options_, login, flow_, on_report)
                                          : connect_jxtp_trader(options_.server, login, on_report);
        poller_.watch(seat.trader->socket().descriptor(), seats_.size() - 1);
    }

    // After all the traders.
    void add_subscriber(const ServerAddress& server) {
        const int descriptor =
            subscribers_.emplace_back(server, flow_.symbol()).socket().descriptor();
        poller_.watch(descriptor, seats_.size() + subscribers_.size() - 1);
    }

    void trade() {
        Progress progress;
        start_ = last_report_ = Clock::now();
        for (Seat& seat : seats_) {
            refill(seat);
        }
        while (in_flight() > 0 || has_more()) {
            read(send_due());
            if (in_flight() == 0) {
                last_report_ = Clock::now();
            } else if (Clock::now() - last_report_ > ClientSocket::patience) {
                throw ConnectionError(
                    fmt::format("the server has left {} orders unanswered for {} seconds",
                                in_flight(), ClientSocket::patience.count()));
            }
            tally_.elapsed = Clock::now() - start_;
            if (progress.is_due()) {
                progress.show(fmt::format("{} of {} orders, {:.0f} a second",
                                          tally_.round_trips.size(), options_.orders,
                                          tally_.orders_per_second()));
            }
        }
    }

    void await_final_quote(const client::Message& quote) {
        const Clock::time_point deadline = Clock::now() + final_quote_patience;
        for (const Subscriber& subscriber : subscribers_) {
            while (!subscriber.shows(quote) && Clock::now() < deadline) {
                read(longest_wait);
            }
            tally_.with_final_quote += subscriber.shows(quote) ? 1U : 0U;
            tally_.quotes += subscriber.quotes();
        }
    }

    Tally take_tally() {
        std::ranges::sort(tally_.round_trips);
        return std::move(tally_);
    }

private:
    struct Seat {
        std::unique_ptr<Trader> trader;
        std::size_t in_flight = 0;
    };

    static constexpr Clock::time_point answered = Clock::time_point::min();

    [[nodiscard]] std::size_t in_flight() const {
        return began_.size() - tally_.round_trips.size();
    }
    [[nodiscard]] bool has_more() const {
        return began_.size() < options_.orders && !is_interrupted();
    }

    void queue(Seat& seat, Clock::time_point time) {
        seat.trader->queue(flow_.next());
        began_.push_back(time);
        ++seat.in_flight;
    }

    // A long flush reads reports too, which may free more of the window.
    void refill(Seat& seat) {
        const auto has_room = [&] {
            return options_.rate == 0 && seat.in_flight < options_.window && has_more();
        };
        do {
            for (const Clock::time_point now = Clock::now(); has_room();) {
                queue(seat, now);
            }
            is_flushing_ = true;
            seat.trader->flush();
            is_flushing_ = false;
        } while (has_room());
    }

    // At a fixed rate an order's time runs from when it was due, however long it waits for room, so
    // that a server that stalls cannot hide the stall. Returns how long there is until the next.
    Clock::duration send_due() {
        if (options_.rate == 0) {
            return longest_wait;
        }
        const auto next_due = [&] {
            return start_ + (Clock::duration(1s) * static_cast<std::int64_t>(began_.size()) /
                             static_cast<std::int64_t>(options_.rate));
        };
        const auto next_seat = [&]() -> Seat& { return seats_[began_.size() % seats_.size()]; };
        const auto can_send = [&] { return has_more() && next_seat().in_flight < options_.window; };
        const std::size_t first = began_.size();
        for (const Clock::time_point now = Clock::now(); can_send() && next_due() <= now;) {
            queue(next_seat(), next_due());
        }
        for (std::size_t each = first; each < std::min(began_.size(), first + seats_.size());
             ++each) {
            refill(seats_[each % seats_.size()]);
        }
        if (!has_more() && in_flight() == 0) {
            return {};
        }
        return can_send() ? std::min<Clock::duration>(next_due() - Clock::now(), longest_wait)
                          : longest_wait;
    }

    void read(Clock::duration timeout) {
        for (const epoll_event& event : poller_.wait(timeout)) {
            const std::size_t key = event.data.u64;
            if (key >= seats_.size()) {
                subscribers_[key - seats_.size()].socket().receive({});
                continue;
            }
            is_arrival_timed_ = false;
            seats_[key].trader->socket().receive({});
            refill(seats_[key]);
        }
    }

    void count_report(Seat& seat, std::size_t order, std::optional<std::string_view> rejection) {
        if (began_[order] == answered) {
            return;
        }
        // One reading of the clock serves all the reports that came in one piece.
        if (!std::exchange(is_arrival_timed_, true) || is_flushing_) {
            last_report_ = Clock::now();
        }
        tally_.round_trips.push_back(last_report_ - std::exchange(began_[order], answered));
        --seat.in_flight;
        if (rejection && tally_.rejected++ == 0) {
            tally_.first_reason = printable(*rejection);
        }
    }

    const BenchOptions& options_;
    OrderFlow& flow_;
    Tally tally_;
    std::vector<Clock::time_point> began_;  // of each order, until it is answered
    Clock::time_point start_;
    Clock::time_point last_report_;
    bool is_arrival_timed_ = false;
    bool is_flushing_ = false;
    Poller poller_;
    std::deque<Seat> seats_;
    std::deque<Subscriber> subscribers_;
};

}  // namespace

Tally measure(BenchOptions options) {
    std::optional<PrivateServer> own;
    std::optional<client::Client> observer;
    if (options.server.port == 0) {
        own.emplace(TextByName{{"log_level", "error"}}, plan_private_market(options));
        options.server = {.port = options.uses_fix() ? own->fix_port() : own->port()};
        observer = client::Inside::connect({.port = own->port()});
    } else if (!options.uses_fix()) {
        observer = client::Inside::connect(options.server);
    }
    OrderFlow flow(options, observer ? &*observer : nullptr);
    Run run(options, flow);
    for (std::size_t index = 0; index < options.connections; ++index) {
        const std::string& account = options.accounts[index % options.accounts.size()];
        run.add_trader({account, own ? account : options.secret});
    }
    for (std::size_t index = 0; own && index < options.subscribers; ++index) {
        run.add_subscriber({.port = own->port()});
    }
    run.trade();
    if (observer && options.subscribers > 0) {
        run.await_final_quote(
            observer->ask(client::Request("request").set("what", "/book/" + flow.symbol())));
    }
    return run.take_tally();
}

double Tally::orders_per_second() const {
    return static_cast<double>(round_trips.size()) / std::chrono::duration<double>(elapsed).count();
}

double Tally::microseconds(std::size_t per_mille) const {
    const std::size_t rank = (round_trips.size() * per_mille + 999) / 1000;
    return std::chrono::duration<double, std::micro>(round_trips[rank - 1]).count();
}

}  // namespace jxtp
