// Calls the control API, one call at a time.
#pragma once

#include "simulation/actor.hpp"

namespace jxtp::simulation {

class HttpClient {
public:
    struct Answer {
        int status = 0;  // 0 if the connection ended first
        std::string body;

        [[nodiscard]] bool is_success() const { return status / 100 == 2; }
    };
    using Reader = std::function<void(const Answer&)>;

    HttpClient(Stage stage, std::string name) : line_(stage, std::move(name), Door::http) {}

    [[nodiscard]] bool is_ready() const { return line_.is_up() && !reader_; }
    [[nodiscard]] bool is_waiting() const { return reader_ != nullptr; }

    // It must be ready. The path is under /api/.
    void call(std::string_view method, std::string_view path, std::string_view body, Reader reader);

    void listen();

private:
    [[nodiscard]] std::optional<Answer> whole_answer() const;

    Line line_;
    std::string input_;
    Reader reader_;
};

}  // namespace jxtp::simulation
