// One of a scenario's connections, in either protocol. All of it throws if the connection is lost.
#pragma once

#include <chrono>
#include <memory>
#include <optional>

#include "protocol/fix/vocabulary.hpp"
#include "server/app/settings.hpp"
#include "server/system/node.hpp"
#include "tools/library/client_socket.hpp"

namespace jxtp {

constexpr std::string_view usual_fix_target = "JXTP";

// A port of 0 is not known.
struct Target {
    ServerAddress jxtp;
    ServerAddress http;
    ServerAddress fix;
    std::string fix_target;  // if it is not empty, it beats the scenario's
    std::string api_token;
    std::string account;           // for a scenario that opens no connection; empty for no login
    TextByName secrets;            // by account; one that is not here has its name as its secret
    TextByName fix_passwords{};    // by CompID, where that is not the account's secret
    bool is_http_guessed = false;  // so it is called only where the scenario says so

    [[nodiscard]] std::string secret_of(std::string_view name, const Node* given) const {
        const auto known = secrets.find(name);
        const std::string usual(known != secrets.end() ? known->second : name);
        return given != nullptr ? given->text : usual;
    }
};

struct Heard {
    enum class Kind : std::uint8_t {
        answer,
        beat,    // or whatever else keeps a session going
        quote,   // of a subscription
        resent,  // FIX has recovered it
    };

    Node message;
    Kind kind = Kind::answer;
    std::optional<std::int64_t> time{};  // the exchange's
    bool is_overtaken_by_beat = false;
};

class Line {
public:
    using Deadline = std::chrono::steady_clock::time_point;

    virtual ~Line() = default;

    // Each takes its whole step. It may connect again after it has closed.
    virtual void connect(const Node& step) = 0;
    virtual void log_in(const Node& /*step*/) {}  // FIX does so as it connects
    virtual void send(const Node& step) = 0;
    virtual void close() = 0;

    // Answers what its session needs, while the scenario is busy elsewhere.
    virtual void keep_alive() {}

    // Nothing if the time runs out.
    virtual std::optional<Heard> receive(Deadline deadline) = 0;

    // The exchange's time when it connected, if it was told.
    [[nodiscard]] virtual std::optional<std::int64_t> time_at_start() const { return std::nullopt; }

    // A pattern, or the path of a field, spelt as the messages are.
    [[nodiscard]] virtual Node spelt(const Node& pattern) const { return copy_of(pattern); }
    [[nodiscard]] virtual std::string path_in(const Node& path) const { return path.text; }
    [[nodiscard]] virtual std::string_view type_key() const { return "type"; }
};

[[nodiscard]] std::unique_ptr<Line> new_jxtp_line(const Target& target);
[[nodiscard]] std::unique_ptr<Line> new_fix_line(const Target& target,
                                                 const fix::Vocabulary& vocabulary);

}  // namespace jxtp
