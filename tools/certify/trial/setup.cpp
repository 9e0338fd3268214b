#include "tools/certify/trial/setup.hpp"

#include <algorithm>

#include "server/app/read_dialects.hpp"
#include "server/core/read_listings.hpp"
#include "server/system/text_file.hpp"

namespace jxtp::certify {
namespace {

constexpr std::array<std::string_view, 4> own_instruments{
    R"({"symbol":"X","tick":"0.01"})", R"({"symbol":"Y","tick":"0.01"})",
    R"({"symbol":"Z","tick":"0.01"})", R"({"symbol":"COIN","tick":"0.00001","lot":"0.00000001"})"};

constexpr std::string_view own_account =
    R"({"name":"client","secret":"certify","fix_password":false})";

// Long enough that a client's own heartbeat comes first, whatever its timer's grain.
constexpr int patience_percent = 250;

// The file's own stand in for ours, but in books that only the case moves.
void list_instruments(Settings& settings) {
    for (const std::string_view definition : own_instruments) {
        InstrumentSettings own = read_instrument(parse_json(definition));
        const auto given = std::ranges::find_if(settings.instruments, [&](const auto& each) {
            return each.instrument.symbol == own.instrument.symbol;
        });
        if (given == settings.instruments.end()) {
            settings.instruments.push_back(std::move(own));
        } else {
            *given = {given->instrument};
        }
    }
}

bool names_dialect(const std::string& config) {
    const Node file = parse_toml(read_users_file(config), config);
    const Node* dialect = file.find("dialect");
    return dialect != nullptr && dialect->kind == Node::Kind::string;
}

}  // namespace

void Setup::load(const std::string& config, const std::string& dialect) {
    if (!config.empty()) {
        exchange = load_settings({{{"config", config}, {"bind", "127.0.0.1"}}, {}});
    }
    if (!dialect.empty()) {
        exchange.dialect = dialect;
    } else if (exchange.dialect == "none" && (config.empty() || !names_dialect(config))) {
        exchange.dialect = "standard";
    }
    exchange.fix_sessions.clear();
    review_dialects(exchange);
    exchange.store = {.path = std::string(in_memory)};
    exchange.clock = {};
    exchange.api_token.clear();
    exchange.traffic_size = SessionSettings().traffic_size;
    exchange.patience_percent = patience_percent;
    list_instruments(exchange);

    auto& accounts = exchange.accounts;
    auto login =
        std::ranges::find_if(accounts, [](const auto& each) { return each.copies.empty(); });
    if (login == accounts.end()) {
        login = accounts.insert(login, read_account(parse_json(own_account), instruments(), {}));
    }
    login->positions.clear();  // which a fresh client cannot know of
    login->cash.clear();       // and the cases sell what they do not hold
    login->account = {.name = login->account.name,
                      .limits = login->account.limits,
                      .self_trade_prevention = login->account.self_trade_prevention,
                      .fees = login->account.fees};
    if (!dialect.empty()) {
        login->dialect.clear();
    }
    account = login->account.name;
    secret = login->secret;
}

InstrumentLookup Setup::instruments() const {
    return [this](std::string_view symbol) -> const Instrument* {
        const auto found = std::ranges::find_if(exchange.instruments, [&](const auto& each) {
            return each.instrument.symbol == symbol;
        });
        return found != exchange.instruments.end() ? &found->instrument : nullptr;
    };
}

std::string_view Setup::dialect_name() const {
    for (const AccountSettings& login : exchange.accounts) {
        if (login.account.name == account && !login.dialect.empty()) {
            return login.dialect;
        }
    }
    return exchange.dialect;
}

}  // namespace jxtp::certify
