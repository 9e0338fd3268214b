#include "server/session/connection.hpp"

#include <fmt/core.h>

#include "matching/values/hash.hpp"

namespace jxtp {
namespace {

using std::chrono::steady_clock;

// Small requests can be slow, or have long answers. Past either of these, the client's other
// requests wait for the next batch, so that everybody else is served meanwhile.
constexpr std::chrono::milliseconds turn_time{5};
constexpr std::size_t turn_output_bytes = std::size_t{1} << 20U;

constexpr std::size_t behind_bytes = std::size_t{256} * 1024;

// A manual clock makes hours of quotes at once, and they must be the same however they are read.
constexpr std::size_t manual_behind_bytes = std::size_t{256} << 20U;

constexpr std::size_t max_habits = 64;

void note_rule(Message* message, const Rule* rule) {
    if (message != nullptr && rule != nullptr) {
        message->rule = rule->id;
        message->action = rule->then.action;
    }
}

}  // namespace

Connection::Connection(Exchange& exchange, Link& link, Protocol protocol)
    : exchange_(exchange),
      link_(link),
      info_{exchange.sessions.add(*this), protocol, link.has_frames(), link.remote_address(),
            exchange.sequencer.real_now()},
      wire_(link) {
    exchange_.sessions.tell(*this, SessionChange::connected);
    await_commit();
}

Connection::~Connection() {
    cancel_tethered();
    exchange_.sessions.remove(*this);
}

void Connection::serve() {
    await_commit();
    const SteadyTime began = steady_clock::now();
    if (!has_unserved_input_) {
        input_arrived_ = began;
    }
    has_unserved_input_ = true;
    while (!is_closing_ && has_unserved_input_) {
        exchange_.sequencer.keep_time();
        if (next_slice_) {
            answer_slice();
        } else {
            has_unserved_input_ = serve_one();
            unfinished_seconds_ = has_unserved_input_ ? 0 : unfinished_seconds_;
            end_request();
        }
        if (wire_.staged().size() >= turn_output_bytes ||
            steady_clock::now() >= began + turn_time) {
            break;
        }
    }
    next_turn_ = has_unserved_input_ ? Turn::at_once : Turn::with_new_bytes;
    // A frame is one message, so waiting for each commit would give every batch just one.
    if (link_.has_frames() && !has_unserved_input_ && wire_.staged().size() < turn_output_bytes) {
        link_.request_turn(Turn::with_new_bytes);
        next_turn_.reset();
    }
}

void Connection::end_request() {
    request_text_ = {};
    if (!next_slice_) {
        request_ = 0;
        request_rule_.reset();
        is_unanswered_ = false;
    }
}

void Connection::answer_in_slices(std::function<bool()> slice) {
    if (!slice()) {
        next_slice_ = std::move(slice);
    }
}

void Connection::answer_slice() {
    if (next_slice_()) {
        next_slice_ = nullptr;
        end_request();
    }
}

void Connection::complete_answer() {
    while (next_slice_ && !is_closing_) {
        answer_slice();
    }
}

Message& Connection::record(std::string_view text, Direction direction) {
    ++info_.messages.at(index_of(direction));
    ++exchange_.tallies.messages.at(index_of(info_.protocol)).at(index_of(direction));
    Message& message = exchange_.traffic.add(text);
    message.session = info_.id;
    message.account = info_.account;
    message.protocol = info_.protocol;
    message.direction = direction;
    message.time = exchange_.sequencer.now();
    message.real_time = exchange_.sequencer.real_now();
    return message;
}

void Connection::note_request(std::string_view text) {
    request_ = record(text, Direction::in).id;
    resume_request(text);
}

void Connection::resume_request(std::string_view text) {
    request_text_ = text;
    is_unanswered_ = true;
}

Tether Connection::tether_order() {
    if (!cancels_on_disconnect_ || !info_.account) {
        return std::nullopt;
    }
    if (std::ranges::find(tethered_, *info_.account) == tethered_.end()) {
        tethered_.push_back(*info_.account);
    }
    if (is_closing_) {  // a rule has closed it, and lets this last order through
        cancel_tethered();
    }
    return info_.id;
}

void Connection::cancel_tethered() {
    for (const AccountId account : std::exchange(tethered_, {})) {
        exchange_.sequencer.defer({.account = account, .tether = info_.id});
    }
}

void Connection::note_login(AccountId account, bool cancels_on_disconnect) {
    cancels_on_disconnect_ = cancels_on_disconnect ||
                             exchange_.sequencer.directory().account(account).cancels_on_disconnect;
    info_.account = account;
    if (Message* request = exchange_.traffic.find(request_)) {
        request->account = account;
    }
    exchange_.sessions.tell(*this, SessionChange::logged_in);
}

RulePointer Connection::fire(const Subject& subject) {
    if (!exchange_.rules.has_rules_for(subject.type)) {
        return nullptr;
    }
    std::string_view account = subject.account;
    if (account.empty() && info_.account) {
        account = exchange_.venue().account(*info_.account).name;
    }
    RulePointer rule = exchange_.rules.fire(subject, account, info_.protocol);
    if (rule && rule->then.action == Action::silence) {
        wire_.begin_silence(rule);
    }
    return rule;
}

Verdict Connection::screen(const Subject& subject) {
    request_rule_ = fire(subject);
    names_open_order_ = subject.mode.has_value();
    if (!request_rule_) {
        return {};
    }
    note_rule(exchange_.traffic.find(request_), request_rule_.get());
    const Effect& effect = request_rule_->then;
    if (effect.action == Action::disconnect) {
        cut_off();
        return {.goes_ahead = !effect.is_before};
    }
    return {effect.action != Action::ignore,
            is_wire_fault(effect.action) && effect.action != Action::resend_request
                ? nullptr
                : request_rule_.get()};
}

// Returns the fault that the message suffers, if any.
RulePointer Connection::begin_message(const Subject* subject, bool is_reply) {
    RulePointer fault = wire_.silencer();
    if (!fault && is_reply && is_unanswered_ && request_rule_ &&
        is_wire_fault(request_rule_->then.action)) {
        fault = request_rule_;
    }
    if (!fault && subject != nullptr) {
        fault = fire(*subject);
    }
    if (fault && fault->then.action == Action::gap) {
        skip_sequence_numbers(fault->then.count);
    }
    return fault;
}

void Connection::end_message(std::size_t start, const Subject* subject, bool is_reply,
                             const RulePointer& fault) {
    await_commit();
    has_suffered_fault_ = has_suffered_fault_ || fault != nullptr;
    std::string& staged = wire_.staged();
    if (fault != nullptr && fault->then.action == Action::garble) {
        garble(std::span(staged).subspan(start), *fault);
    }
    // The server's own beats would crowd everything else out of the record.
    Message* message = nullptr;
    if (subject == nullptr || subject->type != MessageType::beat || fault != nullptr) {
        const std::string_view text = shown(std::string_view(staged).substr(start));
        message =
            &record(text.substr(0, text.size() - (text.ends_with('\n') ? 1 : 0)), Direction::out);
        note_rule(message, fault.get());
    }
    if (fault != nullptr && fault->then.action == Action::duplicate) {
        const std::string original = staged.substr(start);
        for (std::int64_t copy = 0; copy < fault->then.count; ++copy) {
            append_copy(staged, original);
        }
    }
    const std::optional<std::chrono::milliseconds> delay = wire_.finish_message(start, fault);
    if (is_reply && message != nullptr && std::exchange(is_unanswered_, false)) {
        message->request = request_;
        if (delay) {
            acknowledgements_.push_back({request_, message->id, input_arrived_ - *delay});
        }
    }
    if (fault != nullptr && fault->then.action == Action::disconnect) {
        cut_off();
    }
}

void Connection::note_latencies() {
    const SteadyTime now = acknowledgements_.empty() ? SteadyTime{} : steady_clock::now();
    for (const Acknowledgement& each : acknowledgements_) {
        const auto latency = std::chrono::ceil<std::chrono::microseconds>(now - each.asked);
        exchange_.tallies.add_latency(latency);
        for (const std::int64_t id : {each.request, each.reply}) {
            if (Message* message = exchange_.traffic.find(id)) {
                message->latency = latency;
            }
        }
    }
    acknowledgements_.clear();
}

std::int64_t Connection::add_finding(Mistake kind, std::string description, Severity severity) {
    return exchange_.findings.add({kind, std::move(description), info_.id, info_.account,
                                   info_.protocol, exchange_.sequencer.now(), request_,
                                   std::string(request_text_.substr(0, Traffic::max_text_bytes)),
                                   severity});
}

void Connection::report(Mistake kind, std::string description, Severity severity) {
    add_finding(kind, std::move(description), severity);
}

bool Connection::count_habit(Mistake kind, std::string_view topic) {
    const auto found = habits_.find(hash_bytes(index_of(kind), topic));
    return found != habits_.end() && exchange_.findings.repeat(found->second);
}

void Connection::remember_habit(Mistake kind, std::string_view topic, std::int64_t finding) {
    if (habits_.size() >= max_habits) {
        habits_.clear();
    }
    habits_[hash_bytes(index_of(kind), topic)] = finding;
}

void Connection::note_lost_id(std::string_view id) {
    if (info_.account && !id.empty()) {
        exchange_.findings.note_lost_id(*info_.account, id);
    }
}

void Connection::note_cancel(std::string_view order) {
    recent_cancels_.at(cancels_++ % recent_cancels_.size()) = hash_bytes(0, order);
}

// After a fault, the client may be right to ask again. After a reset, the id may be another
// order's.
bool Connection::has_cancelled(std::string_view order) const {
    if (has_suffered_fault_ || !info_.account ||
        std::ranges::count(recent_cancels_, hash_bytes(0, order)) == 0) {
        return false;
    }
    std::optional<CancelReason> reason;
    if (const Order* held = exchange_.venue().orders().find(*info_.account, order)) {
        reason = held->cancel_reason;
    } else {
        exchange_.sequencer.store().read_order(
            exchange_.venue().account(*info_.account), order,
            [&](const OrderReport& stored) { reason = stored.cancel_reason; });
    }
    return reason == CancelReason::requested;
}

Severity Connection::severity_of(const Refusal& refusal, std::string_view changed_order) const {
    // Asking after an order is how a client learns that it never arrived.
    const bool may_be_lost =
        refusal.code == Code::unknown_order &&
        (changed_order.empty() ||
         exchange_.findings.may_have_lost(info_.account.value_or(house_account), changed_order));
    const bool is_valid = refusal.nuance == Nuance::unsupported && info_.protocol == Protocol::fix;
    const bool is_late =
        (refusal.code == Code::already_finished && !has_cancelled(changed_order)) ||
        refusal.nuance == Nuance::overtaken;
    return may_be_lost || is_valid || is_late ? Severity::warning : Severity::error;
}

void Connection::note_refusal(const Refusal& refusal, std::string_view changed_order) {
    ++exchange_.tallies.refusals[refusal.code];
    const std::optional<Mistake> mistake = mistake_behind(refusal.code);
    const bool is_by_rule =
        request_rule_ && (request_rule_->then.action == Action::reject ||
                          (refusal.code == Code::already_finished && names_open_order_));
    if (mistake && !is_by_rule) {
        report(*mistake, refusal.reason, severity_of(refusal, changed_order));
    }
}

bool Connection::is_behind() const {
    const std::size_t room = exchange_.settings.links.max_backlog_bytes / 2;
    return wire_.size() + link_.backlog() > (exchange_.sequencer.clock().is_manual()
                                                 ? std::min(manual_behind_bytes, room)
                                                 : behind_bytes);
}

// A burst is nobody's mistake, so a backlog counts only once it has lasted a second.
void Connection::check_reading() {
    const bool is_long = link_.backlog() > behind_bytes;
    if (std::exchange(had_long_backlog_, is_long) && is_long) {
        report_habit(Mistake::slow_reader, "", [&] {
            return fmt::format(
                "the client reads too slowly: {} bytes wait for it, besides what the network "
                "holds. Quotes are left out while it is behind; read all the time",
                link_.backlog());
        });
    }
}

std::optional<std::string> Connection::check_writing(bool is_within_message) {
    // With a backlog, it may be the server that is not reading.
    const bool is_late = is_within_message && !has_unserved_input_ && link_.backlog() == 0;
    unfinished_seconds_ = is_late ? unfinished_seconds_ + 1 : 0;
    const int limit = exchange_.settings.links.message_seconds;
    if (unfinished_seconds_ <= limit || is_closing_) {
        return std::nullopt;
    }
    std::string reason =
        fmt::format("a message is incomplete after {} seconds (message_timeout)", limit);
    log(LogLevel::warning, fmt::format("closing {}: {}", info_.address, reason));
    report(Mistake::malformed, reason);
    return reason;
}

void Connection::await_commit() {
    if (!is_closed_ && !std::exchange(is_awaiting_commit_, true)) {
        exchange_.sessions.release_after_commit(*this);
    }
}

void Connection::close_soon() {
    if (!std::exchange(is_closing_, true)) {
        cancel_tethered();
        on_closing();
    }
    await_commit();
}

void Connection::cut_off() {
    if (info_.account) {
        exchange_.findings.note_lost_messages(*info_.account);
    }
    is_mute_ = true;
    close_soon();
}

void Connection::drop() {
    wire_.abandon_queue();
    cut_off();
}

void Connection::release() {
    wire_.release();
    note_latencies();
    after_release();
    if (is_closing_) {
        is_mute_ = true;
        wire_.stop_reordering();
    }
    wire_.release();
    is_awaiting_commit_ = false;
    if (is_closing_) {
        finish_if_done();
    } else if (next_turn_ && is_ready_for_input()) {
        link_.request_turn(*next_turn_);
        next_turn_.reset();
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
        exchange_.sessions.remove(*this);
        link_.finish();
    }
}

void Connection::abandon(const Refusal& failure) {
    wire_.retract();
    acknowledgements_.clear();
    tell_failure(failure);
    close_soon();
}

}  // namespace jxtp
