#include "server/app/options.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <limits>

#include "matching/values/calendar.hpp"
#include "matching/values/text.hpp"
#include "server/core/read_hours.hpp"
#include "server/net/channel/address.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

template <typename Number>
bool set_number(Number& target, Text text) {
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), target);
    return error == std::errc{} && stop == text.data() + text.size();
}

template <typename Enum>
bool set_enum(Enum& target, Text text, Names names) {
    const std::optional<Enum> value = enumerator_named<Enum>(text, names);
    target = value.value_or(target);
    return value.has_value();
}

bool set_toggle(bool& target, Text text) {
    constexpr std::array<Text, 8> off_and_on{"false", "true", "0", "1", "no", "yes", "off", "on"};
    const std::optional<std::size_t> place = enumerator_named<std::size_t>(text, off_and_on);
    target = place.value_or(0) % 2 == 1;
    return place.has_value();
}

bool set_path(std::string& target, Text text) {
    target = text;
    return !text.empty() && text.find('\0') == Text::npos;
}

bool set_origins(std::vector<std::string>& origins, Text text) {
    origins.clear();
    for (Text origin : split(text, ',')) {
        origin.remove_suffix(origin.ends_with('/') ? 1 : 0);
        const std::size_t scheme_end = origin.find("://");
        if (scheme_end == Text::npos || scheme_end + 3 == origin.size() ||
            origin.find_first_of("/*? ", scheme_end + 3) != Text::npos) {
            return false;
        }
        origins.emplace_back(origin);
    }
    return true;
}

bool set_token(std::string& token, Text text) {
    token = text;
    return !text.empty() &&
           std::ranges::all_of(text, [](char each) { return each > ' ' && each <= '~'; });
}

template <typename Number>
bool set_within(Number& target, Text text, std::type_identity_t<Number> least,
                std::type_identity_t<Number> most = std::numeric_limits<Number>::max()) {
    return set_number(target, text) && target >= least && target <= most;
}

bool set_ports(std::vector<Port>& ports, Text text) {
    const std::vector<Text> names = split(text, ',');
    return names == std::vector<Text>{"none"} || std::ranges::all_of(names, [&](Text name) {
               return set_enum(ports.emplace_back(), name, port_names);
           });
}

constexpr std::array<Text, 2> sync_names{"normal", "full"};
constexpr std::array<Text, 4> log_level_names{"debug", "info", "warning", "error"};

constexpr Text true_or_false = "true or false";
constexpr Text from_zero = "an integer from 0 up";
constexpr Text from_one = "an integer from 1 up";

// FIX's framing header tells itself from text by the zero that starts any length below 16 MiB.
constexpr std::size_t least_message_bytes = 256;
constexpr std::size_t most_message_bytes = 16'000'000;
constexpr Text message_bytes = "a number of bytes from 256 to 16000000";

constexpr std::size_t least_output_bytes = 1'048'576;
constexpr Text output_bytes = "a number of bytes from 1048576 up";

constexpr int most_seconds = 86'400;
constexpr Text seconds = "whole seconds from 1 to 86400";

constexpr std::array options{
    Option{"data", OptionKind::path, "FILE", "The database, or :memory: [jxtp.db]",
           "a file's path, or :memory:",
           [](Settings& settings, Text text) { return set_path(settings.store.path, text); }},
    Option{"sync", OptionKind::value, "normal|full",
           "What a commit survives: a crash, or a power cut too [normal]", "normal or full",
           [](Settings& settings, Text text) {
               return set_enum(settings.store.sync, text, sync_names);
           }},
    Option{"bind", OptionKind::value, "ADDRESS", "The address to listen on [127.0.0.1]",
           "an IP address such as 127.0.0.1, 0.0.0.0 or ::1",
           [](Settings& settings, Text text) {
               settings.bind = text == "localhost" ? "127.0.0.1" : text;
               return is_ip_address(settings.bind);
           }},
    Option{"insecure", OptionKind::toggle, "",
           "Allow logins and an API that need no secret beyond loopback", true_or_false,
           [](Settings& settings, Text text) { return set_toggle(settings.insecure, text); }},
    Option{"jxtp_port", OptionKind::value, "N", "The JXTP port; 0 picks a free one [7700]",
           "a port from 0 to 65535",
           [](Settings& settings, Text text) { return set_number(settings.jxtp_port, text); }},
    Option{"http_port", OptionKind::value, "N",
           "The port of the control API and of WebSockets [7780]", "a port from 0 to 65535",
           [](Settings& settings, Text text) { return set_number(settings.http_port, text); }},
    Option{"fix_port", OptionKind::value, "N", "The FIX port [9878, or those of --fix-config]",
           "a port from 0 to 65535",
           [](Settings& settings, Text text) {
               return set_number(settings.fix_port.emplace(), text);
           }},
    Option{"fix_config", OptionKind::path, "FILE",
           "A QuickFIX acceptor's settings; only its sessions log on", "a file's path",
           [](Settings& settings, Text text) { return set_path(settings.fix_config, text); }},
    Option{"dialect", OptionKind::value, "NAME",
           "How FIX sessions speak, unless their accounts say [none]",
           "the name of a dialect, such as standard",
           [](Settings& settings, Text text) { return set_path(settings.dialect, text); }},
    Option{"day_end", OptionKind::value, "HH:MM",
           "When Day orders end, in UTC on the exchange's clock [00:00]",
           "a time such as 21:00 or 21:00:00",
           [](Settings& settings, Text text) {
               const auto time = parse_clock_time(text);
               settings.day_end = time.value_or(settings.day_end);
               return time.has_value();
           }},
    Option{"api_token", OptionKind::value, "TOKEN",
           "The bearer token that the control API asks for [none]", "ASCII text without spaces",
           [](Settings& settings, Text text) { return set_token(settings.api_token, text); }},
    Option{
        "allowed_origins", OptionKind::list, "LIST",
        "Web origins, besides loopback's, that may call the HTTP port",
        "origins such as https://qa.example:8443, separated by commas",
        [](Settings& settings, Text text) { return set_origins(settings.allowed_origins, text); }},
    Option{"tls_cert", OptionKind::path, "FILE",
           "A certificate in PEM; the ports then speak TLS [none]", "a file's path",
           [](Settings& settings, Text text) { return set_path(settings.tls.certificate, text); }},
    Option{"tls_key", OptionKind::path, "FILE", "Its private key, in PEM", "a file's path",
           [](Settings& settings, Text text) { return set_path(settings.tls.key, text); }},
    Option{"tls_ports", OptionKind::list, "LIST", "Those that speak TLS [jxtp,http,fix]",
           "some of jxtp, http and fix, separated by commas, or none",
           [](Settings& settings, Text text) {
               return set_ports(settings.tls.ports.emplace(), text);
           }},
    Option{"any_port", OptionKind::toggle, "", "Listen on free ports, whatever else is set",
           true_or_false,
           [](Settings& settings, Text text) { return set_toggle(settings.any_port, text); }},
    Option{"ready_file", OptionKind::path, "FILE",
           "Write the ports and process id here, as JSON, once clients can connect",
           "a file's path",
           [](Settings& settings, Text text) { return set_path(settings.ready_file, text); }},
    Option{"record", OptionKind::path, "FILE",
           "Append the traffic and the control calls here, for decode and play", "a file's path",
           [](Settings& settings, Text text) { return set_path(settings.record, text); }},
    Option{"seed", OptionKind::value, "N", "The seed of the simulated market and the rules [1]",
           from_zero,
           [](Settings& settings, Text text) { return set_number(settings.seed, text); }},
    Option{"clock", OptionKind::value, "real|manual|lockstep",
           "The control API moves the last two, and lockstep waits for the clients [real]",
           "lockstep, real or manual",
           [](Settings& settings, Text text) {
               return set_enum(settings.clock.mode, text, clock_names);
           }},
    Option{"start_time", OptionKind::value, "ISO8601", "Where the exchange's clock starts [now]",
           "a time from 1970 to 2199, such as 2024-03-01T09:30:00Z",
           [](Settings& settings, Text text) {
               settings.clock.start = parse_iso8601(text);
               return settings.clock.start.has_value();
           }},
    Option{"speed", OptionKind::value, "X", "How many times faster the real clock runs [1]",
           "a number from 0.001 to 1000000",
           [](Settings& settings, Text text) {
               double& speed = settings.clock.speed;
               return set_number(speed, text) && speed >= 1e-3 && speed <= 1e6;
           }},
    Option{"any_instrument", OptionKind::toggle, "",
           "List an unknown symbol when a client first uses it", true_or_false,
           [](Settings& settings, Text text) { return set_toggle(settings.any_instrument, text); }},
    Option{"nano", OptionKind::toggle, "", "Add nano to the server's messages", true_or_false,
           [](Settings& settings, Text text) { return set_toggle(settings.session.nano, text); }},
    Option{"strict_seq", OptionKind::toggle, "", "Reject a gap in a client's seq", true_or_false,
           [](Settings& settings, Text text) {
               return set_toggle(settings.session.strict_seq, text);
           }},
    Option{"log_level", OptionKind::value, "LEVEL",
           "debug (shows connections), info, warning or error [info]",
           "debug, info, warning or error",
           [](Settings& settings, Text text) {
               return set_enum(settings.log_level, text, log_level_names);
           }},
};

constexpr std::array limits{
    Option{"max_jxtp_bytes", OptionKind::value, "N", "Of a JXTP message [65536]", message_bytes,
           [](Settings& settings, Text text) {
               return set_within(settings.session.max_bytes, text, least_message_bytes,
                                 most_message_bytes);
           }},
    Option{"max_fix_bytes", OptionKind::value, "N", "Of a FIX message [1048576]", message_bytes,
           [](Settings& settings, Text text) {
               return set_within(settings.max_fix_bytes, text, least_message_bytes,
                                 most_message_bytes);
           }},
    Option{"max_http_bytes", OptionKind::value, "N", "Of an HTTP request's body [1048576]",
           message_bytes,
           [](Settings& settings, Text text) {
               return set_within(settings.max_http_bytes, text, least_message_bytes,
                                 most_message_bytes);
           }},
    Option{"max_nesting", OptionKind::value, "N", "Levels of JSON [32]", "an integer from 4 to 256",
           [](Settings& settings, Text text) {
               return set_within(settings.session.max_depth, text, 4, 256);
           }},
    Option{"max_connections", OptionKind::value, "N", "On each port [20000]", from_one,
           [](Settings& settings, Text text) {
               return set_within(settings.links.max_connections, text, 1);
           }},
    Option{"message_timeout", OptionKind::value, "SECONDS",
           "To finish a message that has begun [30]", seconds,
           [](Settings& settings, Text text) {
               return set_within(settings.links.message_seconds, text, 1, most_seconds);
           }},
    Option{"logon_timeout", OptionKind::value, "SECONDS",
           "To finish a FIX logon or a TLS handshake [10]", seconds,
           [](Settings& settings, Text text) {
               return set_within(settings.links.logon_seconds, text, 1, most_seconds);
           }},
    Option{"stall_timeout", OptionKind::value, "SECONDS",
           "To read some of the output that waits [60]", seconds,
           [](Settings& settings, Text text) {
               return set_within(settings.links.stall_seconds, text, 1, most_seconds);
           }},
    Option{"lockstep_timeout", OptionKind::value, "SECONDS",
           "To answer a step of the lockstep clock [5]", seconds,
           [](Settings& settings, Text text) {
               return set_within(settings.lockstep_seconds, text, 1, most_seconds);
           }},
    Option{"max_failed_logins", OptionKind::value, "N", "From one address in a minute [100]",
           from_one,
           [](Settings& settings, Text text) {
               return set_within(settings.max_failed_logins, text, 1);
           }},
    Option{"max_output_bytes", OptionKind::value, "N", "Waiting for one connection [536870912]",
           output_bytes,
           [](Settings& settings, Text text) {
               return set_within(settings.links.max_backlog_bytes, text, least_output_bytes);
           }},
    Option{"max_total_output_bytes", OptionKind::value, "N", "Waiting for all of them [2147483648]",
           output_bytes,
           [](Settings& settings, Text text) {
               return set_within(settings.links.max_total_backlog_bytes, text, least_output_bytes);
           }},
    Option{
        "max_instruments", OptionKind::value, "N",
        "No more are listed once there are this many [1000]", from_zero,
        [](Settings& settings, Text text) { return set_number(settings.max_instruments, text); }},
    Option{"max_accounts", OptionKind::value, "N",
           "No more are added once there are this many [100000]", from_zero,
           [](Settings& settings, Text text) { return set_number(settings.max_accounts, text); }},
    Option{"max_rules", OptionKind::value, "N", "In force at once [10000]", from_zero,
           [](Settings& settings, Text text) { return set_number(settings.max_rules, text); }},
    Option{"max_snapshots", OptionKind::value, "N", "Kept at once [1000]", from_zero,
           [](Settings& settings, Text text) { return set_number(settings.max_snapshots, text); }},
    Option{"traffic_size", OptionKind::value, "N",
           "How many recent messages are kept for the API [10000]", "an integer from 0 to 10000000",
           [](Settings& settings, Text text) {
               return set_within(settings.traffic_size, text, 0, 10'000'000);
           }},
};

}  // namespace

std::span<const Option> server_options() {
    static const std::vector<Option> all = [] {
        std::vector<Option> joined(options.begin(), options.end());
        for (const Option& limit : limits) {
            joined.emplace_back(limit).is_limit = true;
        }
        return joined;
    }();
    return all;
}

std::string flag_name(std::string_view setting) {
    std::string name = "--" + std::string(setting);
    std::ranges::replace(name, '_', '-');
    return name;
}

std::string variable_name(std::string_view setting) {
    std::string name = "JXTP_";
    for (const char letter : setting) {
        name += static_cast<char>(std::toupper(letter));
    }
    return name;
}

}  // namespace jxtp
