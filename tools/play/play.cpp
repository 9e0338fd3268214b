#include "tools/play/play.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "server/monitor/call.hpp"
#include "server/net/channel/address.hpp"
#include "server/net/event_loop.hpp"
#include "server/net/http/http_connection.hpp"
#include "tools/common/files.hpp"
#include "tools/decode/reading.hpp"
#include "tools/play/playback.hpp"

namespace jxtp {
namespace {

// A client at the port of the protocol that the log does not speak.
class WrongDoor final : public Peer {
public:
    WrongDoor(Link& link, Protocol spoken) {
        complain(fmt::format("{} is at the wrong port; the log speaks {}", link.remote_address(),
                             upper_case(protocol_names.at(index_of(spoken)))));
        link.finish();
    }

    void on_input(std::string_view /*bytes*/) override {}
    void on_end_of_input() override {}
    void on_second() override {}
};

class PlayServer {
public:
    PlayServer(const PlayOptions& options, Playback& playback)
        : options_(options),
          playback_(playback),
          protocol_name_(protocol_names.at(index_of(playback.session().protocol))),
          http_settings_{options.bind == "localhost" ? "127.0.0.1" : options.bind, "", {}},
          http_(http_settings_.max_http_bytes, LinkLimits().message_seconds, time_,
                [this](const HttpRequest& request) { return respond(request); }) {}
    PlayServer(const PlayServer&) = delete;
    PlayServer& operator=(const PlayServer&) = delete;
    ~PlayServer() { loop_.reset(); }  // its connections must go before what they use

    void listen() {
        const LoggedSession& session = playback_.session();
        std::uint16_t own = 0;
        for (const Protocol protocol : {Protocol::jxtp, Protocol::fix}) {
            const std::size_t index = index_of(protocol);
            const bool is_spoken = protocol == session.protocol;
            const std::uint16_t port = open(
                protocol_names.at(index),
                is_spoken ? options_.ports.at(index).value_or(options_.usual_ports.at(index))
                          : options_.ports.at(index),
                [this, is_spoken](Link& link) {
                    return is_spoken
                               ? playback_.accept(link)
                               : std::make_unique<WrongDoor>(link, playback_.session().protocol);
                });
            own = is_spoken ? port : own;
        }
        open("http", options_.http_port, [this](StreamLink& link) { return http_.accept(link); });
        if (!options_.ready_file.empty()) {
            write_atomically(options_.ready_file,
                             fmt::format("{{{}\"pid\":{}}}\n", ready_, getpid()));
        }
        print(
            fmt::format("jxtp plays {} to {} over {} at {}. Ctrl-C stops it.\n",
                        session.venue.empty() ? "the venue" : in_quotes(valid_utf8(session.venue)),
                        in_quotes(session.name), upper_case(protocol_name_),
                        host_and_port(http_settings_.bind, own)));
    }

    void run() {
        for (std::optional<Timestamp> wake; !loop_->is_stopped() && !playback_.is_done();) {
            loop_->run_batch(wake);
            http_.on_commit();
            wake = playback_.work();
        }
        loop_->wind_down();
    }

private:
    std::uint16_t open(std::string_view name, std::optional<std::uint16_t> wanted,
                       StreamPeerFactory accept) {
        if (!is_ip_address(http_settings_.bind)) {
            throw SettingsError(fmt::format("--bind {} is not valid; it must be an IP address",
                                            in_quotes(options_.bind)));
        }
        if (!wanted && !options_.any_port) {
            return 0;
        }
        const std::uint16_t port = loop_->listen(
            http_settings_.bind, options_.any_port ? 0 : wanted.value_or(0), std::move(accept));
        ready_ += fmt::format(R"("{}":{},)", name, port);
        return port;
    }

    HttpResponse respond(const HttpRequest& request) {
        if (request.path == std::vector<std::string>{"api", "health"}) {
            return json_response(R"({"status":"ok"})");
        }
        if (request.path != std::vector<std::string>{protocol_name_}) {
            return problem(404, fmt::format("a playback has only /api/health and the WebSocket /{}",
                                            protocol_name_));
        }
        std::optional<HttpResponse> refusal = check_origin(request, http_settings_);
        refusal = refusal ? refusal : check_handshake(request);
        return refusal.value_or(
            HttpResponse{.websocket = [this](Link& link) { return playback_.accept(link); }});
    }

    std::unique_ptr<EventLoop> loop_ = std::make_unique<EventLoop>();
    const PlayOptions& options_;
    Playback& playback_;
    std::string protocol_name_;
    Timekeeper time_{this_machine()};
    HttpSettings http_settings_;
    HttpConnections http_;
    std::string ready_;  // the members of the ready file
};

}  // namespace

ExitStatus run_play(const PlayOptions& options) {
    const fix::Vocabulary vocabulary = read_vocabulary(options.dictionaries);
    const LogFile file(options.file);
    Survey survey(file, vocabulary, options.choice);
    Playback playback(options, file, vocabulary, survey);
    for (const std::string& warning : survey.warnings()) {
        complain(warning);
    }
    {
        PlayServer server(options, playback);
        server.listen();
        server.run();
    }
    std::error_code ignored;
    std::filesystem::remove(options.ready_file, ignored);
    return playback.outcome();
}

}  // namespace jxtp
