#include "tools/client/recorder.hpp"

#include <fmt/core.h>

#include "matching/values/json/writer.hpp"
#include "protocol/jxtp/redaction.hpp"
#include "server/system/machine.hpp"

namespace jxtp {

using namespace std::chrono_literals;

Recorder::Recorder(std::string path, const std::string& account, bool is_exact)
    : path_(std::move(path)), file_(path_), is_exact_(is_exact) {
    write("# Recorded by jxtp client. It expects accounts that start as this one did.");
    if (!is_exact_) {
        write(R"({"server":{"clock":"real"}})");
    }
    write(account.empty()
              ? R"({"connect":"main"})"
              : fmt::format(R"({{"connect":"main","account":{}}})", json_string(account)));
}

void Recorder::note_login(const std::string& account) {
    write(fmt::format(R"({{"login":{}}})", json_string(account)));
}

void Recorder::note_sent(const Frame& message, std::int64_t seq) {
    const std::optional<std::string> masked = redacted(message.text, message.json);
    if (masked) {
        write(fmt::format(R"({{"send":{}}})", *masked));
        return;
    }
    write(fmt::format(R"({{"send":{}}})", to_json(steps_.sent(message.json, std::to_string(seq),
                                                              epoch_ms(real_time())))));
}

void Recorder::note_received(const Frame& message) {
    const Json json = message.json;
    const std::string_view type = json["type"];
    if (JxtpSteps::comes_by_itself(json)) {
        return;
    }
    auto [pattern, verb, rest] = steps_.received(json, std::string(json["for"]));
    if (json.find("code")) {
        remove_keys(pattern, {"reason"});  // it may quote a price or the time
    }
    if (!is_exact_) {
        remove_keys(pattern,
                    {"fills", "realized", "unrealized", "bids", "asks", "mark", "fee", "balances"});
        if (type != "status") {
            remove_keys(pattern, {"price", "value"});
        }
        if (type == "balance" || type == "margin_call" || type == "ledger") {
            remove_keys(pattern, {"cash", "reserved", "margin", "maintenance", "available",
                                  "equity", "fees", "amount", "reason"});
        }
    }
    if (const auto waited = std::chrono::steady_clock::now() - last_line_; waited > 2s) {
        rest += fmt::format(R"(,"within_ms":{})", (2 * waited) / 1ms);
    }
    write(fmt::format(R"({{"{}":{}{}}})", verb, to_json(pattern), rest));
}

void Recorder::write(const std::string& line) {
    if (!(file_ << line << '\n' << std::flush)) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + path_);
    }
    last_line_ = std::chrono::steady_clock::now();
}

}  // namespace jxtp
