// An order's report is the message that is `for` its seq.
#include <charconv>
#include <deque>

#include "matching/values/text.hpp"
#include "tools/bench/lines.hpp"
#include "tools/bench/trader.hpp"
#include "tools/library/inside.hpp"

namespace jxtp {
namespace {

using client::Inside;

class JxtpTrader final : public Trader {
public:
    JxtpTrader(const ServerAddress& server, const Credentials& login, ReportReader on_report)
        : client_(Inside::connect(server, {.account = login.account, .secret = login.secret})),
          dialogue_(Inside::dialogue_of(client_)),
          on_report_(std::move(on_report)) {
        Inside::socket_of(client_).set_reader([this](std::string_view bytes) {
            replies_.feed(bytes, [this](std::string_view line, std::string_view seq) {
                read_reply(line, trimmed(seq));
            });
        });
    }

    void queue(const FlowOrder& order) override {
        JsonWriter json = dialogue_.begin_message("order");
        json.key("id").string(order.id).key("instrument").string(order.symbol);
        json.key("amount").number(order.side == Side::buy ? order.size : -order.size);
        json.key("price").string(order.price).key("mode").string("GTC");
        const std::int64_t seq = dialogue_.end_message();
        first_seq_ = unanswered_.empty() ? seq : first_seq_;
        unanswered_.emplace_back(order.number);
    }

    void flush() override { Inside::flush(client_); }
    ClientSocket& socket() override { return Inside::socket_of(client_); }

private:
    void read_reply(std::string_view line, std::string_view seq_onward) {
        std::int64_t seq = -1;
        std::from_chars(seq_onward.data(), seq_onward.data() + seq_onward.size(), seq);
        const auto place = static_cast<std::size_t>(seq - first_seq_);
        const std::optional<std::size_t> order =
            place < unanswered_.size() ? std::exchange(unanswered_[place], {}) : std::nullopt;
        if (order) {
            on_report_(*order, rejection_in(line));
        }
        for (; !unanswered_.empty() && !unanswered_.front(); ++first_seq_) {
            unanswered_.pop_front();
        }
    }

    std::optional<std::string_view> rejection_in(std::string_view line) {
        if (line.find(R"(ACCEPTED",)") != std::string_view::npos &&
            line.find("REJECTED") == std::string_view::npos) {
            return std::nullopt;
        }
        parser_.restart();
        if (parser_.feed(line).state != JsonParser::State::complete) {
            return "a reply that is not one line of JSON";
        }
        const Json reply = parser_.root();
        return reply["type"] == "reject" || reply["value"] == "REJECTED"
                   ? std::optional(reply["reason"])
                   : std::nullopt;
    }

    client::Client client_;
    client::Dialogue& dialogue_;
    ReportReader on_report_;
    MarkedLines replies_{R"("for":)"};
    JsonParser parser_;
    std::deque<std::optional<std::size_t>> unanswered_;  // the orders' numbers, by seq
    std::int64_t first_seq_ = 0;
};

}  // namespace

std::unique_ptr<Trader> connect_jxtp_trader(const ServerAddress& server, const Credentials& login,
                                            ReportReader on_report) {
    return std::make_unique<JxtpTrader>(server, login, std::move(on_report));
}

}  // namespace jxtp
