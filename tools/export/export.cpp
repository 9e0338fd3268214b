#include "tools/export/export.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <filesystem>

#include "matching/values/calendar.hpp"
#include "matching/values/text.hpp"
#include "server/api/views.hpp"
#include "storage/backup.hpp"
#include "storage/database_reader.hpp"
#include "tools/common/csv.hpp"
#include "tools/common/files.hpp"
#include "tools/common/progress.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// The control API's names, with those of `instructions` beside the others.
Text columns_of(Text table, DatabaseReader& database) {
    // Whoever reads the columns by their places gets more only once there are fees.
    if (table == "trades" && database.has_money()) {
        return "id,account,order,instrument,amount,price,time,fee,liquidity";
    }
    if (table == "orders") {
        static const std::string columns = [] {
            std::string names =
                "id,account,order,instrument,mode,amount,price,filled,left,status,reason,code,"
                "expiration,";
            for_each_instruction([&](const Attribute& each) {
                names += each.kind != Attribute::Kind::auction ? std::string(each.name) + ',' : "";
            });
            return names + "triggered,held,created,updated";
        }();
        static const std::string with_auction = columns + ",auction";
        return database.has_auction_orders() ? with_auction : columns;
    }
    if (table == "ledger" || table == "balances") {
        return table == "ledger" ? "id,account,kind,currency,amount,instrument,trade,time"
                                 : "id,account,currency,cash,fees";
    }
    return table == "trades" ? "id,account,order,instrument,amount,price,time"
                             : "id,account,instrument,amount,price,realized";
}

bool is_time(Text column) {
    return column == "time" || column == "created" || column == "updated" || column == "expiration";
}

bool is_named_as_json(const std::filesystem::path& file) {
    const std::string extension = lower_case(file.extension().string());
    return extension == ".jsonl" || extension == ".ndjson" || extension == ".json";
}

// Whoever read the output has had enough.
struct ReaderHasGone : std::exception {};

// Takes each row as JSON, so that both formats and the control API always agree.
class RowWriter {
public:
    RowWriter(const ExportOptions& options, Text columns)
        : is_csv_(options.format.empty() ? !is_named_as_json(options.output)
                                         : options.format == "csv"),
          columns_(split(columns, ',')) {
        if (!options.output.empty() && options.output != "-") {
            file_.emplace(options.output);
        }
        is_terminal_ = !file_ && isatty(STDOUT_FILENO) != 0;
        if (is_csv_) {
            (text_ += columns) += '\n';
        }
    }

    void add(const auto& view) {
        row_.clear();
        JsonWriter json(row_);
        view(json.begin_object());
        json.end_object();
        is_csv_ ? add_cells() : static_cast<void>((text_ += row_) += '\n');
        flush(false);
        if (++rows_ % 1024 == 0 && !is_terminal_ && progress_.is_due()) {
            progress_.show(fmt::format("{} rows", rows_));
        }
    }

    std::int64_t finish() {
        flush(true);
        if (file_) {
            file_->publish();
        }
        return rows_;
    }

private:
    void add_cells() {
        parser_.restart();
        parser_.feed(row_);
        const Json row = parser_.root();
        const Json instructions = row.find("instructions").value_or(row);
        for (const Text column : columns_) {
            const Text value = row.find(column) ? row[column] : instructions[column];
            const std::optional<std::int64_t> ms =
                is_time(column) ? parse_integer(value) : std::nullopt;
            if (ms && *ms <= epoch_ms(end_of_time)) {
                append_iso8601(text_, Timestamp(std::chrono::milliseconds(*ms)),
                               Precision::milliseconds);
            } else if (is_terminal_) {
                append_cell(text_, printable(value));
            } else {
                append_cell(text_, value);
            }
            text_ += ',';
        }
        text_.back() = '\n';
    }

    void flush(bool is_all) {
        if (file_) {
            file_->write(text_);
            text_.clear();
        } else if (!print_piece(text_, is_all)) {
            throw ReaderHasGone();
        }
    }

    bool is_csv_;
    bool is_terminal_ = false;
    std::vector<Text> columns_;
    std::optional<DraftFile> file_;
    JsonParser parser_;
    Progress progress_;
    std::string row_;
    std::string text_;
    std::int64_t rows_ = 0;
};

void view_stored_position(JsonWriter& json, const PositionRecord& position) {
    json.key("id")
        .number(static_cast<std::int64_t>(position.id))
        .key("instrument")
        .string(position.instrument);
    json.key("amount").number(position.amount).key("price").string(position.price);
    json.key("realized").string(position.realized.to_string());
    json.key("account").string(position.account);
}

void view_stored_balance(JsonWriter& json, const BalanceRecord& balance) {
    json.key("id").number(balance.id).key("account").string(balance.account);
    json.key("currency").string(balance.currency);
    json.key("cash").string(balance.cash).key("fees").string(balance.fees);
}

std::int64_t write_table(DatabaseReader& database, const ExportOptions& options) {
    const HistoryFilter filter{options.account, options.instrument};
    RowWriter rows(options, columns_of(options.table, database));
    if (options.table == "orders") {
        database.read_orders(filter, [&](const OrderReport& order) {
            rows.add([&](JsonWriter& json) { view_order(json, order); });
        });
    } else if (options.table == "trades") {
        database.read_trades(filter, [&](const TradeReport& trade) {
            rows.add([&](JsonWriter& json) { view_trade(json, trade); });
        });
    } else if (options.table == "ledger") {
        database.read_ledger(filter, [&](const LedgerEntry& entry) {
            rows.add([&](JsonWriter& json) { view_entry(json, entry); });
        });
    } else if (options.table == "balances") {
        database.read_balances(filter, [&](const BalanceRecord& balance) {
            rows.add([&](JsonWriter& json) { view_stored_balance(json, balance); });
        });
    } else {
        database.read_positions(filter, [&](const PositionRecord& position) {
            if (position.amount.mantissa != 0 || !position.realized.is_zero()) {
                rows.add([&](JsonWriter& json) { view_stored_position(json, position); });
            }
        });
    }
    return rows.finish();
}

void check_options(const ExportOptions& options) {
    if (options.table.empty() && options.backup.empty()) {
        throw SettingsError(
            "name orders, trades or positions (or ledger or balances), or give --backup FILE");
    }
    if (options.table == "balances" && options.instrument) {
        throw SettingsError("--instrument does not go with balances, which are by currency");
    }
    if (options.data == in_memory) {
        throw SettingsError(
            "a server on :memory: has no file to export; ask its control API, such as /api/trades");
    }
    if (!options.output.empty() && is_database_file(options.output, options.data)) {
        throw SettingsError(fmt::format("--output {} is the database itself; name another file",
                                        in_quotes(options.output)));
    }
    if (!options.output.empty() && !options.backup.empty() &&
        is_database_file(options.output, options.backup)) {
        throw SettingsError("--output would replace the backup; name another file");
    }
}

}  // namespace

ExitStatus run_export(const ExportOptions& options) {
    check_options(options);
    DatabaseReader database(options.data);
    if (const std::optional<std::string>& warning = database.warning()) {
        complain(*warning);
    }
    if (!options.backup.empty()) {
        const std::string draft = draft_of(options.backup);
        const RemovalOnSignal removal({draft, draft + "-wal", draft + "-shm"});
        database.back_up(options.backup);
        remark(fmt::format("{} is a checked copy of {}\n", printable(options.backup),
                           printable(options.data)));
    }
    try {
        if (!options.table.empty() && write_table(database, options) == 0) {
            remark(fmt::format("{} holds no {}{}\n", printable(options.data),
                               options.account || options.instrument ? "such " : "",
                               options.table));
        }
    } catch (const ReaderHasGone&) {
        return ExitStatus::success;
    }
    return ExitStatus::success;
}

}  // namespace jxtp
