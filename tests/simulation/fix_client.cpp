// A FIX trader, whose session goes on across connections and the server's restarts.
#include "matching/instructions.hpp"
#include "protocol/fix/writer.hpp"
#include "protocol/transport/endpoint.hpp"
#include "simulation/actor.hpp"
#include "simulation/fix_blotter.hpp"
#include "simulation/market.hpp"
#include "simulation/orders.hpp"

namespace jxtp::simulation {
namespace {

using namespace std::chrono_literals;

std::string fields_of(const OrderTerms& order, Timestamp now) {
    constexpr std::array<char, 4> durations{'4', '3', '1', '6'};
    std::string fields;
    fix::Writer writer(fields);
    writer.letter(fix::tag::handl_inst, '1').text(strategy_tag, "s");
    order.instrument == plain_symbol ? writer.text(fix::tag::security_id, "plain")
                                     : writer.text(fix::tag::symbol, order.instrument);
    writer.letter(fix::tag::side, order.side == Side::buy ? '1' : '2');
    writer.time(fix::tag::transact_time, whole_milliseconds(now), 0);
    writer.letter(fix::tag::ord_type,
                  static_cast<char>((order.stop_price ? '3' : '1') + (order.price ? 1 : 0)));
    const bool is_day = order.mode == Mode::gtd && !order.expiration;
    const char plain = is_day ? '0' : durations.at(index_of(order.mode));
    const char for_auction = order.auction == AuctionKind::open ? '2' : '7';
    writer.letter(fix::tag::time_in_force, order.auction ? for_auction : plain);
    if (order.expiration) {
        writer.time(fix::tag::expire_time, *order.expiration, 3);
    }
    for (const auto& [field, value] :
         {std::pair(fix::tag::order_qty, std::optional(order.size)),
          std::pair(fix::tag::price, order.price), std::pair(fix::tag::stop_px, order.stop_price),
          std::pair(fix::tag::max_floor, order.display),
          std::pair(attribute::min_amount.fix_tag, order.minimum)}) {
        if (value) {
            writer.number(field, *value);
        }
    }
    writer.text(fix::tag::exec_inst, order.is_post_only ? "6" : "");
    return fields;
}

class FixClient final : public Actor {
public:
    FixClient(Stage stage, std::string_view account, std::string_view begin_string)
        : stage_(stage),
          line_(stage, fmt::format("{} {}", account, begin_string), Door::fix),
          blotter_(stage.ledger),
          password_(fmt::format("{}!", account)),
          is_drop_copy_(account == drop_copy_account),
          has_market_data_(fix::session_version(begin_string) >= fix::Version::fix42),
          // A stale_time rule would cost it a report.
          session_(
              {.begin_string = std::string(begin_string),
               .our_id = std::string(account),
               .their_id = "JXTP",
               .max_latency = std::nullopt},
              {.deliver = [this](const fix::Message& message) { read(message); },
               .observe = [this](const fix::Message& message) { observe(message); },
               .note = [this](fix::Lapse lapse, const std::string& text) { note(lapse, text); }}) {}

    void listen() override {
        const Timestamp now = stage_.machine.real_time();
        if (line_.dial()) {
            if (must_reset()) {
                blotter_.forget_execution_ids();
            }
            tails_at_logon_ = stage_.ledger.lost_tails();
            session_.connect({.heartbeat = stage_.dice.pick({2s, 30s}),
                              .resets_numbers = must_reset(),
                              .names_next_expected = stage_.dice.one_in(3),
                              .password = password_,
                              .timeout = 2s},
                             now);
        }
        // A session that is new, or is being reset, has missed what came before its logon.
        if (is_drop_copy_ && (!has_logged_on_ || must_reset())) {
            blotter_.copy_from_now();
        }
        session_.receive(line_.receive(), now);
        if (session_.is_logged_on()) {
            has_logged_on_ = true;
            tails_made_good_ = tails_at_logon_;
        }
        session_.tick(now);
        probe();
        line_.send(std::exchange(session_.output(), {}));
        if (!session_.is_connected() || !line_.is_up()) {
            leave();
        }
    }

    void act() override {
        Dice& dice = stage_.dice;
        // What it sends while it is away goes by resend, which a reset would forget.
        if (is_drop_copy_ || must_reset() || (!session_.is_logged_on() && !dice.one_in(4))) {
            return;
        }
        const std::int64_t choice = orders_.empty() ? 0 : dice.between(0, 99);
        if (choice < 60) {
            place();
        } else if (choice < 96) {
            change(orders_[orders_.size() - 1 - dice.up_to(std::min(orders_.size() - 1, recent))]);
        } else if (choice < 97) {
            session_.log_out("", stage_.machine.real_time());
        } else if (has_market_data_) {
            send("V", fmt::format("262=m{}|263=1|264=2|265={}|267=3|269=0|269=1|269=2|146=1|55={}|",
                                  ++last_request_, dice.between(0, 1), dice.among(symbols)));
        }
    }

    void leave() override {
        line_.drop();
        session_.disconnect();
    }

    void catch_up() override {
        probe_id_ = fmt::format("probe{}", ++last_request_);
        probe_sent_.reset();
    }
    [[nodiscard]] bool has_caught_up() const override { return probe_id_.empty(); }

    void audit(const History& history) const override { blotter_.audit(history); }

private:
    static constexpr std::size_t recent = 8;

    struct Placed {
        std::string id;
        OrderTerms terms;
    };

    // A lost tail takes the server's numbers back.
    [[nodiscard]] bool must_reset() const { return tails_made_good_ != stage_.ledger.lost_tails(); }

    // A bar stands for SOH.
    void send(std::string_view type, std::string fields) {
        std::ranges::replace(fields, '|', fix::soh);
        session_.send(type, fields, stage_.machine.real_time());
    }

    void place() {
        OrderTerms terms = random_order(stage_.dice, stage_.host.exchange_time());
        if (stage_.dice.one_in(2)) {
            terms.expiration.reset();
        }
        const Placed& order = orders_.emplace_back(Placed{stage_.ledger.new_order_id(), terms});
        blotter_.note_sent(order.id);
        send("D", fmt::format("11={}|{}", order.id, fields_of(terms, stage_.machine.real_time())));
    }

    void change(Placed order) {
        Dice& dice = stage_.dice;
        const std::string ids =
            fmt::format("11={}.{}|41={}|", order.id, ++last_request_,
                        dice.one_in(5) ? order.id : blotter_.latest_id(order.id));
        const std::string product = fmt::format("55={}|54={}|", order.terms.instrument,
                                                order.terms.side == Side::buy ? 1 : 2);
        if (dice.one_in(6)) {
            send("H", fmt::format("11={}|{}", order.id, product));
        } else if (dice.one_in(10) && blotter_.is_accepted(order.id)) {
            send("D", fmt::format("97=Y|11={}|{}", order.id,
                                  fields_of(order.terms, stage_.machine.real_time())));
        } else if (dice.one_in(2)) {
            send("F", ids + product);
        } else {
            if (dice.one_in(3)) {
                order.terms = other_terms(dice, order.terms, stage_.host.exchange_time());
            }
            order.terms.size = random_size(dice);
            if (order.terms.price && dice.one_in(2)) {
                order.terms.price = random_price(dice, order.terms.side);
            }
            send("G", ids + fields_of(order.terms, stage_.machine.real_time()));
        }
    }

    // Messages are taken in order, so its answer shows that no gap is left in either direction.
    // A ResendRequest that a rule has lost is only repeated on a new connection.
    void probe() {
        const SteadyTime now = stage_.machine.now();
        if (probe_id_.empty() || !session_.is_logged_on()) {
            return;
        }
        if (!probe_sent_) {
            probe_sent_ = now;
            send("H", fmt::format("11={}|55={}|54=1|", probe_id_, plain_symbol));
        } else if (now > *probe_sent_ + 5s) {
            probe_sent_.reset();
            leave();
        }
    }

    void read(const fix::Message& message) {
        if (message.type() == "8") {
            blotter_.read(message);
        }
        if (message[fix::tag::cl_ord_id] == probe_id_) {
            probe_id_.clear();
        }
    }

    void observe(const fix::Message& message) {
        is_reading_logon_ = message.type() == "A";
        const std::string_view text = message[fix::tag::text];
        const bool is_session_reject = message.find(fix::tag::session_reject_reason).has_value();
        require(!is_session_reject && !text.starts_with("MsgSeqNum too low") &&
                    !text.starts_with("NextExpectedMsgSeqNum"),
                "{} was refused: {}", line_.name(), text);
    }

    // A rule that delays a message past its resend makes its number too low, but no Logon's.
    void note(fix::Lapse lapse, const std::string& text) const {
        require(
            lapse != fix::Lapse::malformed && (lapse != fix::Lapse::repeat || !is_reading_logon_),
            "{} cannot take a message: {}", line_.name(), text);
    }

    Stage stage_;
    Line line_;
    FixBlotter blotter_;
    std::string password_;
    bool is_drop_copy_;
    bool has_logged_on_ = false;
    bool has_market_data_;
    fix::Endpoint session_;
    std::vector<Placed> orders_;
    std::int64_t last_request_ = 0;
    std::int64_t tails_at_logon_ = 0;
    std::int64_t tails_made_good_ = 0;
    bool is_reading_logon_ = false;
    std::string probe_id_;  // until it is answered
    std::optional<SteadyTime> probe_sent_;
};

}  // namespace

std::unique_ptr<Actor> make_fix_client(Stage stage, std::string_view account,
                                       std::string_view begin_string) {
    return std::make_unique<FixClient>(stage, account, begin_string);
}

}  // namespace jxtp::simulation
