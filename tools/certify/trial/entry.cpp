#include "tools/certify/trial/entry.hpp"

#include <fmt/core.h>

#include "matching/values/json/parser.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/vocabulary.hpp"

namespace jxtp::certify {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

constexpr std::size_t shown_message_bytes = 600;

constexpr std::array<Text, index_of(Mishap::other)> mishap_words{
    "",
    "lost",
    "lost in a silence",
    "garbled",
    "sent more than once, under the same number",
    "sent again under a new number",
    "swapped with the next message",
    "held back until after the next report",
    "split into pieces",
    "delayed",
    "sent after a gap in the numbers",
    "the last before the connection broke"};

Mishap mishap_of(const Rule& rule) {
    const Effect& effect = rule.then;
    const Spoiling& spoiling = effect.spoiling;
    const std::array<std::pair<bool, Mishap>, 11> signs{{
        {effect.delivery.ends_connection, Mishap::cut_off},
        {effect.delivery.silence.has_value(), Mishap::silenced},
        {effect.delivery.is_lost, Mishap::lost},
        {spoiling.is_unreadable(), Mishap::garbled},
        {spoiling.copies > 0, Mishap::copied},
        {effect.repeats > 0, Mishap::repeated},
        {effect.delivery.is_overtaken, Mishap::swapped},
        {effect.overtaken_within.has_value(), Mishap::overtaken},
        {effect.delivery.piece_bytes.has_value(), Mishap::split},
        {effect.delivery.max_delay.count() > 0, Mishap::delayed},
        {spoiling.skipped_numbers > 0, Mishap::after_gap},
    }};
    const auto* found = std::ranges::find(signs, true, &std::pair<bool, Mishap>::first);
    return found != signs.end() ? found->second : Mishap::other;
}

// A wire fault that meets a request shows on its reply, unless there is none.
void note_rule(Entry& entry, const Rule& rule) {
    const Effect& effect = rule.then;
    const Mishap mishap = mishap_of(rule);
    if (entry.line.lane == Lane::to_client && effect.is_asked_for_again) {
        return;  // the rule has sent this ResendRequest, and done nothing to it
    }
    if (entry.line.lane == Lane::to_client) {
        entry.mishap = mishap;
        entry.line.fault = mishap == Mishap::other ? fmt::format("hit by {}", rule.action->name)
                                                   : std::string(mishap_words.at(index_of(mishap)));
        if (mishap == Mishap::cut_off && effect.delivery.is_lost) {
            entry.line.fault = "lost as the connection broke";
        }
    } else if (mishap == Mishap::cut_off) {
        entry.mishap = mishap;
        entry.line.fault = effect.is_ignored ? "lost as the connection broke"
                                             : "carried out just as the connection broke";
    } else if (effect.is_ignored || effect.is_asked_for_again) {
        entry.mishap = Mishap::other;
        entry.line.fault =
            effect.is_ignored ? "neither carried out nor answered" : "lost, and asked for again";
    }
}

Topic topic_among(std::span<const std::pair<Text, Topic>> topics, Text type) {
    const auto found = std::ranges::find(topics, type, &std::pair<Text, Topic>::first);
    return found != topics.end() ? found->second : Topic::other;
}

void add_word(std::string& summary, Text label, Text value) {
    if (!value.empty()) {
        summary += fmt::format("{}{}", label, excerpt(valid_utf8(value)));
    }
}

std::string kind_of_report(const fix::Message& report) {
    constexpr std::array<Text, 4> transactions{"", "bust", "correction", "status"};
    const auto transaction =
        static_cast<std::size_t>(report.integer(tag::exec_trans_type).value_or(0));
    if (transaction > 0 && transaction < transactions.size()) {
        return std::string(transactions.at(transaction));
    }
    const int kind = report.find(tag::exec_type) ? tag::exec_type : tag::ord_status;
    std::string meaning = fix::Vocabulary::standard().meaning_of(kind, report[kind]);
    std::ranges::replace(meaning, '_', ' ');
    return meaning;
}

void read_fix(Text text, Entry& entry) {
    using enum Topic;
    constexpr std::array<std::pair<Text, Topic>, 14> topics{{{"D", order},
                                                             {"F", cancel},
                                                             {"G", amend},
                                                             {"H", inquiry},
                                                             {"AN", inquiry},
                                                             {"A", logon},
                                                             {"8", report},
                                                             {"9", refusal},
                                                             {"j", refusal},
                                                             {"3", refusal},
                                                             {"0", heartbeat},
                                                             {"1", test_request},
                                                             {"2", resend_request},
                                                             {"4", sequence_reset}}};
    const fix::Vocabulary& vocabulary = fix::Vocabulary::standard();
    fix::Message message;
    static_cast<void>(fix::parse(text, vocabulary.dictionary(), message));
    entry.topic = topic_among(topics, message.type());
    entry.seq = message.integer(tag::msg_seq_num).value_or(0);
    entry.order = message.find(tag::orig_cl_ord_id).value_or(message[tag::cl_ord_id]);
    entry.is_resent = message.flag(tag::poss_dup_flag);
    const bool has_fill = message.find(tag::last_qty).value_or("0") != "0";
    entry.execution = has_fill ? message[tag::exec_id] : "";

    std::string& summary = entry.line.summary = vocabulary.message_name(message.type());
    if (summary.empty()) {
        summary = "an unreadable message";
    }
    add_word(summary, " #", message[tag::msg_seq_num]);
    add_word(summary, ": ", entry.topic == report ? kind_of_report(message) : "");
    if (has_fill || entry.topic == order || entry.topic == amend) {
        add_word(summary, has_fill ? " " : ": ",
                 message[has_fill ? tag::last_qty : tag::order_qty]);
        add_word(summary, " at ", message[has_fill ? tag::last_px : tag::price]);
    }
    add_word(summary, ", order ", message[tag::cl_ord_id]);
    add_word(summary, " for ", message[tag::orig_cl_ord_id]);
    add_word(summary, ", ExecID ", entry.execution);
    add_word(summary, " from ", message[tag::begin_seq_no]);
    add_word(summary, " to ", message[tag::new_seq_no]);
    add_word(summary, " ", message[tag::test_req_id]);
    add_word(summary, ": ", entry.topic != report ? message[tag::text] : "");
    add_word(summary, ", ", entry.is_resent ? "PossDup" : "");
}

void read_jxtp(Text text, Entry& entry, bool is_direct_reply) {
    using enum Topic;
    constexpr std::array<std::pair<Text, Topic>, 10> topics{{{"order", order},
                                                             {"cancel", cancel},
                                                             {"amend", amend},
                                                             {"request", inquiry},
                                                             {"auth", logon},
                                                             {"status", report},
                                                             {"trade", report},
                                                             {"position", position},
                                                             {"reject", refusal},
                                                             {"beat", heartbeat}}};
    JsonParser parser;
    if (parser.feed(text).state != JsonParser::State::complete) {
        entry.line.summary = "an unreadable message";
        return;
    }
    const Json message = parser.root();
    const std::string type = lower_case(message["type"]);
    entry.topic = topic_among(topics, type);
    entry.seq = parse_integer(message["seq"]).value_or(0);
    entry.order = message[type == "order" ? "id" : "order"];
    entry.execution = type == "trade" ? message["id"] : "";
    entry.is_resent = entry.topic == report && !message["for"].empty() && !is_direct_reply;

    std::string& summary = entry.line.summary = excerpt(type);
    add_word(summary, " #", message["seq"]);
    add_word(summary, ": ", message["what"]);
    add_word(summary, ": ", message["value"]);
    if (type == "status") {
        add_word(summary, ", filled ", message["filled"]);
    } else {
        add_word(summary, ": ", message["amount"]);
        add_word(summary, " at ", entry.topic != position ? message["price"] : "");
    }
    add_word(summary, ", count ", message["count"]);
    add_word(summary, ", code ", message["code"]);
    add_word(summary, ", order ", entry.order);
    add_word(summary, ", id ", entry.execution);
}

}  // namespace

Entry read_entry(const Message& message, const Rule* rule) {
    Entry entry{
        .line = {.lane = message.direction == Direction::in ? Lane::from_client : Lane::to_client},
        .session = message.session,
        .message = message.id};
    if (rule != nullptr) {
        note_rule(entry, *rule);
    }
    std::string text = message.text;
    if (const std::size_t flaw = text.find('#');
        entry.mishap == Mishap::garbled && flaw != std::string::npos) {
        text[flaw] = message.protocol == Protocol::fix ? '=' : ':';
    }
    message.protocol == Protocol::fix ? read_fix(text, entry)
                                      : read_jxtp(text, entry, message.request != 0);
    text = clipped(message.text, shown_message_bytes);
    std::ranges::replace(text, fix::soh, '|');
    entry.line.text = printable(valid_utf8(text));
    return entry;
}

}  // namespace jxtp::certify
