#include "server/monitor/stream.hpp"

#include <fmt/core.h>

namespace jxtp {
namespace {

// A watcher that falls behind loses the traffic and the books first, and then everything.
constexpr std::size_t max_bytes_for_detail = std::size_t{1} << 20U;
constexpr std::size_t max_bytes = std::size_t{16} << 20U;

}  // namespace

class Stream::Watcher final : public Peer {
public:
    Watcher(Stream& stream, Link& link, const StreamFilter& filter)
        : stream_(stream), link_(link), filter_(filter) {
        stream_.watchers_.push_back(this);
        link_.request_turn(Turn::with_new_bytes);
    }
    Watcher(const Watcher&) = delete;
    Watcher& operator=(const Watcher&) = delete;
    ~Watcher() override { std::erase(stream_.watchers_, this); }

    // Reading is what answers pings and notices the close.
    void on_input(std::string_view /*bytes*/) override { link_.request_turn(Turn::with_new_bytes); }
    void on_end_of_input() override {}
    void on_second() override {}

    // Counts the event as skipped if it is wanted but there is no room.
    bool takes(Topic topic, std::optional<AccountId> account, std::optional<Severity> severity) {
        const bool is_about_one = account || topic == Topic::message || topic == Topic::finding ||
                                  topic == Topic::session;
        if (!filter_.topics.test(index_of(topic)) ||
            (severity && filter_.severity && severity != filter_.severity) ||
            (filter_.account && is_about_one && account != filter_.account)) {
            return false;
        }
        const bool is_detail =
            topic == Topic::message || topic == Topic::book || topic == Topic::tape;
        const bool has_room = waiting_bytes() < (is_detail ? max_bytes_for_detail : max_bytes);
        skipped_ += has_room ? 0 : 1;
        return has_room;
    }

    void add(std::string_view event) { pending_ += event; }

    void miss_messages(std::int64_t count) {
        skipped_ += filter_.topics.test(index_of(Topic::message)) ? count : 0;
    }

    void release() {
        if (skipped_ > 0 && link_.backlog() < max_bytes_for_detail) {
            pending_ += fmt::format(R"({{"event":"skipped","data":{{"count":{}}}}})"
                                    "\n",
                                    std::exchange(skipped_, 0));
        }
        link_.write(pending_);
        pending_.clear();
    }

    void close() { link_.finish(); }

private:
    [[nodiscard]] std::size_t waiting_bytes() const { return pending_.size() + link_.backlog(); }

    Stream& stream_;
    Link& link_;
    StreamFilter filter_;
    std::string pending_;
    std::int64_t skipped_ = 0;
};

Stream::Stream(Switchboard& board) : board_(board), viewer_(board) {
    board_.sessions.set_listener([this](const Connection& connection, SessionChange change) {
        constexpr std::array<std::string_view, 3> names{"connected", "logged_in", "closed"};
        publish(Topic::session, connection.info().account, [&](JsonWriter& json) {
            view_session(json, board_.roster, connection.info());
            json.key("change").string(names.at(index_of(change)));
        });
    });
}

std::unique_ptr<Peer> Stream::accept(Link& link, const StreamFilter& filter) {
    auto watcher = std::make_unique<Watcher>(*this, link, filter);
    std::string hello;
    JsonWriter json(hello);
    view_clock(json.begin_object().key("event").string("hello").key("data").begin_object(),
               board_.time, board_.time.shown_time());
    watcher->add(hello + "}}\n");
    return watcher;
}

void Stream::publish(Topic topic, std::optional<AccountId> account, const Write& write,
                     std::optional<Severity> severity) {
    event_.clear();
    for (Watcher* watcher : watchers_) {
        if (!watcher->takes(topic, account, severity)) {
            continue;
        }
        if (event_.empty()) {
            JsonWriter json(event_);
            json.begin_object().key("event").string(topic_names.at(index_of(topic)));
            write(json.key("data").begin_object());
            event_ += "}}\n";
        }
        watcher->add(event_);
    }
}

// Only after the connections have written is a reply's latency known.
void Stream::publish_records() {
    Traffic& traffic = board_.traffic;
    const std::int64_t first = std::max(last_message_ + 1, traffic.first_id());
    for (Watcher* watcher : watchers_) {
        watcher->miss_messages(traffic.overrun_since(last_message_ + 1));
    }
    for (std::int64_t id = first; id <= traffic.last_id(); ++id) {
        if (const Message* message = traffic.find(id)) {
            publish(Topic::message, message->account, [&](JsonWriter& json) {
                viewer_.view(json, *message, viewer_.gist_of(*message));
            });
        }
    }
    const std::deque<Finding>& findings = board_.findings.all();
    for (auto each = std::ranges::upper_bound(findings, last_finding_, {}, &Finding::id);
         each != findings.end(); ++each) {
        publish(
            Topic::finding, each->account,
            [&](JsonWriter& json) { view_finding(json, board_.roster, *each); }, each->severity);
    }
}

void Stream::on_commit() {
    if (!watchers_.empty()) {
        publish_records();
    }
    for (Watcher* watcher : watchers_) {
        watcher->release();
    }
    last_message_ = board_.traffic.last_id();
    last_finding_ = board_.findings.last_id();
}

void Stream::on_storage_failure(const Refusal& /*failure*/) {
    for (Watcher* watcher : std::exchange(watchers_, {})) {
        watcher->close();
    }
}

}  // namespace jxtp
