// Settings from files, variables and flags, and the error for each kind of mistake.
#include "server/app/settings.hpp"

#include "support/catch.hpp"
#include "support/temp_folder.hpp"

namespace jxtp::test {
namespace {

const std::string& listing() {
    static const std::string text = "[[instrument]]\nsymbol = 'X/EUR'\ntick = '0.05'\n";
    return text;
}

Settings load(const std::string& toml, SettingsSources sources = {}) {
    const TempFolder folder;
    folder.write("x.toml", toml);
    sources.flags["config"] = folder / "x.toml";
    return load_settings(sources);
}

// From the file's name on.
std::string mistake(const std::string& toml) {
    const std::string error = error_from<SettingsError>([&] { load(toml); });
    return error.substr(std::min(error.find("x.toml"), error.size()));
}

std::string widened(const std::string& ascii, bool is_big_endian) {
    std::string wide;
    for (const char letter : ascii) {
        wide += is_big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
    }
    return wide;
}

}  // namespace

TEST_CASE("without a file it is the demo, and with one only what the file lists", "[server]") {
    const Settings demo = load_settings({});
    CHECK(demo.instruments.size() == 7);
    CHECK(demo.accounts.size() == 3);
    CHECK((demo.bind == "127.0.0.1" && demo.jxtp_port == 7700 && demo.store.path == "jxtp.db"));

    const Settings own = load(listing());
    CHECK(own.accounts.empty());
    REQUIRE(own.instruments.size() == 1);
    CHECK(own.instruments[0].instrument.lot.to_string() == "1");
    CHECK(own.instruments[0].instrument.currency == "EUR");
    CHECK_FALSE(own.instruments[0].market.has_value());
}

TEST_CASE("in the demo, USD/CHF is always bid at 0.9125 or more for 100000", "[server]") {
    const InstrumentSettings franc = load_settings({}).instruments.at(2);
    const WalkSettings walk = franc.market.value_or(WalkSettings{});
    CHECK(franc.instrument.symbol == "USD/CHF");
    CHECK(walk.price.units - walk.range.units - walk.spread.units >= 91'250);
    CHECK(walk.size.units >= 100'000);
}

TEST_CASE("flags beat variables, which beat the file", "[server]") {
    const std::string toml = "seed = 3\nnano = true\n";
    CHECK(load(toml).seed == 3);
    CHECK(load(toml, {{}, {{"JXTP_SEED", ""}}}).seed == 3);
    CHECK(load(toml, {{}, {{"JXTP_SEED", "4"}}}).seed == 4);
    CHECK(load(toml, {{{"seed", "5"}}, {{"JXTP_SEED", "4"}}}).seed == 5);
    CHECK(load(toml).session.nano);
    CHECK_FALSE(load(toml, {{}, {{"JXTP_NANO", "0"}}}).session.nano);
    CHECK(error_from<SettingsError>([&] { load(toml, {{}, {{"JXTP_SYNC", "fast"}}}); }) ==
          R"(JXTP_SYNC "fast" is not valid; it must be normal or full)");
}

TEST_CASE("a path in the file is relative to the file", "[server]") {
    const TempFolder folder;
    folder.write("x.toml", "data = 'x.db'\nready_file = '/run/ready'");
    const Settings settings = load_settings({{}, {{"JXTP_CONFIG", folder / "x.toml"}}});
    CHECK(settings.store.path == folder / "x.db");
    CHECK(settings.ready_file == "/run/ready");
    CHECK(load("data = ':memory:'").store.path == ":memory:");
    CHECK(load("data = 'x.db'", {{{"data", "y.db"}}, {}}).store.path == "y.db");
}

TEST_CASE("a number without quotes is taken as it was typed", "[server]") {
    const Settings settings = load(
        "instrument = [{ symbol = '円', tick = 1e-5, lot = 1_000, market = { kind = 'walk', price "
        "= "
        "1_234_567_890.123_45}}]");
    CHECK(settings.instruments.at(0).instrument.tick.to_string() == "0.00001");
    CHECK(settings.instruments.at(0).instrument.lot.to_string() == "1000");
    CHECK(settings.instruments.at(0).market.value_or(WalkSettings{}).price.units ==
          123'456'789'012'345);
}

TEST_CASE("a file reads the same however an editor saved it", "[server]") {
    const std::string crlf = "[[instrument]]\r\nsymbol = 'X'\r\ntick = 0.05\r\n";
    for (const std::string& bytes :
         Lines{crlf, "\xEF\xBB\xBF" + crlf, "[[instrument]]\rsymbol = 'X'\rtick = 0.05",
               "\xFF\xFE" + widened(crlf, false), "\xFE\xFF" + widened(crlf, true),
               widened(crlf, false)}) {
        CHECK(load(bytes).instruments.at(0).instrument.tick.to_string() == "0.05");
    }
}

TEST_CASE("a mistake is named with its file, line and key", "[server]") {
    const std::string market = listing() + "market = { kind = 'walk', ";
    const std::string account = "[[account]]\nname = 'a'\nsecret = 's'\n";
    const std::vector<std::pair<std::string, std::string>> cases{
        {"\nsede = 1", R"(x.toml:2: unknown key "sede"; the nearest valid one is "seed")"},
        {"[[instruments]]",
         R"(x.toml:1: unknown key "instruments"; the nearest valid one is "instrument")"},
        {"[[instrument]]\nsymbol = 'X'\ntik = '1'",
         R"(x.toml:3: unknown key "instrument.tik"; the nearest valid one is "tick")"},
        {market + "prise = '1' }",
         R"(x.toml:4: unknown key "instrument.market.prise"; the nearest valid one is "price")"},
        {account + "seed = 1", R"(x.toml:4: unknown key "account.seed"; it belongs at the top)"},
        {"[instrument]\nsymbol = 'X'", "x.toml:1: instrument must be a list of tables"},
        {"instrument = ['X']", R"(x.toml:1: instrument "X" is not valid; it must be a table)"},
        {"\n[[instrument]]\nsymbol = 'X'", "x.toml:2: instrument.tick is missing"},
        {listing() + "lot = '0'",
         R"(x.toml:4: instrument.lot "0" is not valid; it must be a positive)"},
        {listing() + "lot = '0,1'", R"(x.toml:4: instrument.lot "0,1" is not valid)"},
        {listing() + "lot = 1e-13", "x.toml:4: instrument.lot 1e-13 is not valid"},
        {listing() + listing(), R"(x.toml:5: instrument.symbol "X/EUR" is listed twice)"},
        {"[[instrument]]\nsymbol = 'A,B'", R"(x.toml:2: instrument.symbol "A,B" is not valid)"},
        {market + "price = '1.02' }",
         "x.toml:4: instrument.market.price 1.02 is not a multiple of X/EUR's tick 0.05"},
        {market + "price = '1', range = '1' }", R"(x.toml:4: instrument.market.range "1" is not)"},
        {market + "price = '1', levels = 0 }", "x.toml:4: instrument.market.levels 0 is not valid"},
        {listing() + "market = { kind = 'wlak' }",
         R"(x.toml:4: instrument.market.kind "wlak" is not valid; it must be walk, replay or book)"},
        {account + account, R"(x.toml:5: account.name "a" is listed twice)"},
        {"[[account]]\nname = 'house'", R"(x.toml:2: account.name "house" is not valid)"},
        {"jxtp_port = 70000", "x.toml:1: jxtp_port 70000 is not valid; it must be a port"},
        {"bind = 'everywhere'", R"(x.toml:1: bind "everywhere" is not valid)"},
        {"nano = 'maybe'", R"(x.toml:1: nano "maybe" is not valid; it must be true or false)"},
        {"\nsync = full", "x.toml:2: sync is not valid TOML at column"},
        {"seed = 1\nseed = 2", "x.toml:2: seed is not valid TOML"},
        {"\n# caf\xE9\n", "x.toml:2: this line is not valid UTF-8"}};
    for (const auto& [toml, start] : cases) {
        CHECK(mistake(toml).substr(0, start.size()) == start);
    }
}

TEST_CASE("no error repeats a secret", "[server]") {
    for (const char* line :
         {"secret = 987654", "secret = t987654", "secret = \"987654", "secrt = '987654'"}) {
        const std::string error = mistake(std::string("[[account]]\nname = 'a'\n") + line);
        CHECK(error.starts_with("x.toml:3: "));
        CHECK_FALSE(contains(error, "98"));
    }
}

TEST_CASE("the demo's logins stay on loopback unless that is waived", "[server]") {
    CHECK_CONTAINS(
        error_from<SettingsError>([] { (void)load_settings({{{"bind", "0.0.0.0"}}, {}}); }),
        "pass --insecure");
    CHECK(load_settings({{{"bind", "0.0.0.0"}, {"insecure", "true"}}, {}}).bind == "0.0.0.0");
    CHECK(load_settings({{{"bind", "::1"}}, {}}).bind == "::1");
    CHECK(load("bind = '::'\napi_token = 't'\n[[account]]\nname = 'demo'\nsecret = 'other'").bind ==
          "::");
}

}  // namespace jxtp::test
