// The client and its exchange together: it keeps both going, and watches for what fails a case at
// any moment.
#pragma once

#include "tools/certify/trial/blotter.hpp"
#include "tools/certify/trial/case.hpp"
#include "tools/certify/trial/conduct.hpp"

namespace jxtp::certify {

// The trial's process has been told to end.
class Interruption : public std::exception {};

class Court {
public:
    // Starts both. Throws with the cause if either cannot start.
    Court(const Setup& given, const std::filesystem::path& folder, const Case& subject);

    // These serve both, and throw Failure or Interruption. Times in which we ourselves were not
    // given the processor do not count.
    bool await(Duration limit, const std::function<bool()>& is_done);
    void pause(Duration time);
    const Belief& ask();
    [[nodiscard]] Duration now() const { return std::chrono::floor<Duration>(served_); }

    // Takes in what has happened, and throws Failure if that fails the case.
    void review();

    // The client is told to stop, and is given a moment to.
    void adjourn();

    // If the session is why the client's requests or the exchange's reports get nowhere.
    [[nodiscard]] std::optional<Failure> session_failure() const;

    const Setup& setup;
    Story story;
    Blotter blotter{setup.account, story};
    Conduct conduct{story};
    Stage stage;
    Adapter adapter;

private:
    void serve(Duration wait);

    std::chrono::nanoseconds served_{};
    SteadyTime last_turn_ = this_machine().steady_time();
    bool has_more_output_ = false;
};

}  // namespace jxtp::certify
