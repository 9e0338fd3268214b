#include "simulation/http_client.hpp"

namespace jxtp::simulation {

void HttpClient::call(std::string_view method, std::string_view path, std::string_view body,
                      Reader reader) {
    reader_ = std::move(reader);
    line_.send(
        fmt::format("{} /api/{} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                    "Content-Length: {}\r\n\r\n{}",
                    method, path, body.size(), body));
}

void HttpClient::listen() {
    line_.dial();
    input_ += line_.receive();
    const std::optional<Answer> answer = whole_answer();
    if (answer || !line_.is_up()) {
        input_.clear();
        if (const Reader reader = std::exchange(reader_, nullptr)) {
            reader(answer.value_or(Answer{}));
        }
    }
}

std::optional<HttpClient::Answer> HttpClient::whole_answer() const {
    constexpr std::string_view length_name = "Content-Length: ";
    const std::size_t head_size = input_.find("\r\n\r\n");
    if (head_size == std::string::npos) {
        return std::nullopt;
    }
    const std::string_view head(input_.data(), head_size);
    const std::string_view body = std::string_view(input_).substr(head_size + 4);
    if (const std::size_t at = head.find(length_name); at != std::string_view::npos) {
        const std::string_view rest = head.substr(at + length_name.size());
        if (std::ssize(body) < parse_integer(rest.substr(0, rest.find('\r')))) {
            return std::nullopt;
        }
    }
    const std::string_view status = head.substr(head.find(' ') + 1, 3);
    return Answer{static_cast<int>(parse_integer(status).value_or(0)), std::string(body)};
}

}  // namespace jxtp::simulation
