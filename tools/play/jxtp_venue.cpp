// The venue's end of a JXTP playback.
#include <fmt/core.h>

#include <set>

#include "matching/values/json/framer.hpp"
#include "protocol/auth/auth.hpp"
#include "protocol/jxtp/messages.hpp"
#include "server/system/machine.hpp"
#include "server/system/node.hpp"
#include "tools/play/id_map.hpp"
#include "tools/play/live_venue.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

enum IdKind : std::uint8_t { order_id = 1, expiration };

constexpr Text order_path = "/order/";
constexpr std::size_t any_nesting = 256;
constexpr std::size_t any_length = std::size_t{16} << 20U;

std::string as_json(Json value) {
    std::string text;
    JsonWriter(text).value(value);
    return text;
}

std::optional<Json> read_object(Text text, JsonParser& parser) {
    parser.restart();
    const bool is_read = parser.feed(text).state == JsonParser::State::complete;
    return is_read && parser.root().kind() == JsonKind::object ? std::optional(parser.root())
                                                               : std::nullopt;
}

class LiveJxtpVenue final : public LiveVenue {
public:
    explicit LiveJxtpVenue(LiveVenueParts parts)
        : listener_(std::move(parts.listener)),
          lacks_login_(parts.session.starts_midway),
          keeps_times_(parts.keeps_times),
          ids_(parts.session.messages) {
        ignored_.insert(parts.ignored.begin(), parts.ignored.end());
    }

    void connect(bool is_websocket, Timestamp now) override {
        disconnect();
        is_websocket_ = is_websocket;
        is_connected_ = true;
        send(encoder_.hello(challenge_from(this_machine().entropy())).text, now);
    }

    void disconnect() override {
        framer_ = std::make_unique<Framer>(any_length, any_nesting);
        output_.clear();
        next_seq_ = live_beats_ = 0;
        is_connected_ = has_spoken_ = false;
    }

    void receive(std::string_view bytes, Timestamp now) override {
        is_websocket_ ? framer_->feed_frame(bytes) : framer_->feed(bytes);
        while (const std::optional<Result<Frame>> frame =
                   is_connected_ ? framer_->next() : std::nullopt) {
            has_spoken_ = true;
            const std::string type = *frame ? lower_case((*frame)->json["type"]) : "";
            if (type == "auth" && lacks_login_) {
                send(fmt::format(R"({{"type":"ok","for":{})",
                                 parse_integer((*frame)->json["seq"]).value_or(0)),
                     now);
            } else if (type != "beat") {
                listener_(*frame ? (*frame)->text : framer_->broken_text());
            }
        }
    }

    void tick(Timestamp now) override {
        if (is_connected_) {
            ++live_beats_;
            send(encoder_.beat().text, now);
        }
    }

    std::string& output() override { return output_; }
    [[nodiscard]] bool is_ready() const override { return is_connected_ && has_spoken_; }
    [[nodiscard]] bool is_over() const override { return !is_connected_; }
    void hang_up(std::string_view /*reason*/, Timestamp /*now*/) override { is_connected_ = false; }

    std::string name_of(std::string_view message) override {
        const std::optional<Json> json = read_object(message, live_parser_);
        return json ? in_quotes((*json)["type"]) : "broken text";
    }

    std::vector<FieldDifference> compare(const Cue& request, std::string_view live) override {
        const std::optional<Json> theirs = read_object(request.text, logged_parser_);
        const std::optional<Json> ours = read_object(live, live_parser_);
        FieldValues logged = values_in(theirs);
        FieldValues given = values_in(ours);
        if (theirs && ours) {
            seqs_.set((*theirs)["seq"], (*ours)["seq"]);
            take_over(*theirs, *ours, logged);
        }
        std::erase_if(logged, [&](const auto& field) {
            return field.second == secret_mask && given.erase(field.first) > 0;
        });
        return differences_between(logged, given);
    }

    void answer(const Cue& cue, Timestamp now) override {
        const std::optional<Json> message = read_object(cue.text, logged_parser_);
        if (!message) {  // it was garbled, and has used a number
            (output_ += cue.text) += '\n';
            ++next_seq_;
            return;
        }
        if (const std::int64_t then = parse_integer((*message)["time"]).value_or(-1);
            keeps_times_ && then >= 0 && then < epoch_ms(end_of_time)) {
            now = Timestamp(std::chrono::milliseconds(then));
        }
        std::string text;
        JsonWriter json(text);
        json.begin_object();
        for (const Json member : *message) {
            if (const std::optional<std::string> value = live_value(member, *message, now)) {
                json.escaped_key(member.key()).raw(*value);
            }
        }
        send(text, now, cue.place ? std::optional(*cue.place + live_beats_) : std::nullopt);
    }

private:
    // Ends a message that lacks its envelope.
    void send(Text begun, Timestamp now, std::optional<std::int64_t> seq = std::nullopt) {
        output_ += begun;
        JsonWriter(output_)
            .key("time")
            .number(epoch_ms(now))
            .key("seq")
            .number(seq.value_or(next_seq_))
            .end_object();
        output_ += '\n';
        next_seq_ = std::max(next_seq_, seq.value_or(next_seq_) + 1);
    }

    [[nodiscard]] FieldValues values_in(const std::optional<Json>& message) const {
        if (!message) {
            return {{"type", "broken text"}};
        }
        FieldValues values = values_of(*message, [&](Text key) { return ignored_.contains(key); });
        for (auto& [key, value] : values) {
            value = key == "type" || key == "mode" ? lower_case(value) : value;
        }
        if (values["type"] == "auth") {
            values.erase("account");
        }
        return values;
    }

    // Puts into `expected` what the live message should have for the log's names.
    void take_over(Json logged, Json live, FieldValues& expected) {
        const auto expect = [&](const std::string& key, Text value) {
            if (const auto found = expected.find(key); found != expected.end()) {
                found->second = value;
            }
        };
        if (const std::optional<Json> own = live.find("expiration");
            own && !logged["expiration"].empty()) {
            ids_.set(expiration, logged["expiration"], as_json(*own));
            expect("expiration", own->text());
        }
        if (const std::optional<Json> own = live.find("id"); own && ignored_.contains("id")) {
            ids_.set(order_id, logged["id"], as_json(*own));
        }
        for (const char* key : {"id", "order"}) {
            if (const std::optional<Json> own = live.find(key); own && !logged[key].empty()) {
                expect(key, live_name(logged[key], as_json(*own), own->text()));
            }
        }
        if (logged["what"].starts_with(order_path) && live["what"].starts_with(order_path)) {
            const Text own = live["what"].substr(order_path.size());
            expect("what",
                   std::string(order_path) +
                       live_name(logged["what"].substr(order_path.size()), json_string(own), own));
        }
    }

    // Ids are kept as JSON, since each comes back in the type that it was sent in.
    std::string live_name(Text logged, const std::string& offered, Text plain) {
        const std::string agreed = ids_.agree_on(order_id, logged, offered, plain);
        return agreed.starts_with('"')
                   ? parse_json(fmt::format(R"({{"id":{}}})", agreed)).children.at(0).text
                   : agreed;
    }

    // As JSON; nothing for a member that is left out.
    std::optional<std::string> live_value(Json member, Json message, Timestamp now) {
        const Text key = member.key();
        if (key == "time" || key == "nano" || key == "seq") {
            return std::nullopt;
        }
        if (key == "for") {
            const std::optional<std::int64_t> seq = seqs_.find(member.text());
            return seq ? std::optional(std::to_string(*seq)) : std::nullopt;
        }
        if (key != "order" && key != "expiration") {
            return as_json(member);
        }
        if (std::optional<std::string> live =
                ids_.find(key == "order" ? order_id : expiration, member.text())) {
            return live;
        }
        if (key == "order") {  // the server has assigned it, so the client must use that very one
            ids_.set(order_id, member.text(), as_json(member));
        }
        const std::int64_t time = parse_integer(member.text()).value_or(-1);
        const std::int64_t then = parse_integer(message["time"]).value_or(-1);
        return key == "expiration" && time >= 0 && time < INT64_MAX / 2 && then >= 0
                   ? std::to_string(time - then + epoch_ms(now))
                   : as_json(member);
    }

    Listener listener_;
    bool lacks_login_;
    bool keeps_times_;
    IdMap ids_;
    SeqMap seqs_;
    std::set<std::string, std::less<>> ignored_{"time", "nano", "seq", "key", "lockstep"};
    std::unique_ptr<Framer> framer_;
    JsonParser logged_parser_{any_nesting};
    JsonParser live_parser_{any_nesting};
    Encoder encoder_;
    std::string output_;
    std::int64_t next_seq_ = 0;
    std::int64_t live_beats_ = 0;
    bool is_websocket_ = false;
    bool is_connected_ = false;
    bool has_spoken_ = false;
};

}  // namespace

std::unique_ptr<LiveVenue> live_jxtp_venue(LiveVenueParts parts) {
    return std::make_unique<LiveJxtpVenue>(std::move(parts));
}

}  // namespace jxtp
