// The venue's end of a FIX playback.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"
#include "protocol/transport/endpoint.hpp"
#include "server/session/rules/fields.hpp"
#include "tools/common/files.hpp"
#include "tools/play/id_map.hpp"
#include "tools/play/live_venue.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

// The fields in which a client makes up a name, and ExpireTime, which the venue repeats like one.
constexpr std::array<int, 20> client_id_tags{11,  66,  117, 126, 131, 262, 320, 324, 335, 526,
                                             548, 568, 571, 583, 584, 649, 710, 790, 909, 923};
constexpr int orig_cross_id = 551;
constexpr int cross_id = 548;

// The field that first gave the name which this one holds; 0 if it holds none.
int id_kind_of(int tag) {
    if (tag == tag::orig_cl_ord_id || tag == orig_cross_id) {
        return tag == orig_cross_id ? cross_id : tag::cl_ord_id;
    }
    return std::ranges::count(client_id_tags, tag) > 0 ? tag : 0;
}

fix::SessionOptions lenient_options() {
    fix::SessionOptions options;
    options.checks_fields = false;
    options.max_latency.reset();
    return options;
}

class LiveFixVenue final : public LiveVenue {
public:
    explicit LiveFixVenue(LiveVenueParts parts)
        : vocabulary_(parts.vocabulary),
          version_(parts.session.begin_string),
          keeps_times_(parts.keeps_times),
          listener_(std::move(parts.listener)),
          endpoint_(lenient_options(), handlers(), fix::Endpoint::Memory::keeps_latest),
          ids_(parts.session.messages) {
        for (const std::string& name : parts.ignored) {
            ignored_.insert(read_tag(Node{.path = "--ignore"}, name, vocabulary_));
        }
    }

    void connect(bool is_websocket, Timestamp /*now*/) override {
        is_dropped_ = false;
        endpoint_.accept(is_websocket);
    }
    void disconnect() override { endpoint_.disconnect(); }
    void receive(std::string_view bytes, Timestamp now) override { endpoint_.receive(bytes, now); }
    void tick(Timestamp now) override { endpoint_.tick(now); }
    std::string& output() override { return endpoint_.output(); }
    [[nodiscard]] bool is_ready() const override {
        return endpoint_.is_logged_on() && !is_dropped_;
    }
    [[nodiscard]] bool is_over() const override { return !endpoint_.is_connected() || is_dropped_; }

    void hang_up(std::string_view reason, Timestamp now) override {
        is_dropped_ = reason.empty();
        if (!is_dropped_) {
            endpoint_.log_out(trimmed(reason), now);
        }
    }

    std::string name_of(std::string_view message) override {
        read(message, live_);
        return std::string(trimmed(fmt::format(
            "{} ({})", printable(vocabulary_.message_name(live_.type())), excerpt(live_.type()))));
    }

    std::vector<FieldDifference> compare(const Cue& request, std::string_view live) override {
        read(request.text, logged_);
        read(live, live_);
        seqs_.set(logged_[tag::msg_seq_num], live_[tag::msg_seq_num]);
        std::list<std::string> translations;
        for (std::size_t index = 0; index < logged_.fields.size(); ++index) {
            if (fix::Field& field = logged_.fields[index]; id_kind_of(field.tag) != 0) {
                field.value = translations.emplace_back(take_over(field, partner_of(index)));
            }
        }
        const auto name_of = [&](int tag) {
            const fix::Format format = format_of(tag, vocabulary_);
            const bool may_differ = is_session_tag(tag) || fix::is_secret_tag(tag) ||
                                    format == fix::Format::timestamp ||
                                    format == fix::Format::time_of_day || ignored_.contains(tag);
            return may_differ ? "" : vocabulary_.dictionary().describe(tag);
        };
        return is_same(name_of) ? std::vector<FieldDifference>()
                                : differences_between(values_of(logged_, vocabulary_, name_of),
                                                      values_of(live_, vocabulary_, name_of));
    }

    void answer(const Cue& cue, Timestamp now) override {
        read(cue.text, logged_);
        const std::optional<Expiration> then = fix::parse_timestamp(
            logged_.find(tag::transact_time).value_or(logged_[tag::sending_time]));
        const std::chrono::milliseconds shift =
            then && !keeps_times_ ? whole_milliseconds(now) - *then : std::chrono::milliseconds{};
        fields_.clear();
        fix::Writer writer(fields_);
        for (const fix::Field& field : logged_.fields) {
            if (field.tag != tag::msg_type && !is_session_tag(field.tag)) {
                const std::optional<std::string> live = live_value(field, shift);
                writer.copy({field.tag, live ? *live : field.value});
            }
        }
        endpoint_.send(logged_.type(), fields_, now);
    }

private:
    fix::Endpoint::Handlers handlers() {
        return {
            .deliver = [this](const fix::Message& message) { listener_(message.text); },
            .observe = [this](const fix::Message& message) { observe(message); },
            .discard =
                [](const std::string& why) { complain("a garbled message was discarded: " + why); },
            .note = [](fix::Lapse, const std::string& what) { complain(what); }};
    }

    void observe(const fix::Message& message) const {
        if (message.type() == "3") {
            complain(fmt::format("the client rejects message {}: {}",
                                 excerpt(message[tag::ref_seq_num]),
                                 valid_utf8(message[tag::text])));
        } else if (message.type() == "A" && message[tag::begin_string] != version_) {
            complain(fmt::format("the client speaks {}, and the log {}",
                                 excerpt(message[tag::begin_string]), excerpt(version_)));
        } else if (message.type() == "5" && message[tag::text].find("too low") != Text::npos) {
            complain("a playback numbers from 1, so the client must too, as with ResetOnLogon=Y");
        }
    }

    void read(Text text, fix::Message& message) const {
        static_cast<void>(fix::parse(text, vocabulary_.dictionary(), message, fix::Strays::joined));
    }

    // The quick way, for a client that sends its fields in the log's order.
    [[nodiscard]] bool is_same(const auto& name_of) const {
        return std::ranges::equal(
            logged_.fields, live_.fields, [&](const fix::Field& a, const fix::Field& b) {
                return a.tag == b.tag && (a.value == b.value || name_of(a.tag).empty());
            });
    }

    // The live value of the field that has the same tag, and as many of that tag before it.
    [[nodiscard]] std::optional<Text> partner_of(std::size_t index) const {
        const int tag = logged_.fields[index].tag;
        if (index < live_.fields.size() && live_.fields.size() == logged_.fields.size() &&
            live_.fields[index].tag == tag) {
            return live_.fields[index].value;
        }
        auto before =
            std::ranges::count(std::span(logged_.fields).first(index), tag, &fix::Field::tag);
        for (const fix::Field& field : live_.fields) {
            if (field.tag == tag && before-- == 0) {
                return field.value;
            }
        }
        return std::nullopt;
    }

    // Returns what the live message should have.
    std::string take_over(const fix::Field& logged, std::optional<Text> live) {
        const int kind = id_kind_of(logged.tag);
        if (!live) {
            return ids_.find(kind, logged.value).value_or(std::string(logged.value));
        }
        if (logged.tag != tag::expire_time && (kind != logged.tag || !ignored_.contains(kind))) {
            return ids_.agree_on(kind, logged.value, *live, *live);
        }
        ids_.set(kind, logged.value, *live);
        return std::string(*live);
    }

    std::optional<std::string> live_value(const fix::Field& field,
                                          std::chrono::milliseconds shift) {
        if (field.tag == tag::ref_seq_num) {
            const std::optional<std::int64_t> seq = seqs_.find(field.value);
            return seq ? std::optional(std::to_string(*seq)) : std::nullopt;
        }
        const int own_kind = id_kind_of(field.tag);
        for (const int kind : field.tag == tag::business_reject_ref_id
                                  ? std::span<const int>(client_id_tags)
                                  : std::span(&own_kind, own_kind != 0 ? 1 : 0)) {
            if (std::optional<std::string> live = ids_.find(kind, field.value)) {
                return live;
            }
        }
        // The venue has given it first. An order, though, may be from before the log.
        if (own_kind != 0 && own_kind != tag::cl_ord_id && own_kind != tag::expire_time) {
            ids_.set(own_kind, field.value, field.value);
        }
        const std::optional<Expiration> time =
            format_of(field.tag, vocabulary_) == fix::Format::timestamp
                ? fix::parse_timestamp(field.value)
                : std::nullopt;
        if (!time || *time + shift < Expiration{} ||
            *time + shift >= whole_milliseconds(end_of_time)) {
            return std::nullopt;
        }
        const std::size_t point = std::min(field.value.find('.'), field.value.size() - 1);
        std::string text;
        fix::append_timestamp(text, *time + shift,
                              std::min(static_cast<int>(field.value.size() - point - 1), 9));
        return text;
    }

    const fix::Vocabulary& vocabulary_;
    std::string version_;
    bool keeps_times_;
    Listener listener_;
    fix::Endpoint endpoint_;
    IdMap ids_;
    SeqMap seqs_;
    std::set<int> ignored_;
    fix::Message logged_;
    fix::Message live_;
    std::string fields_;
    bool is_dropped_ = false;
};

}  // namespace

std::unique_ptr<LiveVenue> live_fix_venue(LiveVenueParts parts) {
    return std::make_unique<LiveFixVenue>(std::move(parts));
}

}  // namespace jxtp
