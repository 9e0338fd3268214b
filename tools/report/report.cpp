#include "tools/report/report.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "matching/values/text.hpp"
#include "server/system/settings_error.hpp"
#include "tools/common/files.hpp"
#include "tools/report/layouts.hpp"

namespace jxtp {
namespace {

// Those with a position come first, since an account that has only cash has done nothing yet.
std::string account_for(const ReportOptions& options, DatabaseReader& database) {
    constexpr std::size_t most_named = 10;
    std::set<std::string> traders;
    std::set<std::string> all;
    database.read_positions({}, [&](const PositionRecord& held) { traders.emplace(held.account); });
    database.read_balances({}, [&](const BalanceRecord& cash) { all.emplace(cash.account); });
    all.insert(traders.begin(), traders.end());
    if (options.account) {
        bool is_known = all.contains(*options.account);
        if (!is_known) {
            database.read_orders({options.account}, [&](const OrderReport&) { is_known = true; });
        }
        if (is_known) {
            return *options.account;
        }
    } else if (const auto& likely = traders.empty() ? all : traders; likely.size() == 1) {
        return *likely.begin();
    }
    std::vector<std::string_view> names(all.begin(), all.end());
    names.resize(std::min(names.size(), most_named));
    const std::string choice = names.empty()
                                   ? "no account there has cash or a trade"
                                   : fmt::format("it can be {}{}", printable(one_of(names)),
                                                 all.size() > most_named ? ", among others" : "");
    throw SettingsError(options.account ? fmt::format("{} holds nothing of account {}; {}",
                                                      printable(options.data),
                                                      in_quotes(*options.account), choice)
                                        : fmt::format("name an account of {} with --account; {}",
                                                      printable(options.data), choice));
}

std::string format_for(const ReportOptions& options) {
    const std::string extension =
        lower_case(std::filesystem::path(options.output).extension().string());
    if (!options.format.empty() || extension == ".json") {
        return options.format.empty() ? "json" : options.format;
    }
    return extension.starts_with(".htm") ? "html" : "table";
}

}  // namespace

ExitStatus run_report(const ReportOptions& options) {
    if (options.data == in_memory) {
        throw SettingsError(
            "a server on :memory: has no file to report from; give it one with --data");
    }
    for (const std::string& path : {options.output, options.html}) {
        if (!path.empty() && is_database_file(path, options.data)) {
            throw SettingsError(
                fmt::format("{} is the database itself; name another file", in_quotes(path)));
        }
    }
    DatabaseReader database(options.data);
    if (const std::optional<std::string>& warning = database.warning()) {
        complain(*warning);
    }
    const AccountStatement statement = statement_of(database, account_for(options, database));
    if (!options.html.empty()) {
        write_atomically(options.html, statement_html(statement));
    }
    const std::string format = format_for(options);
    const auto layout = format == "json" ? statement_json : statement_html;
    std::string text = format == "table" ? statement_text(statement) : layout(statement);
    if (options.output.empty() || options.output == "-") {
        print_piece(text, true);
    } else {
        write_atomically(options.output, text);
    }
    return ExitStatus::success;
}

}  // namespace jxtp
