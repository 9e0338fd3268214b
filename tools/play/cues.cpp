#include "tools/play/cues.hpp"

#include "server/monitor/log_time.hpp"

namespace jxtp {

Cues::Cues(const LogFile& file, const fix::Vocabulary& vocabulary, Survey& survey, bool are_timed)
    : survey_(survey),
      are_timed_(are_timed),
      log_(file, vocabulary,
           [this](const LogEntry& entry, const Placing& placing) { add(entry, placing); }) {}

const Cue* Cues::current() {
    while (cues_.empty() && log_.read_on()) {
    }
    return cues_.empty() ? nullptr : &cues_.front();
}

Cue& Cues::push(Cue::Kind kind, const LogEntry& entry, std::string_view text) {
    return cues_.emplace_back(
        Cue{kind, entry.line, are_timed_ ? time_of(entry) : std::nullopt, std::string(text)});
}

void Cues::add(const LogEntry& entry, const Placing& placing) {
    const std::optional<Speaker> speaker = survey_.speaker_of(entry, placing);
    if (!speaker) {
        return;
    }
    const std::int64_t connection = entry.stamp.value_or(Stamp{}).connection;
    if (!std::exchange(has_begun_, true) && survey_.sessions().at(speaker->session).starts_midway) {
        connection_ = connection;
    }
    if (!entry.is_note()) {
        entry.protocol == Protocol::fix ? add_fix(entry, placing, speaker->is_client)
                                        : add_jxtp(entry, placing);
    } else if (entry.json && (*entry.json)["note"] == "close" && connection_ == connection) {
        connection_.reset();
        if ((*entry.json)["by"] == "server") {
            push(Cue::Kind::hang_up, entry, "");
        }
    }
}

void Cues::add_fix(const LogEntry& entry, const Placing& placing, bool is_client) {
    if (placing.arrival == Arrival::unreadable || placing.arrival == Arrival::copy) {
        return;
    }
    const std::int64_t connection = entry.stamp.value_or(Stamp{}).connection;
    const std::string_view type = entry.fields.type();
    if (type == "A" && !is_client) {
        connection_ = connection;
    } else if (type == "5" && connection_ == connection) {
        connection_.reset();
        if (!is_client) {
            push(Cue::Kind::hang_up, entry, entry.fields.find(fix::tag::text).value_or(" "));
        }
    } else if (!fix::is_session_type(type) || (type == "3" && !is_client && connection_)) {
        push(is_client ? Cue::Kind::request : Cue::Kind::answer, entry, entry.text);
    }
}

void Cues::add_jxtp(const LogEntry& entry, const Placing& placing) {
    const std::string type = entry.json ? lower_case((*entry.json)["type"]) : "";
    if (!entry.json && !entry.stamp) {
        return;
    }
    if (placing.is_from_client) {
        if (type != "beat") {
            push(Cue::Kind::request, entry, entry.text);
        }
        return;
    }
    if (type == "hello") {
        connection_ = entry.stamp.value_or(Stamp{}).connection;
        skipped_beats_ = 0;
    } else if (entry.is_recorded() && !connection_) {
        return;  // the client had gone
    } else if (type == "beat" && (placing.arrival == Arrival::in_turn || !entry.is_recorded())) {
        ++skipped_beats_;
    } else {
        Cue& cue = push(Cue::Kind::answer, entry, entry.text);
        const std::int64_t seq = parse_integer(entry.json ? (*entry.json)["seq"] : "").value_or(-1);
        if (entry.is_recorded() && seq >= 0 && seq < INT32_MAX) {
            cue.place = seq - skipped_beats_;
        }
    }
}

}  // namespace jxtp
