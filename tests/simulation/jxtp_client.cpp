// A JXTP trader, which takes a random account at each connection.
#include <vector>

#include "protocol/auth/auth.hpp"
#include "simulation/actor.hpp"
#include "simulation/market.hpp"
#include "simulation/orders.hpp"

namespace jxtp::simulation {
namespace {

using namespace std::chrono_literals;

std::string member(std::string_view key, const std::optional<Decimal>& value) {
    return value ? fmt::format(R"(,"{}":"{}")", key, value->to_string()) : "";
}

std::string members_of(const OrderTerms& order) {
    std::string text =
        fmt::format(R"(,"instrument":"{}","mode":"{}")", order.instrument, name_of(order.mode));
    text += member("amount", order.side == Side::buy ? order.size : -order.size);
    text += member("price", order.price);
    if (order.expiration) {
        text += fmt::format(R"(,"expiration":{})", order.expiration->time_since_epoch().count());
    }
    const std::string instructions =
        member("stop_price", order.stop_price) + member("display_amount", order.display) +
        member("min_amount", order.minimum) + (order.is_post_only ? R"(,"post_only":true)" : "") +
        (order.auction
             ? fmt::format(R"(,"auction":"{}")", only_auction_names.at(index_of(*order.auction)))
             : "");
    return instructions.empty()
               ? text
               : fmt::format(R"({},"instructions":{{{}}})", text, instructions.substr(1));
}

std::string changes_to(const OrderTerms& order) {
    const OrderType type = order_type(order.price.has_value(), order.stop_price.has_value());
    return fmt::format(R"(,"mode":"{}","order_type":"{}")", name_of(order.mode),
                       order_type_names.at(index_of(type))) +
           member("price", order.price) + member("stop_price", order.stop_price) +
           member("display_amount", order.display.value_or(Decimal{})) +
           (order.expiration
                ? fmt::format(R"(,"expiration":{})", order.expiration->time_since_epoch().count())
                : "");
}

class JxtpClient final : public Actor {
public:
    JxtpClient(Stage stage, std::string name)
        : stage_(stage), line_(stage, std::move(name), Door::jxtp) {}

    void listen() override {
        if (std::exchange(lost_tails_, stage_.ledger.lost_tails()) != lost_tails_) {
            trades_.clear();
        }
        if (line_.dial()) {
            connection_ = {.number = connection_.number + 1, .began = stage_.machine.now()};
        }
        std::string& input = connection_.input;
        input += line_.receive();
        for (std::size_t end = input.find('\n'); end != std::string::npos; end = input.find('\n')) {
            // A rule may have garbled it.
            if (const std::optional<Json> message = parse_json(parser_, {input.data(), end})) {
                read(*message);
            }
            input.erase(0, end + 1);
        }
        if (!connection_.is_greeted && stage_.machine.now() > connection_.began + 2s) {
            line_.drop();
        }
    }

    void act() override {
        if (!line_.is_up() || !connection_.is_greeted) {
            return;
        }
        Dice& dice = stage_.dice;
        std::vector<Placed>& orders = orders_[account_];
        const std::int64_t choice = orders.empty() ? 0 : dice.between(0, 99);
        if (choice < 60) {
            const OrderTerms terms = random_order(dice, stage_.host.exchange_time());
            orders.push_back({stage_.ledger.new_order_id(), terms});
            place(orders.back().id, terms);
        } else if (choice < 88) {
            change(orders[orders.size() - 1 - dice.up_to(std::min(orders.size() - 1, recent))]);
        } else if (choice < 91) {
            // Only a refused or a lost one may be accepted now, and the audit finds any other.
            const Placed& order = dice.among(orders);
            place(order.id, order.terms);
        } else if (choice < 92) {
            send("cancel_all", fmt::format(R"(,"instrument":"{}")", dice.among(symbols)));
        } else if (choice < 95) {
            send(dice.pick({"subscribe", "unsubscribe"}),
                 fmt::format(R"(,"feed":"{}")", dice.among(symbols)));
        } else {
            const std::string order = "/order/" + dice.among(orders).id;
            connection_.questions.insert(connection_.next_seq);
            send("request",
                 fmt::format(R"(,"what":"{}")", dice.pick<std::string_view>(
                                                    {"/trades?limit=20", "/orders", "/portfolio",
                                                     "/ledger?limit=20", "/balances", order})));
        }
    }

    void leave() override { line_.drop(); }

private:
    static constexpr std::size_t recent = 8;

    struct Placed {
        std::string id;
        OrderTerms terms;
    };

    struct Connection {
        std::int64_t number = 0;
        SteadyTime began{};
        std::string input{};
        bool is_greeted = false;
        std::int64_t next_seq = 0;
        std::set<std::int64_t> questions{};  // by their seq
    };

    void send(std::string_view type, std::string_view members) {
        line_.send(fmt::format("{{\"type\":\"{}\"{},\"time\":{},\"seq\":{}}}\n", type, members,
                               epoch_ms(stage_.machine.real_time()), connection_.next_seq++));
    }

    void place(const std::string& id, const OrderTerms& terms) {
        send("order", fmt::format(R"(,"id":"{}"{})", id, members_of(terms)));
    }

    void change(const Placed& order) {
        Dice& dice = stage_.dice;
        const Side side = order.terms.side;
        const Decimal size = random_size(dice);
        const OrderTerms other = other_terms(dice, order.terms, stage_.host.exchange_time());
        const auto change = dice.pick<std::string>(
            {"", "", changes_to(other), member("amount", side == Side::buy ? size : -size),
             member(order.terms.stop_price ? "stop_price" : "price", random_price(dice, side))});
        send(change.empty() ? "cancel" : "amend",
             fmt::format(R"(,"order":"{}"{})", order.id, change));
    }

    void log_in(std::int64_t challenge) {
        Dice& dice = stage_.dice;
        const std::set<std::string>& added = stage_.ledger.accounts;
        account_ = !added.empty() && dice.one_in(3) ? dice.among(added)
                                                    : std::string(dice.among(first_accounts));
        account_ = dice.one_in(12) ? drop_copy_account : account_;
        connection_.is_greeted = true;
        send("auth",
             fmt::format(R"(,"account":"{}","key":"{}","cancel_on_disconnect":{},"lockstep":{})",
                         account_, auth_key(account_ + "!", challenge), dice.one_in(5),
                         !dice.one_in(3)));
    }

    void read(Json message) {
        const std::string_view type = message["type"];
        const std::optional<std::int64_t> request = parse_integer(message["for"]);
        const bool is_asked_for = request && connection_.questions.contains(*request);
        if (message.find("repeated")) {
            return;
        }
        if (type == "hello" && !connection_.is_greeted) {
            log_in(parse_integer(message["challenge"]).value_or(0));
        } else if (type == "beat" && message.find("step")) {
            require(stage_.host.is_lockstep(), "{} is asked for a step by another clock",
                    line_.name());
            send("beat", fmt::format(R"(,"step":{})", message["step"]));
        } else if (type == "trade") {
            read_trade(message, is_asked_for);
        } else if (type == "status" &&
                   message.find("mode")) {  // which one refused on arrival lacks
            stage_.ledger.note_order(message["order"], message["value"]);
        } else if (type == "reject") {
            const std::string_view code = message["code"];
            const bool is_misread = code == "1" || code == "3" || code == "4";
            require(!is_misread && (code != "18" || stage_.host.has_had_disk_trouble()),
                    "{} was refused: {}", line_.name(), message["reason"]);
        }
    }

    void read_trade(Json trade, bool is_asked_for) {
        const std::int64_t id = parse_integer(trade["id"]).value_or(0);
        stage_.ledger.note_trade(
            id, trade["order"],
            Ledger::Terms{number_in(trade["amount"]), number_in(trade["price"])});
        // A duplicate rule's copy has the same seq.
        const std::pair place(connection_.number, parse_integer(trade["seq"]).value_or(0));
        require(is_asked_for || trades_.emplace(id, place).first->second == place,
                "{} was told of trade {} twice", line_.name(), id);
    }

    Stage stage_;
    Line line_;
    JsonParser parser_;
    Connection connection_;
    std::string account_;
    std::map<std::string, std::vector<Placed>> orders_;                     // by account
    std::map<std::int64_t, std::pair<std::int64_t, std::int64_t>> trades_;  // connection and seq
    std::int64_t lost_tails_ = 0;
};

}  // namespace

std::unique_ptr<Actor> make_jxtp_client(Stage stage, std::string name) {
    return std::make_unique<JxtpClient>(stage, std::move(name));
}

}  // namespace jxtp::simulation
