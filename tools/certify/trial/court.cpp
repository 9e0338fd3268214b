#include "tools/certify/trial/court.hpp"

#include <fmt/core.h>

namespace jxtp::certify {
namespace {

// The sockets wake us by themselves. The client's pipes are looked at this often.
constexpr Duration usual_turn{20};
constexpr Duration eager_turn{2};

constexpr Duration longest_counted_turn{250};
constexpr Duration stall{1000};
constexpr Duration least_patience{3000};
constexpr Duration time_to_stop{1000};

bool needs_database(const Case& subject) {
    return std::ranges::any_of(subject.steps, [](const Step& step) {
        return step.verb == Verb::exchange && step.action != "disconnect";
    });
}

TextByName variables_for(const Setup& setup, std::uint16_t port,
                         const std::filesystem::path& folder, const Case& subject) {
    std::filesystem::create_directory(folder / "client");
    return {{"JXTP_HOST", setup.exchange.bind},
            {"JXTP_PORT", std::to_string(port)},
            {"JXTP_PROTOCOL", std::string(protocol_names.at(index_of(setup.protocol)))},
            {"JXTP_FIX_VERSION", setup.fix_version},
            {"JXTP_ACCOUNT", setup.account},
            {"JXTP_SECRET", setup.secret},
            {"JXTP_HEARTBEAT", std::to_string(heartbeat_interval.count())},
            {"JXTP_CASE", subject.name},
            {"JXTP_FOLDER", folder / "client"}};
}

}  // namespace

Court::Court(const Setup& given, const std::filesystem::path& folder, const Case& subject)
    : setup(given),
      stage(setup, needs_database(subject) ? folder / "exchange.db" : "", blotter),
      adapter(setup.command, variables_for(setup, stage.port(), folder, subject)) {}

void Court::serve(Duration wait) {
    story.end_turn();
    if (!stage.serve(has_more_output_ ? Duration() : wait)) {
        throw Interruption();
    }
    const SteadyTime time = this_machine().steady_time();
    const std::chrono::nanoseconds turn = time - std::exchange(last_turn_, time);
    served_ += std::min<std::chrono::nanoseconds>(turn, longest_counted_turn);
    if (turn > stall) {
        conduct.note_stall();
    }
    has_more_output_ = adapter.pump();
    review();
    story.end_turn();
    if (const std::optional<Failure> end = adapter.end()) {
        throw Failure(*end);
    }
}

void Court::review() {
    story.catch_up(stage);
    if (stage.exchange() != nullptr) {
        conduct.review(stage.exchange()->board().findings);
    }
    if (const std::optional<Failure>& failure = blotter.failure()) {
        throw Failure(*failure);
    }
}

bool Court::await(Duration limit, const std::function<bool()>& is_done) {
    for (const Duration deadline = now() + limit; !is_done();) {
        if (now() >= deadline) {
            return false;
        }
        serve(std::min(adapter.is_asked() ? eager_turn : usual_turn, deadline - now()));
    }
    return true;
}

void Court::pause(Duration time) {
    await(time, [] { return false; });
}

const Belief& Court::ask() {
    const Duration patience = std::max(setup.settle, least_patience);
    adapter.ask();
    if (!await(patience, [&] { return !adapter.is_asked(); })) {
        throw adapter.silence(patience);
    }
    return adapter.belief();
}

void Court::adjourn() {
    adapter.end_input();
    const SteadyTime deadline = this_machine().steady_time() + time_to_stop;
    try {
        while (this_machine().steady_time() < deadline && stage.serve(eager_turn * 2) &&
               !adapter.end()) {
            adapter.pump();
        }
    } catch (const Failure&) {  // NOLINT(bugprone-empty-catch): the verdict stands
    }
}

std::optional<Failure> Court::session_failure() const {
    if (stage.client() != nullptr) {
        return conduct.unanswered_resend_request();
    }
    const bool is_connected =
        std::ranges::any_of(stage.exchange()->board().sessions.all(),
                            [](const auto& each) { return !each.second->is_closing(); });
    return Failure("not_reconnected",
                   fmt::format("the client {} within {}",
                               is_connected ? "reconnected, but did not log in again"
                                            : "lost its connection, and did not reconnect",
                               in_seconds(setup.settle)));
}

}  // namespace jxtp::certify
