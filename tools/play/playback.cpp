#include "tools/play/playback.hpp"

#include <fmt/core.h>

#include "server/system/machine.hpp"
#include "tools/common/files.hpp"

namespace jxtp {
namespace {

// Past these, the log waits for the client to read, and the client for the log to catch up.
constexpr std::size_t max_unsent_bytes = std::size_t{256} * 1024;
constexpr std::size_t max_heard_bytes = std::size_t{16} << 20U;

constexpr std::size_t max_told_differences = 50;

std::unique_ptr<LiveVenue> live_venue(LiveVenueParts parts) {
    return parts.session.protocol == Protocol::fix ? live_fix_venue(std::move(parts))
                                                   : live_jxtp_venue(std::move(parts));
}

}  // namespace

class Playback::Client final : public Peer {
public:
    Client(Playback& playback, Link& link) : playback_(playback), link_(link) {}
    Client(const Client&) = delete;
    Client& operator=(const Client&) = delete;
    ~Client() override {
        if (is_served()) {
            playback_.let_go();
        }
        std::erase(playback_.waiting_, &link_);
    }

    void on_input(std::string_view bytes) override {
        if (is_served()) {
            playback_.wants_input_ = true;
            playback_.venue_->receive(bytes, real_time());
        }
    }
    void on_end_of_input() override {
        playback_.has_input_ended_ = playback_.has_input_ended_ || is_served();
    }
    void on_second() override {
        if (is_served()) {
            playback_.venue_->tick(real_time());
        } else if (std::erase(playback_.waiting_, &link_) > 0) {
            playback_.settle_rivalry(link_);
        }
    }

private:
    [[nodiscard]] bool is_served() const { return playback_.link_ == &link_; }

    Playback& playback_;
    Link& link_;
};

Playback::Playback(const PlayOptions& options, const LogFile& file,
                   const fix::Vocabulary& vocabulary, Survey& survey)
    : name_(file.name()),
      session_(survey.sessions().at(survey.only_session())),
      cues_(file, vocabulary, survey, options.keeps_timing),
      venue_(live_venue({session_, vocabulary, options.ignored, options.keeps_times,
                         [this](std::string_view message) {
                             if (!outcome_) {
                                 heard_bytes_ += heard_.emplace_back(message).size();
                                 play_on();
                             }
                         }})) {}

std::unique_ptr<Peer> Playback::accept(Link& link) {
    waiting_.push_back(&link);
    return std::make_unique<Client>(*this, link);
}

void Playback::let_next_in() {
    if (link_ == nullptr && !waiting_.empty() && !outcome_) {
        link_ = waiting_.front();
        waiting_.pop_front();
        wants_input_ = true;
        has_input_ended_ = is_counted_ = false;
        venue_->connect(link_->has_frames(), real_time());
    }
}

// It has waited a second. One that has not logged on by then may be a probe of the port.
void Playback::settle_rivalry(Link& newcomer) {
    if (link_ != nullptr && venue_->is_ready()) {
        complain(fmt::format("{} is turned away, since a playback has one client",
                             newcomer.remote_address()));
        newcomer.finish();
        return;
    }
    waiting_.push_front(&newcomer);
    if (link_ != nullptr) {
        link_->finish();
        let_go();
    }
}

void Playback::let_go() {
    link_ = nullptr;
    venue_->disconnect();
}

std::string Playback::place_of(const Cue& cue) const {
    return fmt::format("{}, line {}", name_, cue.line);
}

void Playback::end(ExitStatus outcome, std::string_view reason) {
    outcome_ = outcome;
    venue_->hang_up(venue_->is_ready() ? reason : "", real_time());
}

bool Playback::hear(const Cue& request) {
    if (heard_.empty()) {
        return false;
    }
    const std::string live = std::move(heard_.front());
    heard_.pop_front();
    heard_bytes_ -= live.size();
    const std::vector<FieldDifference> differences = venue_->compare(request, live);
    if (differences.empty()) {
        ++requests_;
        anchor_ = request.time ? std::optional(std::pair(*request.time, real_time())) : anchor_;
        return true;
    }
    complain(fmt::format("{}: the client's {} differs from the log's {}", place_of(request),
                         venue_->name_of(live), venue_->name_of(request.text)));
    for (const auto& [path, values] :
         std::span(differences).first(std::min(differences.size(), max_told_differences))) {
        remark(
            fmt::format("    {}: {} in the log, {} from the client\n", path, values[0], values[1]));
    }
    remark("--ignore names the fields that may differ.\n");
    end(ExitStatus::failure,
        fmt::format("{} differs from line {} of the log", differences.front().path, request.line));
    return false;
}

bool Playback::is_due(const Cue& cue) {
    if (!cue.time) {
        return true;
    }
    const Timestamp now = real_time();
    const auto [logged, live] = anchor_.value_or(std::pair(*cue.time, now));
    anchor_ = {logged, live};
    const Timestamp due =
        live + std::min<Timestamp::duration>(*cue.time - logged, end_of_time - live);
    wake_ = due > now ? std::optional(due) : std::nullopt;
    return due <= now;
}

// Returns whether the next may follow.
bool Playback::play(const Cue& cue) {
    if (cue.kind == Cue::Kind::request) {
        return hear(cue);
    }
    if (cue.kind == Cue::Kind::hang_up && is_counted_ && !venue_->is_ready()) {
        return true;  // the client has gone first
    }
    if (link_ == nullptr || !venue_->is_ready() ||
        link_->backlog() + venue_->output().size() > max_unsent_bytes || !is_due(cue)) {
        return false;
    }
    if (cue.kind == Cue::Kind::hang_up) {
        venue_->hang_up(cue.text, real_time());
    } else {
        ++answers_;
        venue_->answer(cue, real_time());
    }
    return true;
}

void Playback::play_on() {
    if (venue_->is_ready() && !std::exchange(is_counted_, true)) {
        ++logons_;
    }
    const Cue* cue = nullptr;
    while (!outcome_ && (cue = cues_.current()) != nullptr && play(*cue)) {
        cues_.advance();
    }
    if (!outcome_ && cue == nullptr && logons_ > 0) {
        const bool may_be_cut_short = session_.protocol == Protocol::fix && !session_.has_ended;
        print(fmt::format("Played {} to its end{}: {} messages from the client, and {} to it.\n",
                          name_, may_be_cut_short ? ", where it stops in mid-session" : "",
                          requests_, answers_));
        outcome_ = ExitStatus::success;
        // Where the log's client has left by itself, this one may want to as well.
        goodbye_ = real_time() + std::chrono::seconds(session_.has_ended ? 1 : 0);
    }
}

// The client may connect as often as the log's did.
void Playback::check_presence() {
    const Cue* cue = outcome_ ? nullptr : cues_.current();
    const bool is_awaited =
        cue == nullptr || cue->kind == Cue::Kind::request || !venue_->is_ready();
    if (link_ != nullptr && (venue_->is_over() || (has_input_ended_ && is_awaited))) {
        link_->finish();
        let_go();
    }
    if (cue != nullptr && link_ == nullptr &&
        logons_ >= std::max<std::int64_t>(session_.logons, 1)) {
        complain(fmt::format(
            "{}: the client has left before {}", place_of(*cue),
            cue->kind == Cue::Kind::hang_up
                ? "the venue does"
                : fmt::format("{} {}", cue->kind == Cue::Kind::request ? "sending" : "being sent",
                              venue_->name_of(cue->text))));
        outcome_ = ExitStatus::failure;
    }
}

std::optional<Timestamp> Playback::work() {
    wake_.reset();
    let_next_in();
    play_on();
    if (goodbye_ && *goodbye_ <= real_time()) {
        goodbye_.reset();
        end(ExitStatus::success, "the log has ended");
    }
    wake_ = goodbye_ ? goodbye_ : wake_;
    if (link_ != nullptr) {
        const bool is_full = link_->backlog() + venue_->output().size() > max_unsent_bytes;
        link_->write(venue_->output());
        venue_->output().clear();
        wake_ = is_full && link_->backlog() == 0 ? real_time() : wake_;
        if (heard_bytes_ < max_heard_bytes && std::exchange(wants_input_, false)) {
            link_->request_turn(Turn::with_new_bytes);
        }
    }
    check_presence();
    return link_ == nullptr && !waiting_.empty() ? real_time() : wake_;
}

ExitStatus Playback::outcome() {
    if (const Cue* cue = outcome_ ? nullptr : cues_.current()) {
        complain(fmt::format("{}: stopped before the log's end", place_of(*cue)));
    }
    return outcome_.value_or(ExitStatus::failure);
}

}  // namespace jxtp
