#include "tools/certify/trial/stage.hpp"

#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <ranges>
#include <thread>

#include "server/net/http/request_reader.hpp"

namespace jxtp::certify {
namespace {

// While it is bound, the system gives the port to nobody else, though we may listen on it.
std::uint16_t reserve_port(const Descriptor& socket) {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    const int yes = 1;
    if (bind(socket.get(), generic, size) != 0 || getsockname(socket.get(), generic, &size) != 0 ||
        setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) != 0) {
        throw std::system_error(errno, std::generic_category(), "cannot find a free port");
    }
    return ntohs(address.sin_port);
}

}  // namespace

Stage::Stage(const Setup& setup, const std::filesystem::path& database, Observer& observer)
    : setup_(setup),
      settings_(setup.exchange),
      observer_(observer),
      reservation_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)),
      port_(reserve_port(reservation_)),
      loop_(std::make_unique<EventLoop>(settings_.links)) {
    if (!database.empty()) {
        settings_.store.path = database;
    }
    start();
}

void Stage::start() {
    if (exchange_) {
        return;
    }
    exchange_ = std::make_unique<Exchange>(settings_, this_machine());
    exchange_->sequencer().add_observer(observer_);
    exchange_->open();
    loop_->listen(settings_.bind, port_, [this](Link& link) {
        return setup_.protocol == Protocol::fix ? exchange_->accept_fix(link, std::nullopt)
                                                : exchange_->accept_jxtp(link);
    });
}

void Stage::say_goodbye() {
    exchange_->say_goodbye();
    loop_->wind_down();
    has_said_goodbye_ = true;
}

void Stage::stop() {
    exchange_->finish_batch();
    loop_ = std::make_unique<EventLoop>(settings_.links);
    if (std::exchange(has_said_goodbye_, false)) {
        exchange_->close();
    }
    exchange_.reset();
}

bool Stage::serve(Duration wait) {
    Timestamp deadline = real_time() + wait;
    if (exchange_) {
        exchange_->finish_batch();
        deadline = std::min(deadline, exchange_->next_wake().value_or(deadline));
    }
    loop_->run_batch(deadline);
    if (exchange_) {
        exchange_->finish_batch();
    }
    return !loop_->is_stopped();
}

HttpResponse Stage::call(std::string_view route, std::string_view body) {
    if (!exchange_) {
        return problem(409, "the exchange is stopped");
    }
    const std::size_t space = route.find(' ');
    RequestReader reader(body.size() + 1);
    reader.feed(
        fmt::format("{} {} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                    "Content-Length: {}\r\n\r\n{}",
                    route.substr(0, space), trimmed(route.substr(space)), body.size(), body));
    const RequestReader::Outcome read = reader.next();
    const auto* request = std::get_if<HttpRequest>(&read);
    if (request == nullptr) {
        return problem(400, "the path is not valid; a space or a % in it must be escaped");
    }
    exchange_->sequencer().keep_time();
    HttpResponse response = exchange_->respond(*request);
    if (const auto slice = std::exchange(response.next_slice, nullptr)) {
        while (!slice(response)) {
            exchange_->finish_batch();
            std::this_thread::sleep_for(Duration(1));
        }
    }
    exchange_->sequencer().keep_time();
    return response;
}

Connection* Stage::client() const {
    if (exchange_) {
        for (const auto& [id, each] : std::views::reverse(exchange_->board().sessions.all())) {
            if (each->info().account && !each->is_closing()) {
                return each;
            }
        }
    }
    return nullptr;
}

bool Stage::is_calm() const {
    return exchange_->sequencer().desk().plans().empty() &&
           !exchange_->sequencer().venue().has_steps_to_come() &&
           std::ranges::none_of(exchange_->board().sessions.all(),
                                [](const auto& each) { return each.second->is_disturbed(); });
}

}  // namespace jxtp::certify
