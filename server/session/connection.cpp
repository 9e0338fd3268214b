#include "server/session/connection.hpp"

#include <fmt/core.h>

#include "server/system/log.hpp"

namespace jxtp {
namespace {

constexpr std::size_t behind_bytes = std::size_t{256} * 1024;

// A manual clock makes hours of quotes at once, and they must be the same however they are read.
constexpr std::size_t manual_behind_bytes = std::size_t{256} << 20U;

}  // namespace

Connection::Connection(Switchboard& board, Link& link, Protocol protocol)
    : board_(board),
      link_(link),
      turns_(link, board.time.machine()),
      wire_(link, board.time.machine()),
      screen_(board.rules, wire_),
      record_(board, {board.sessions.add(*this), protocol, link.has_frames(), link.remote_address(),
                      board.time.real_now()}) {
    board_.sessions.tell(*this, SessionChange::connected);
    await_commit();
}

Connection::~Connection() {
    record_.transcribe_close("client");
    board_.lockstep.leave(*this);
    board_.sessions.remove(*this);
}

void Connection::serve() {
    await_commit();
    turns_.begin();
    for (bool goes_on = true; goes_on && !is_closing_;
         goes_on = turns_.may_go_on(wire_.staged().size())) {
        board_.time.keep_time();
        if (is_closing_) {  // by a rule, on news of what has just come due
            break;
        }
        if (board_.lockstep.holds(*this, seat_) && !turns_.is_answering()) {
            turns_.park();
            return;
        }
        turns_.step([this] { return serve_one(); });
        end_request();
    }
    turns_.end(wire_.staged().size());
}

void Connection::end_request() {
    record_.forget_text();
    if (!turns_.is_answering()) {
        record_.set_request({});
        screen_.set_request_rule(nullptr);
    }
}

void Connection::complete_answer() {
    for (bool goes_on = turns_.is_answering(); goes_on && !is_closing_;) {
        goes_on = turns_.do_slice();
        end_request();
    }
}

void Connection::note_login(AccountId account) {
    account_name_ = board_.roster.name_of(account);
    record_.set_account(account);
    board_.sessions.tell(*this, SessionChange::logged_in);
}

void Connection::ask_if_done(std::int64_t step) {
    end_overtaking();
    wire_.stop_reordering();
    record_.transcribe_overtaken();
    send_step(step);
}

void Connection::resume() {
    turns_.resume();
    await_commit();
}

Verdict Connection::admit(const Subject& subject) {
    if (subject.type == MessageType::request || subject.type == MessageType::cancel) {
        note_inquiry();
    }
    const Verdict verdict =
        screen_.admit(subject, account_name_, info().protocol, {record_.request_text()});
    if (const Rule* rule = screen_.request_rule().get()) {
        record_.note_rule(*rule);
        if (rule->then.delivery.ends_connection) {
            cut_off(true);
        }
    }
    return verdict;
}

Spoiling Connection::spoiling_by(const Rule* fault) {
    if (fault == nullptr) {
        return {};
    }
    Spoiling spoiling = fault->then.spoiling;
    spoiling.pick = draw(*fault);
    return spoiling;
}

void Connection::end_message(std::size_t start, std::string_view text, bool is_plain_beat,
                             bool is_reply, const RulePointer& fault) {
    await_commit();
    Message* message = nullptr;
    text.remove_suffix(text.ends_with('\n') ? 1 : 0);
    if (!is_plain_beat) {  // those would crowd everything else out of the record
        message = &record_.add_output(text, fault.get());
        board_.lockstep.note_told(*this, seat_);
    }
    const std::optional<std::chrono::milliseconds> delay = board_.recorder.is_on()
                                                               ? finish_recorded(start, text, fault)
                                                               : wire_.finish_message(start, fault);
    if (is_reply && message != nullptr) {
        record_.note_reply(*message, delay,
                           fault != nullptr && fault->then.spoiling.is_unreadable());
    }
    if (fault != nullptr && fault->then.delivery.ends_connection) {
        cut_off(true);
    }
}

// The text may lie in the wire, which a fault changes.
std::optional<std::chrono::milliseconds> Connection::finish_recorded(std::size_t start,
                                                                     std::string_view text,
                                                                     const RulePointer& fault) {
    const std::string own(text);
    const std::string bytes = fault ? wire_.staged().substr(start) : "";
    const std::optional<std::chrono::milliseconds> delay = wire_.finish_message(start, fault);
    record_.transcribe(own, bytes, fault.get(), delay);
    return delay;
}

bool Connection::begin_overtaking(const RulePointer& fault, bool is_reply) {
    const auto patience = fault != nullptr ? fault->then.overtaken_within : std::nullopt;
    if (!patience || overtaking_ || is_closing_) {
        return false;
    }
    overtaking_.emplace(fault, board_.time.machine().steady_time() + *patience);
    board_.lockstep.note_told(*this, seat_);
    if (is_reply) {
        record_.skip_reply(*patience);
    }
    return true;
}

void Connection::end_overtaking() {
    if (const auto overtaking = std::exchange(overtaking_, std::nullopt)) {
        send_overtaken(overtaking->first.lock());
    }
}

void Connection::note_inquiry() {
    if (UnansweredOrders& orders = board_.findings.unanswered();
        !orders.empty() && info().account) {
        orders.forget(info().account);
    }
}

void Connection::check_overtaking() {
    if (overtaking_ && (overtaking_->first.expired() ||
                        board_.time.machine().steady_time() >= overtaking_->second)) {
        end_overtaking();
    }
}

bool Connection::is_behind() const {
    const std::size_t room = board_.settings.links.max_backlog_bytes / 2;
    return wire_.size() + link_.backlog() >
           (board_.time.is_manual() ? std::min(manual_behind_bytes, room) : behind_bytes);
}

// A burst is nobody's mistake, so a backlog counts only once it has lasted a second.
void Connection::check_reading() {
    check_overtaking();
    const bool is_long = link_.backlog() > behind_bytes;
    if (std::exchange(had_long_backlog_, is_long) && is_long) {
        record_.report_habit(Mistake::slow_reader, "", [&] {
            return fmt::format(
                "the client reads too slowly: {} bytes wait for it, besides what the network "
                "holds. Quotes are left out while it is behind; read all the time",
                link_.backlog());
        });
    }
}

std::optional<std::string> Connection::check_writing(bool is_within_message) {
    const int limit = board_.settings.links.message_seconds;
    if (turns_.count_unfinished(is_within_message) <= limit || is_closing_) {
        return std::nullopt;
    }
    std::string reason =
        fmt::format("a message is incomplete after {} seconds (message_timeout)", limit);
    log(LogLevel::warning, fmt::format("closing {}: {}", info().address, reason));
    record_.report(Mistake::malformed, reason);
    return reason;
}

void Connection::await_commit() {
    if (!is_closed_ && !std::exchange(is_awaiting_commit_, true)) {
        board_.sessions.release_after_commit(*this);
    }
}

void Connection::close_soon() {
    begin_closing(false);
}

void Connection::follow_client_out() {
    if (!is_closing_) {
        record_.transcribe_close("client");
    }
    close_soon();
}

void Connection::begin_closing(bool is_by_rule) {
    if (!std::exchange(is_closing_, true)) {
        on_closing(is_by_rule);
        is_by_rule ? board_.lockstep.await_return(*this) : board_.lockstep.leave(*this);
    }
    await_commit();
}

void Connection::cut_off(bool is_by_rule) {
    if (const std::optional<AccountId> account = info().account) {
        board_.findings.note_lost_messages(*account);
    }
    is_mute_ = true;
    begin_closing(is_by_rule);
}

void Connection::drop() {
    wire_.abandon_queue();
    cut_off(false);
}

void Connection::release() {
    wire_.release();
    record_.note_latencies();
    const bool reads_on = after_release();
    if (is_closing_) {
        is_mute_ = true;
        wire_.stop_reordering();
        record_.transcribe_overtaken();
        record_.transcribe_close("server");
    }
    wire_.release();
    is_awaiting_commit_ = false;
    if (is_closing_) {
        finish_if_done();
    } else if (reads_on) {
        turns_.ask_for_next();
    }
}

void Connection::on_wake() {
    wire_.pump();
    if (is_closing_ && !is_awaiting_commit_) {
        finish_if_done();
    }
}

void Connection::finish_if_done() {
    if (!wire_.is_holding_back() && !std::exchange(is_closed_, true)) {
        board_.sessions.remove(*this);
        link_.finish();
    }
}

void Connection::retract() {
    wire_.retract();
    record_.forget_replies();
}

void Connection::abandon(const Refusal& /*failure*/) {
    retract();
    drop();
}

}  // namespace jxtp
