#include "tools/proxy/proxy.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "server/monitor/http_port.hpp"
#include "server/net/channel/address.hpp"
#include "server/session/rules/read_rule.hpp"
#include "server/system/text_file.hpp"
#include "tools/common/files.hpp"
#include "tools/decode/reading.hpp"
#include "tools/proxy/mirror.hpp"
#include "tools/proxy/relay.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;
using Text = std::string_view;

constexpr auto mirror_tick = 250ms;

// "PORT", "HOST:PORT" or "[IPV6]:PORT". Without a host it is loopback.
ServerAddress read_address(Text flag, Text text, std::int64_t least_port) {
    const std::size_t colon = text.rfind(':');
    const std::int64_t port = parse_integer(text.substr(colon + 1)).value_or(-1);
    Text host = colon == Text::npos ? "" : text.substr(0, colon);
    const bool is_bracketed = host.starts_with('[') && host.ends_with(']');
    host = is_bracketed ? host.substr(1, host.size() - 2) : host;
    if (port < least_port || port > UINT16_MAX ||
        (!is_bracketed && host.find_first_of(":/ ") != Text::npos)) {
        throw SettingsError(
            fmt::format("{} {} is not valid; it must be HOST:PORT, or a port on this machine", flag,
                        in_quotes(text)));
    }
    return {host.empty() ? "127.0.0.1" : std::string(host), static_cast<std::uint16_t>(port)};
}

ServerAddress read_listen_address(Text text) {
    ServerAddress address = read_address("--listen", text, 0);
    address.host = address.host == "localhost" ? "127.0.0.1" : address.host;
    if (!is_ip_address(address.host)) {
        throw SettingsError(fmt::format("--listen {} is not valid; its host must be an IP address",
                                        in_quotes(text)));
    }
    return address;
}

void refuse_loop(const ServerAddress& own, const ServerAddress& other) {
    const bool is_here = other.host == own.host || other.host == "localhost" ||
                         (is_loopback(other.host) && (own.host == "0.0.0.0" || own.host == "::"));
    if (own.port == other.port && is_here) {
        throw SettingsError(fmt::format("{} is the proxy's own address; name the server's",
                                        host_and_port(other.host, other.port)));
    }
}

SessionSettings settings_for(const ProxyOptions& options) {
    SessionSettings settings;
    if (!options.rule_file.empty()) {
        constexpr std::array<Text, 1> keys{"rule"};
        const std::string text = read_users_file(options.rule_file);
        const Node file = parse_toml(text, options.rule_file);
        file.allow_only(keys);
        for (const Node& table : file.tables("rule")) {
            settings.rules.push_back(read_proxy_rule(table));
        }
    }
    for (const std::string& json : options.rules) {
        try {
            settings.rules.push_back(read_proxy_rule(parse_json(json)));
        } catch (const SettingsError& error) {
            throw SettingsError(fmt::format("--rule: {}", error.what()));
        }
    }
    return settings;
}

class Proxy {
public:
    explicit Proxy(const ProxyOptions& options)
        : vocabulary_(read_vocabulary(options.dictionaries)),
          settings_(settings_for(options)),
          board_(settings_, time_, seen_, options.seed),
          transcript_(options, vocabulary_),
          context_{options,
                   vocabulary_,
                   *loop_,
                   board_,
                   transcript_,
                   seen_,
                   read_address("--upstream", options.upstream, 1),
                   options.mirror.empty()
                       ? std::nullopt
                       : std::optional(read_address("--mirror", options.mirror, 1)),
                   {read_edits(options.sets, options.removals, vocabulary_),
                    read_edits(options.reply_sets, options.reply_removals, vocabulary_)}},
          api_(http_settings_, board_, seen_, seen_.routes()) {
        http_settings_.api_token = options.api_token;
        seen_.upstream_address = host_and_port(context_.upstream.host, context_.upstream.port);
    }
    Proxy(const Proxy&) = delete;
    Proxy& operator=(const Proxy&) = delete;
    ~Proxy() { loop_.reset(); }  // its connections must go before what they use

    void listen() {
        const ProxyOptions& options = context_.options;
        ServerAddress own = read_listen_address(options.listen);
        refuse_loop(own, context_.upstream);
        refuse_loop(own, context_.mirror.value_or(context_.upstream));
        own.port = loop_->listen(own.host, own.port,
                                 [this](Link& link) {
                                     time_.keep_time();
                                     return std::make_unique<Relay>(context_, link);
                                 },
                                 {.other_port = "--listen 0"});
        const std::string& bind = http_settings_.bind;
        const std::uint16_t http = loop_->listen(
            bind, options.http_port, [this](StreamLink& link) { return api_.accept(link); },
            {.other_port = "--http-port 0"});
        if (!options.ready_file.empty()) {
            write_atomically(options.ready_file, fmt::format(R"({{"proxy":{},"http":{},"pid":{}}})"
                                                             "\n",
                                                             own.port, http, getpid()));
        }
        remark(fmt::format(
            "jxtp passes {} on to {}{}. Ctrl-C stops it.\nIts monitor is at http://{}\n",
            host_and_port(own.host, own.port), printable(options.upstream),
            context_.mirror ? ", and compares with " + printable(options.mirror) : "",
            host_and_port(bind, http)));
    }

    void run() {
        Timestamp next_tick = real_time();
        while (!loop_->is_stopped()) {
            loop_->run_batch(context_.mirrors.empty() ? std::nullopt : std::optional(next_tick));
            if (real_time() >= next_tick) {
                std::erase_if(context_.mirrors,
                              [](const auto& mirror) { return mirror->tick(false); });
                next_tick = real_time() + mirror_tick;
            }
            time_.keep_time();
            board_.sessions.on_commit();
            for (BatchListener* listener : api_.listeners()) {
                listener->on_commit();
            }
            transcript_.flush();
        }
        loop_->wind_down();
        for (const std::shared_ptr<Mirror>& mirror : context_.mirrors) {
            mirror->tick(true);
        }
        transcript_.flush();
        if (context_.mirror) {
            remark(fmt::format("Differences: {}\n", context_.differences));
        }
    }

private:
    std::unique_ptr<EventLoop> loop_ = std::make_unique<EventLoop>();
    fix::Vocabulary vocabulary_;
    Timekeeper time_{this_machine()};
    Observations seen_;
    HttpSettings http_settings_;
    SessionSettings settings_;
    Switchboard board_;
    Transcript transcript_;
    ProxyContext context_;
    HttpPort api_;
};

}  // namespace

ExitStatus run_proxy(const ProxyOptions& options) {
    for (const std::string& entry : options.mirror_secrets) {
        if (entry.find('=') == Text::npos) {
            throw SettingsError("--mirror-secret is not valid; it must be ACCOUNT=SECRET");
        }
    }
    Proxy proxy(options);
    proxy.listen();
    proxy.run();
    std::error_code ignored;
    std::filesystem::remove(options.ready_file, ignored);
    return ExitStatus::success;
}

}  // namespace jxtp
