// The messages in a log, and the lives of its orders.
#include "server/monitor/life_view.hpp"
#include "server/monitor/log_time.hpp"
#include "server/monitor/routes.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

class LogAnswer {
public:
    LogAnswer(Switchboard& board, Text log, bool has_lives)
        : log_(log), has_lives_(has_lives), viewer_(board) {
        if (has_lives_) {
            answer_.json().begin_object().key("messages");
        }
        answer_.json().begin_array();
    }

    std::optional<HttpResponse> slice() {
        if (read_ < log_.size()) {
            entry_ != nullptr ? take_step(*entry_) : read_slice();
            return std::nullopt;
        }
        if (!next_order_) {
            answer_.json().end_array();
            if (!has_lives_) {
                return answer_.response();
            }
            answer_.json().key("lives").begin_array();
            next_order_ = ledger_.orders().begin();
        }
        if (!write_lives(*next_order_)) {
            return std::nullopt;
        }
        answer_.json().end_array().end_object();
        return answer_.response();
    }

private:
    using OrderPlace = std::map<std::int64_t, LedgerOrder>::const_iterator;

    enum class Step : std::uint8_t { reading, grouping, writing };  // of one message

    // One piece can set free many messages, which had waited for a BodyLength that was too large.
    void read_slice() {
        using Rest = LogScanner::Rest;
        const Text piece = Text(log_).substr(read_, slice_bytes);
        if (!std::exchange(has_fed_piece_, true)) {
            scanner_.feed(piece);
        }
        const Rest rest = read_ + piece.size() < log_.size() ? Rest::more : Rest::none;
        constexpr std::size_t least_cost = 256;  // of a message, however short
        std::size_t until = scanner_.work() + slice_bytes;
        while ((entry_ = scanner_.next(rest, until)) != nullptr) {
            if (entry_->text.size() > slice_bytes) {
                return;  // each of its steps takes a slice
            }
            while (entry_ != nullptr) {
                take_step(*entry_);
            }
            until -= std::min(until, least_cost);
        }
        if (scanner_.work() < until) {
            read_ += piece.size();
            has_fed_piece_ = false;
        }
    }

    void take_step(const LogEntry& entry) {
        constexpr std::size_t slice_fields = 5000;
        if (step_ == Step::reading) {
            message_.protocol = entry.protocol;
            message_.text = entry.redacted();
            message_.size = message_.text.size();
            gist_ = viewer_.gist_of(message_);
            step_ = Step::grouping;
        } else if (step_ == Step::grouping) {
            JsonWriter json = answer_.json();
            json.begin_object().key("id").number(++message_.id).key("line").number(entry.line);
            viewer_.begin_content(json, message_, gist_);
            step_ = Step::writing;
        } else if (JsonWriter json = answer_.json(); viewer_.go_on(json, slice_fields)) {
            end_message(json, entry);
            step_ = Step::reading;
            entry_ = nullptr;
        }
    }

    void end_message(JsonWriter& json, const LogEntry& entry) {
        json.key("problems").begin_array();
        for (const std::string& problem : entry.problems) {
            json.string(problem);
        }
        json.end_array();
        if (has_lives_) {
            const LedgerSource source{message_.id, time_of(entry)};
            view_microseconds(json, "time_us", Timestamp{}, source.time);
            entry.json ? ledger_.add(*entry.json, source) : ledger_.add(entry.fields, source);
        }
        json.end_object();
    }

    // Returns true when all are written.
    bool write_lives(OrderPlace& place) {
        const auto annotate = [](JsonWriter& json, const LedgerStep& step) {
            view_microseconds(json, "ack_us", step.request_time, step.time);
        };
        JsonWriter json = answer_.json();
        std::size_t budget = LifeWriter::slice_steps;
        while (budget > 0 && place != ledger_.orders().end()) {
            if (!writer_) {
                writer_.emplace(place->second);
            }
            if (writer_->go_on(json, budget, annotate)) {
                writer_.reset();
                ledger_.erase(
                    (place++)->first);  // freeing them all at the end would be a long step
            }
        }
        return place == ledger_.orders().end();
    }

    std::string log_;
    bool has_lives_;
    std::size_t read_ = 0;
    bool has_fed_piece_ = false;
    LogScanner scanner_{fix::Vocabulary::standard()};
    MessageViewer viewer_;
    const LogEntry* entry_ = nullptr;  // until it is written
    Step step_ = Step::reading;
    Message message_;
    Gist gist_;
    Ledger ledger_;
    std::optional<OrderPlace> next_order_;
    std::optional<LifeWriter> writer_;
    LongAnswer answer_;
};

Text log_in(const Call& call) {
    if (call.bytes) {
        return *call.bytes;
    }
    constexpr std::array<Text, 1> keys{"text"};
    constexpr Text wanted = "a log of FIX or JXTP messages";
    call.body.allow_only(keys);
    return call.body.require("text", wanted).string(wanted);
}

HttpResponse post_decode(Call& call) {
    const bool has_lives =
        call.query.optional("lives", [](const Node& node) { return node.boolean(); })
            .value_or(false);
    return sliced_response([answer = std::make_shared<LogAnswer>(
                                call.board, log_in(call), has_lives)] { return answer->slice(); });
}

}  // namespace

Routes decode_routes() {
    return {
        {"POST", "/api/decode", post_decode, "lives", Guard::control, true},
    };
}

}  // namespace jxtp
