#include "tools/proxy/mirror.hpp"

#include <fmt/core.h>

#include "protocol/auth/auth.hpp"

namespace jxtp {
namespace {

using std::chrono::steady_clock;

constexpr std::size_t max_backlog_bytes = std::size_t{16} << 20U;

std::string secret_of(std::string_view account, const std::vector<std::string>& secrets) {
    const std::string start = fmt::format("{}=", account);
    for (const std::string& entry : secrets) {
        if (entry.starts_with(start)) {
            return entry.substr(start.size());
        }
    }
    return std::string(account);
}

}  // namespace

Mirror::Mirror(ProxyContext& context, const ServerAddress& address, std::int64_t session)
    : context_(context),
      session_(session),
      comparison_(context.vocabulary, context.options.mirror_ignores,
                  [this](const std::string& difference) { report(difference); }),
      requests_(context.vocabulary),
      leg_(context.loop, address, context.vocabulary, [this] { on_change(); }) {}

void Mirror::send(std::string_view bytes) {
    if (has_given_up_) {
        return;
    }
    queued_ += bytes;
    pump(false);
    if (queued_.size() + leg_.backlog() > max_backlog_bytes) {
        give_up("the mirror has fallen 16 MiB behind");
    }
}

void Mirror::note_upstream_answer(const LogEntry& answer) {
    protocol_ = answer.protocol;
    if (!has_given_up_) {
        comparison_.add(Source::upstream, answer, steady_clock::now());
    }
    if (held_ != nullptr && answer.json) {
        const std::string_view request = (*answer.json)["for"];
        answered_.emplace(request);
        if ((*answer.json)["type"] == "ok") {
            granted_.emplace(request);
        }
        pump(false);
    }
}

void Mirror::end_output() {
    has_output_ended_ = true;
    pump(false);
}

// Each server has a challenge of its own, and ids of its own for orders.
std::optional<Edits> Mirror::translation_of(const LogEntry& request) {
    const std::optional<Json> json = request.json;
    if (json && equal_ignoring_case((*json)["type"], "auth")) {
        if (!granted_.contains((*json)["seq"])) {  // a wrong key must stay wrong
            return answered_.contains((*json)["seq"]) ? std::optional(Edits{}) : std::nullopt;
        }
        const std::string secret = secret_of((*json)["account"], context_.options.mirror_secrets);
        return challenge_
                   ? std::optional(Edits{{"key", json_string(auth_key(secret, *challenge_))}})
                   : std::nullopt;
    }
    constexpr std::string_view path = "/order/";
    const bool is_query = json && (*json)["what"].starts_with(path);
    std::string_view id = request.fields[fix::tag::order_id];
    if (json) {
        id = is_query ? (*json)["what"].substr(path.size()) : (*json)["order"];
    }
    const std::optional<std::string> own = comparison_.mirrored_id(id);
    if (!own || *own == id) {
        return own ? std::optional(Edits{}) : std::nullopt;
    }
    return is_query ? Edits{{"what", std::string(path) + *own}}
                    : Edits{{json ? "order" : "37", own}};
}

void Mirror::pump(bool has_waited) {
    for (;; has_waited = false) {
        if (held_ == nullptr) {
            requests_.feed(std::exchange(queued_, {}));
            held_ = requests_.next();
            held_since_ = steady_clock::now();
            if (held_ == nullptr) {
                answered_.clear();
                granted_.clear();
                break;
            }
            comparison_.note_request(held_->entry);
        }
        const std::optional<Edits> edits = translation_of(held_->entry);
        if (!edits && !has_waited) {
            return;
        }
        std::string bytes(held_->raw);
        if (edits && !edits->empty()) {
            bytes.clear();
            requests_.append(bytes, edited(held_->entry, *edits, context_.vocabulary));
        }
        leg_.write(bytes);
        held_ = nullptr;
    }
    if (has_output_ended_) {
        leg_.end_output();
    }
}

void Mirror::on_change() {
    while (const Piece* piece = leg_.input().next()) {
        const LogEntry& answer = piece->entry;
        if (answer.json && (*answer.json)["type"] == "hello") {
            challenge_ = parse_integer((*answer.json)["challenge"]);
        }
        if (!has_given_up_) {
            comparison_.add(Source::mirror, answer, steady_clock::now());
        }
    }
    if (!leg_.failure().empty()) {
        give_up(leg_.failure());
    }
    pump(false);
    leg_.read_on();
}

bool Mirror::tick(bool is_stopping) {
    const auto overdue =
        steady_clock::now() - std::chrono::seconds(context_.options.mirror_wait_seconds);
    if (has_given_up_) {
        return has_output_ended_;
    }
    pump(held_ != nullptr && held_since_ < overdue);
    comparison_.expire(is_stopping ? steady_clock::time_point::max() : overdue);
    return has_output_ended_ && held_ == nullptr && !comparison_.is_waiting() &&
           (leg_.has_ended() || held_since_ < overdue);
}

void Mirror::report(const std::string& difference) {
    ++context_.differences;
    context_.transcript.add_event(session_, "difference", difference);
    context_.board.findings.add({Mistake::mirror_difference, difference, session_, std::nullopt,
                                 protocol_, context_.board.time.now()});
}

void Mirror::give_up(const std::string& reason) {
    if (!std::exchange(has_given_up_, true)) {
        report(reason + ", so nothing more is compared on this connection");
        held_ = nullptr;
        queued_.clear();
    }
}

}  // namespace jxtp
