// Steers the exchange through the control API.
#include "simulation/http_client.hpp"
#include "simulation/market.hpp"
#include "simulation/orders.hpp"
#include "simulation/rules.hpp"

namespace jxtp::simulation {
namespace {

class Controller final : public Actor {
public:
    Controller(Stage stage, bool rewinds)
        : stage_(stage), http_(stage, "control"), rewinds_(rewinds) {}

    void listen() override { http_.listen(); }

    void act() override {
        using Deed = void (Controller::*)();
        constexpr auto deeds = std::to_array<Deed>({&Controller::add_rule,
                                                    &Controller::add_rule,
                                                    &Controller::add_rule,
                                                    &Controller::move_clock,
                                                    &Controller::move_clock,
                                                    &Controller::halt_or_resume,
                                                    &Controller::hold_or_free_book,
                                                    &Controller::use_desk,
                                                    &Controller::use_desk,
                                                    &Controller::decide,
                                                    &Controller::fill_late,
                                                    &Controller::revise,
                                                    &Controller::send_message,
                                                    &Controller::add_rule,
                                                    &Controller::add_account,
                                                    &Controller::reconcile,
                                                    &Controller::transfer,
                                                    &Controller::take_or_delete_snapshot,
                                                    &Controller::rewind,
                                                    &Controller::shock,
                                                    &Controller::call_auction});
        if (http_.is_ready()) {
            (this->*stage_.dice.among(deeds))();
        }
    }

    [[nodiscard]] bool has_caught_up() const override { return !http_.is_waiting(); }

private:
    using Answer = HttpClient::Answer;

    // What it names may be gone by then, but only the desk's amounts can be wrong in themselves.
    // After a restart, a session's id may be that of one in the other protocol.
    void call(std::string_view method, const std::string& path, const std::string& body,
              const HttpClient::Reader& reader = nullptr) {
        http_.call(method, path, body, [this, path, reader](const Answer& answer) {
            require((answer.status != 400 || path == "desk" || path.ends_with("/send")) &&
                        (answer.status < 500 || stage_.host.has_had_disk_trouble()),
                    "{} has answered {}", path, answer.body);
            if (reader) {
                reader(answer);
            }
        });
    }

    void add_rule() { call("POST", "rules", random_rule(stage_.dice)); }

    void transfer() {
        Dice& dice = stage_.dice;
        const std::string_view account = dice.among(first_accounts);
        const std::string_view currency = dice.pick({"USD", "USD", "EUR"});
        call("POST", "transfers",
             fmt::format(R"({{"account":"{}","currency":"{}","amount":{}}})", account, currency,
                         dice.pick({-50, -20, -5, 10, 30, 2000})));
    }

    void move_clock() {
        // In lockstep each instant takes some steps of the run.
        const std::int64_t most =
            stage_.host.is_lockstep() ? 1000 : stage_.dice.pick({500, 3000, 40'000});
        call("POST", "clock", fmt::format(R"({{"advance_ms":{}}})", stage_.dice.between(1, most)));
    }

    void halt_or_resume() {
        const std::string path = stage_.dice.one_in(3) ? "halt" : "resume";
        call("POST", path, fmt::format(R"({{"instrument":"{}"}})", stage_.dice.among(symbols)));
    }

    void shock() {
        Dice& dice = stage_.dice;
        const std::string_view symbol = dice.pick({"WALK", "HOURS", "BOOK"});
        const std::string_view move = dice.pick({"-0.75", "0.5", "1%", "-2%"});
        const std::int64_t over = dice.pick({0, 350, 2000});
        call("POST", "shock",
             fmt::format(R"({{"instrument":"{}","move":"{}","over_ms":{}{}}})", symbol, move, over,
                         dice.pick({"", R"(,"recover_ms":900)",
                                    R"(,"recover_ms":500,"spread":2,"liquidity":0.5)"})));
    }

    void call_auction() {
        const std::string_view symbol = stage_.dice.among(symbols);
        call("POST", "auction",
             fmt::format(R"({{"instrument":"{}","duration_ms":{}}})", symbol,
                         stage_.dice.between(1, 1500)));
    }

    void hold_or_free_book() {
        Dice& dice = stage_.dice;
        const std::string path =
            fmt::format("book?instrument={}", dice.pick({"WALK", "HOURS", "BOOK"}));
        if (dice.one_in(2)) {
            call("DELETE", path, "");
            return;
        }
        const std::int64_t middle = 10'000 + (25 * dice.between(-3, 3));
        const auto level = [&](std::int64_t offset) {
            return fmt::format(R"({{"p":"{}","v":"{}"}})", Decimal{middle + offset, 2}.to_string(),
                               random_size(dice).to_string());
        };
        const std::array levels{level(-25), level(-50), level(25), level(75)};
        call("PUT", path,
             fmt::format(R"({{"bids":[{},{}],"asks":[{},{}]}})", levels[0], levels[1], levels[2],
                         levels[3]));
    }

    // Asks for a list, and lets `then` make a call about one of its items.
    void with_one_of(const std::string& path, const std::function<void(Json)>& then) {
        call("GET", path, "", [this, then](const Answer& answer) {
            const std::optional<Json> list = parse_json(parser_, answer.body);
            if (!answer.is_success() || !list || !http_.is_ready()) {
                return;
            }
            std::vector<Json> items;
            for (const Json item : *list) {
                items.push_back(item);
            }
            if (!items.empty()) {
                then(stage_.dice.among(items));
            }
        });
    }

    void act_on_order(const std::string& filter, std::initializer_list<std::string_view> actions) {
        with_one_of("orders?" + filter, [this, action = stage_.dice.pick(actions)](Json order) {
            call("POST", "desk",
                 fmt::format(R"({{"account":"{}","order":"{}","action":{}}})", order["account"],
                             order["order"], action));
        });
    }

    void use_desk() {
        act_on_order(stage_.dice.pick({"status=open", "held=true"}),
                     {R"("fill")", R"("fill","amount":1)", R"("reject")", R"("cancel")",
                      R"("release")", R"("cancel","reason":"why not")", R"("restate","amount":4)",
                      R"("restate","price":"100.25")", R"("done_for_day")"});
    }

    void decide() {
        act_on_order("pending=true", {R"("accept")", R"("accept")", R"("refuse")", R"("fill")"});
    }

    void fill_late() {
        act_on_order("status=CANCELLED",
                     {R"("fill","late":true)", R"("fill","late":true,"amount":0.5)"});
    }

    void revise() {
        with_one_of("trades", [this](Json trade) {
            const std::string_view leg = stage_.dice.pick({"", "", "", ".2"});
            call("POST", "desk",
                 fmt::format(R"({{"trade":"{}{}","action":{}}})", trade["id"], leg,
                             stage_.dice.pick({R"("bust")", R"("correct","price":"101")",
                                               R"("correct","amount":2)"})));
        });
    }

    void send_message() {
        with_one_of("sessions", [this](Json session) {
            call("POST", fmt::format("sessions/{}/send", session["id"]),
                 session["protocol"] == "fix" ? R"({"text":"35=B|148=news"})"
                                              : R"({"message":{"type":"beat"}})");
        });
    }

    // Whatever happens to the order meanwhile, it cannot have filled so much.
    void reconcile() {
        with_one_of("orders", [this](Json order) {
            call("POST", "reconcile",
                 fmt::format(R"({{"account":"{}","orders":{{"{}":{{"open":true,"filled":1e9}}}}}})",
                             order["account"], order["order"]),
                 [](const Answer& answer) {
                     require(!answer.is_success() ||
                                 answer.body.find(R"("client":"1000000000")") != std::string::npos,
                             "reconcile has answered {}", answer.body);
                 });
        });
    }

    void add_account() {
        const std::string name = fmt::format("new{}", ++last_name_);
        const std::string body =
            fmt::format(R"({{"name":"{0}","secret":"{0}!","self_trade_prevention":"{1}"}})", name,
                        stage_.dice.pick({"off", "cancel_newest", "cancel_oldest", "cancel_both"}));
        call("POST", "accounts", body, [this, name](const Answer& answer) {
            if (answer.is_success()) {
                stage_.ledger.accounts.insert(name);
            }
        });
    }

    // Mostly empty, for the whole market.
    std::string account_member() {
        return stage_.dice.one_in(3)
                   ? fmt::format(R"("account":"{}")", stage_.dice.among(first_accounts))
                   : "";
    }

    void take_or_delete_snapshot() {
        std::set<std::string>& snapshots = stage_.ledger.snapshots;
        if (snapshots.size() > 2) {
            const std::string name = stage_.dice.among(snapshots);
            snapshots.erase(name);
            call("DELETE", "snapshots/" + name, "");
            return;
        }
        const std::string name = fmt::format("s{}", ++last_name_);
        const std::string account = account_member();
        call("POST", "snapshots",
             fmt::format(R"({{"name":"{}"{}{}}})", name, account.empty() ? "" : ",", account),
             [&snapshots, name](const Answer& answer) {
                 if (answer.is_success()) {
                     snapshots.insert(name);
                 }
             });
    }

    void rewind() {
        if (!rewinds_) {
            return;
        }
        Ledger& ledger = stage_.ledger;
        const bool restores = !ledger.snapshots.empty() && !stage_.dice.one_in(3);
        const std::string path =
            restores ? fmt::format("snapshots/{}/restore", stage_.dice.among(ledger.snapshots))
                     : "reset";
        ledger.begin_rewind();
        call("POST", path, "{" + account_member() + "}",
             [&ledger](const Answer& /*answer*/) { ledger.end_rewind(); });
    }

    Stage stage_;
    HttpClient http_;
    JsonParser parser_;
    bool rewinds_;
    std::int64_t last_name_ = 0;
};

}  // namespace

std::unique_ptr<Actor> make_controller(Stage stage, bool rewinds) {
    return std::make_unique<Controller>(stage, rewinds);
}

}  // namespace jxtp::simulation
