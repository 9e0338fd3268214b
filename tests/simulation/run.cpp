#include "simulation/run.hpp"

#include "simulation/http_client.hpp"
#include "simulation/market.hpp"
#include "simulation/mishaps.hpp"

namespace jxtp::simulation {
namespace {

using namespace std::chrono_literals;

constexpr int storms = 2;
constexpr int steps_of_a_storm = 90;
constexpr int most_steps_of_waiting = 5000;

constexpr Duration usual_step = 50ms;

Settings random_settings(const Plan& plan, Dice& dice) {
    const Sync sync = plan.sync.value_or(dice.pick({Sync::normal, Sync::full}));
    TextByName flags{{"config", JXTP_SIMULATED_MARKET},
                     {"data", "simulated.db"},
                     {"sync", sync == Sync::full ? "full" : "normal"},
                     {"seed", std::to_string(dice.between(1, 1'000'000))}};
    if (dice.one_in(2)) {
        flags.emplace("clock", dice.one_in(3) ? "lockstep" : "manual");
    } else if (dice.one_in(2)) {
        flags.emplace("speed", "5");
    }
    Settings settings = load_settings({flags, {}});
    // At its usual size the journal is trimmed too seldom for a fault to meet it.
    settings.store.trim_bytes = dice.pick<std::size_t>({1, 4096, settings.store.trim_bytes});
    return settings;
}

class World {
public:
    World(const Plan& plan, Totals& totals)
        : dice_(plan.seed),
          record_(plan.is_traced),
          machine_(starting_time, dice_.pick<Duration>({0ns, 1us, 300us}), plan.seed),
          disk_(dice_, record_),
          host_(random_settings(plan, dice_), dice_, record_, machine_, disk_, ledger_),
          mishaps_(dice_, disk_, host_, totals, plan.fault),
          totals_(totals) {
        actors_.push_back(make_controller(stage_, dice_.one_in(3)));
        for (std::int64_t count = dice_.between(1, 3); count > 0; --count) {
            actors_.push_back(make_jxtp_client(stage_, fmt::format("JXTP {}", count)));
        }
        std::set<std::pair<std::string_view, std::string_view>> sessions;
        for (std::int64_t count = dice_.between(1, 3); count > 0; --count) {
            const std::string_view account = dice_.among(first_accounts);
            sessions.emplace(account, dice_.pick({"FIX.4.0", "FIX.4.1", "FIX.4.2", "FIX.4.3",
                                                  "FIX.4.4", "FIXT.1.1"}));
        }
        if (dice_.one_in(2)) {
            sessions.emplace(drop_copy_account, dice_.pick({"FIX.4.0", "FIX.4.2", "FIX.4.4"}));
        }
        for (const auto& [account, version] : sessions) {
            actors_.push_back(make_fix_client(stage_, account, version));
        }
    }

    std::uint64_t run() {
        for (int count = 0; count < storms; ++count) {
            storm();
            calm_down();
            audit();
        }
        totals_.lost_tails += ledger_.lost_tails();
        return record_.digest();
    }

private:
    void storm() {
        host_.weather = {dice_.pick({0, 2, 10}), dice_.pick({0, 30, 200})};
        const std::int64_t odds_of_acting = dice_.pick({2, 3, 8});
        const std::int64_t odds_of_leaving = dice_.pick({0, 40, 300});
        // Only in a long one is the tables' log taken in.
        const std::int64_t length = dice_.one_in(50) ? 15 : 1;
        mishaps_.set_rarity(length);
        for (int count = 0; count < length * steps_of_a_storm; ++count) {
            writer_lags_ = writer_lags_ != dice_.one_in(writer_lags_ ? 10 : 50);
            step(dice_.one_in(50) ? 1500ms : usual_step, false);
            for (const std::unique_ptr<Actor>& actor : actors_) {
                while (dice_.one_in(odds_of_acting)) {
                    actor->act();
                }
                if (dice_.one_in(odds_of_leaving)) {
                    actor->leave();
                }
            }
        }
    }

    void step(Duration longest, bool is_calm) {
        machine_.pass(Duration(dice_.between(0, longest.count())));
        for (const std::unique_ptr<Actor>& actor : actors_) {
            actor->listen();
        }
        auditor_.listen();
        mishaps_.step(is_calm);
        if (host_.is_up()) {
            host_.step();
        }
        if (host_.is_up() && !writer_lags_ && dice_.one_in(4)) {
            host_.step_writer();
        }
    }

    void wait_until(std::string_view what, const std::function<bool()>& is_so) {
        for (int count = 0; !is_so(); ++count) {
            require(count < most_steps_of_waiting, "it waits in vain until {}", what);
            step(usual_step, true);
        }
    }

    std::string call(std::string_view method, const std::string& path) {
        HttpClient::Answer answer;
        wait_until("the API can be called", [&] { return auditor_.is_ready(); });
        auditor_.call(method, path, "", [&](const HttpClient::Answer& given) { answer = given; });
        wait_until("the API answers", [&] { return !auditor_.is_waiting(); });
        require(answer.is_success(), "{} has answered {} {}", path, answer.status, answer.body);
        return answer.body;
    }

    void catch_up() {
        for (const std::unique_ptr<Actor>& actor : actors_) {
            actor->catch_up();
        }
        wait_until("the clients have caught up", [&] {
            return std::ranges::all_of(actors_, &Actor::has_caught_up) && host_.is_idle();
        });
    }

    void calm_down() {
        record_.tell("run", "calms down");
        host_.weather = {};
        writer_lags_ = false;
        step(usual_step, true);
        wait_until("the server is idle",
                   [&] { return disk_.state() == Disk::State::working && host_.is_idle(); });
        call("DELETE", "rules");
        catch_up();
    }

    void audit() {
        machine_.hold_real_time(true);
        catch_up();
        const History history([&](const std::string& path) { return call("GET", path); });
        history.audit();
        totals_.audited_orders += ledger_.audit(history);
        for (const std::unique_ptr<Actor>& actor : actors_) {
            actor->audit(history);
        }
        machine_.hold_real_time(false);
    }

    Dice dice_;
    Record record_;
    SimulatedMachine machine_;
    Disk disk_;
    Ledger ledger_;
    Host host_;
    Mishaps mishaps_;
    Totals& totals_;
    Stage stage_{dice_, machine_, host_, ledger_};
    HttpClient auditor_{stage_, "audit"};
    std::vector<std::unique_ptr<Actor>> actors_;
    bool writer_lags_ = false;
};

}  // namespace

std::uint64_t run(const Plan& plan, Totals& totals) {
    return World(plan, totals).run();
}

}  // namespace jxtp::simulation
