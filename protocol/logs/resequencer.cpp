#include "protocol/logs/resequencer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "protocol/fix/parser.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

constexpr std::size_t max_held_bytes = std::size_t{8} << 20U;
constexpr std::size_t max_open_gaps = 10'000;

// What was on its way may follow the client's close.
constexpr std::size_t max_closed_connections = 1000;

// Far past any real one, and safe to count on from.
std::optional<std::int64_t> sequence_number(Text text) {
    const std::optional<std::int64_t> seq = parse_integer(text);
    return seq >= 0 && seq < INT64_MAX / 2 ? seq : std::nullopt;
}

bool is_servers(Json message) {
    constexpr std::array<Text, 4> rows{"instrument", "account", "candle", "ledger"};
    const auto type = enumerator_named<MessageType>(message["type"], message_type_names);
    return type ? !is_from_client(*type)
                : message.find("for") || std::ranges::count(rows, message["type"]) > 0;
}

}  // namespace

void Resequencer::add(const LogEntry& entry) {
    Placing placing{entry.is_note() ? messages_ : ++messages_};
    Move move;
    if (entry.is_note()) {
        place_note(entry, placing);
    } else if (entry.protocol == Protocol::fix) {
        move = place_fix(entry, placing);
    } else {
        place_jxtp(entry, placing);
    }
    if (held_.empty() && move.missing == 0) {
        visit_(entry, placing);
        return;
    }
    hold(entry, placing, move);
    while (!held_.empty() && (held_.front().missing == 0 || held_bytes_ > max_held_bytes)) {
        release_first();
    }
}

void Resequencer::place_note(const LogEntry& entry, Placing& placing) {
    if (entry.json && (*entry.json)["note"] == "start") {  // connections count from 1 again
        forget_jxtp_connections();
    }
    const auto found = jxtp_connections_.find(entry.stamp.value_or(Stamp{}).connection);
    if (found == jxtp_connections_.end()) {
        return;
    }
    placing.connection = found->second.number;
    if (entry.json && (*entry.json)["note"] == "close") {
        closed_.push_back(found->first);
    }
    if (closed_.size() > max_closed_connections) {
        if (auto oldest = jxtp_connections_.extract(closed_.front())) {
            restart(oldest.mapped().from_client);
            restart(oldest.mapped().from_server);
        }
        closed_.pop_front();
    }
}

Resequencer::Move Resequencer::place_fix(const LogEntry& entry, Placing& placing) {
    const fix::Message& message = entry.fields;
    // In others' logs a wrong checksum mostly means that somebody has edited the text.
    const bool is_sealed = !message.fields.empty() && message.fields.back().tag == tag::check_sum;
    if (!entry.problems.empty() && (entry.is_recorded() || !is_sealed)) {
        placing.arrival = Arrival::unreadable;
        return {};
    }
    const std::optional<std::int64_t> seq = sequence_number(message[tag::msg_seq_num]);
    if (!seq) {
        return {};
    }
    key_.clear();
    for (const int part : {tag::sender_comp_id, tag::target_comp_id, tag::begin_string}) {
        (key_ += clipped(message[part])) += fix::soh;
    }
    Stream& stream = fix_streams_[key_];
    if (!stream.next) {
        stream.sender = in_quotes(message[tag::sender_comp_id]);
    }
    const bool is_reset = message.type() == "4" && !message.flag(tag::gap_fill_flag);
    if (is_reset || (message.type() == "A" && !message.flag(tag::poss_dup_flag) &&
                     (seq < stream.next || message.flag(tag::reset_seq_num_flag)))) {
        restart(stream);
    }
    const Move move = place(stream, *seq, entry, placing);
    const std::optional<std::int64_t> wanted = sequence_number(message[tag::new_seq_no]);
    if (message.type() == "4" && wanted) {
        fill(stream, *seq, *wanted - 1);
        stream.next = is_reset ? wanted : std::max(stream.next, wanted);
    }
    return move;
}

void Resequencer::place_jxtp(const LogEntry& entry, Placing& placing) {
    const Stamp stamp = entry.stamp.value_or(Stamp{});
    // Our server speaks first, so this is junk at the FIX port.
    if (stamp.clock && stamp.arrow == Arrow::from_client &&
        !jxtp_connections_.contains(stamp.connection)) {
        placing.arrival = Arrival::unreadable;
        return;
    }
    JxtpConnection& connection = jxtp_connections_[stamp.connection];
    const Text type = entry.json ? (*entry.json)["type"] : "";
    const std::optional<std::int64_t> seq = sequence_number(entry.json ? (*entry.json)["seq"] : "");
    if (connection.number == 0 || (type == "hello" && !entry.is_recorded())) {
        restart(connection.from_client);
        restart(connection.from_server);
        connection.number = placing.number;
    }
    placing.connection = connection.number;
    if (entry.stamp) {
        placing.is_from_client = entry.stamp->arrow == Arrow::from_client;
    } else if (equal_ignoring_case(type, "beat")) {  // which either side may send
        placing.is_from_client =
            seq != connection.from_server.next && seq == connection.from_client.next;
    } else {
        placing.is_from_client = entry.json && !is_servers(*entry.json);
    }
    if (!entry.json) {
        placing.arrival = Arrival::unreadable;
    } else if (seq) {
        place(placing.is_from_client ? connection.from_client : connection.from_server, *seq, entry,
              placing);
    }
}

Resequencer::Move Resequencer::place(Stream& stream, std::int64_t seq, const LogEntry& entry,
                                     Placing& placing) {
    const bool is_marked = entry.fields.flag(tag::poss_dup_flag) && entry.protocol == Protocol::fix;
    if (!stream.next || (seq == stream.next_if_restarted && seq < stream.next && !is_marked)) {
        stream.first = seq;
        stream.next = seq;
    }
    stream.next_if_restarted = -1;
    const std::int64_t expected = *stream.next;
    stream.next = std::max(expected, seq + 1);
    if (seq > expected) {
        placing.arrival = Arrival::early;
        const Text type = entry.protocol == Protocol::fix ? entry.fields.type() : "";
        stream.gaps.emplace(expected, Gap{seq - 1, placing.number, entry.line,
                                          type == "0" || type == "1" || type == "2"});
        if (stream.gaps.size() > max_open_gaps) {
            give_up_oldest_gap(stream);
        }
        return {.missing = seq - expected};
    }
    if (seq == expected || (seq < stream.first && is_marked)) {
        return {};
    }
    if (const std::optional<Gap> gap = fill(stream, seq, seq)) {
        placing.arrival = Arrival::late;
        placing.is_prompted = gap->is_shown_by_session_message;
        return {.fills_before = gap->shown_by};
    }
    placing.arrival = is_marked ? Arrival::copy : Arrival::too_low;
    if (!is_marked) {
        stream.next_if_restarted = seq + 1;
        if (report_) {
            report_(
                {false, placing.number, entry.line,
                 fmt::format("{} sends number {} where {} is due", stream.sender, seq, expected)});
        }
    }
    return {};
}

// Returns the last gap that had any of them.
std::optional<Resequencer::Gap> Resequencer::fill(Stream& stream, std::int64_t first,
                                                  std::int64_t last) {
    std::optional<Gap> touched;
    auto gap = stream.gaps.upper_bound(first);
    if (gap != stream.gaps.begin() && std::prev(gap)->second.last >= first) {
        --gap;
    }
    while (first <= last && gap != stream.gaps.end() && gap->first <= last) {
        const auto [start, whole] = *gap;
        touched = whole;
        gap = stream.gaps.erase(gap);
        if (start < first) {
            stream.gaps.emplace(start, whole).first->second.last = first - 1;
        }
        if (whole.last > last) {
            stream.gaps.emplace(last + 1, whole);
        }
        if (const auto early = early_.find(whole.shown_by); early != early_.end()) {
            early->second->missing -= std::min(last, whole.last) - std::max(first, start) + 1;
        }
    }
    return touched;
}

void Resequencer::give_up_oldest_gap(Stream& stream) {
    const auto [first, gap] = *stream.gaps.begin();
    fill(stream, first, gap.last);
    if (report_) {
        report_({true, gap.shown_by, gap.line,
                 first == gap.last
                     ? fmt::format("number {} from {} is missing", first, stream.sender)
                     : fmt::format("numbers {} to {} from {} are missing", first, gap.last,
                                   stream.sender)});
    }
}

void Resequencer::restart(Stream& stream) {
    while (!stream.gaps.empty()) {
        give_up_oldest_gap(stream);
    }
    stream.next.reset();
}

void Resequencer::hold(const LogEntry& entry, const Placing& placing, Move move) {
    const auto early = early_.find(move.fills_before);
    const auto held =
        held_.insert(early != early_.end() ? early->second : held_.end(),
                     {placing, entry.protocol, entry.line, entry.offset, std::string(entry.prefix),
                      std::string(entry.text), entry.problems, entry.stamp,
                      entry.json || !entry.fields.fields.empty(), move.missing});
    if (move.missing > 0) {
        early_.emplace(placing.number, held);
    }
    held_bytes_ += sizeof(Held) + held->prefix.size() + held->text.size();
}

void Resequencer::release_first() {
    Held held = std::move(held_.front());
    if (const auto early = early_.find(held.placing.number);
        early != early_.end() && early->second == held_.begin()) {
        early_.erase(early);
    }
    held_.pop_front();
    held_bytes_ -= sizeof(Held) + held.prefix.size() + held.text.size();
    released_.protocol = held.protocol;
    released_.line = held.line;
    released_.offset = held.offset;
    released_.prefix = held.prefix;
    released_.text = held.text;
    released_.problems = std::move(held.problems);
    released_.stamp = held.stamp;
    released_.fields.fields.clear();
    released_.json.reset();
    if (held.has_fields && held.protocol == Protocol::fix) {
        static_cast<void>(
            fix::parse(held.text, vocabulary_.dictionary(), released_.fields, fix::Strays::joined));
    } else if (held.has_fields) {
        parser_.restart();
        parser_.feed(held.text);
        released_.json = parser_.root();
    }
    visit_(released_, held.placing);
}

void Resequencer::flush() {
    while (!held_.empty()) {
        release_first();
    }
}

void Resequencer::finish() {
    flush();
    for (auto& [key, stream] : fix_streams_) {
        restart(stream);
    }
    forget_jxtp_connections();
}

void Resequencer::forget_jxtp_connections() {
    closed_.clear();
    for (auto& [stamp, connection] : std::exchange(jxtp_connections_, {})) {
        restart(connection.from_client);
        restart(connection.from_server);
    }
}

}  // namespace jxtp
