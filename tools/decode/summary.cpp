#include "tools/decode/summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "server/monitor/log_time.hpp"
#include "tools/common/table.hpp"

namespace jxtp {
namespace {

using std::chrono::nanoseconds;
using Text = std::string_view;

// Hundredths of the way from the shortest wait to the longest.
constexpr std::array<std::pair<Text, std::size_t>, 4> marks{
    {{"min", 0}, {"median", 50}, {"p99", 99}, {"max", 100}}};

Decimal in_ms(nanoseconds time) {
    return {time.count(), 6};
}

nanoseconds at_mark(const std::vector<nanoseconds>& sorted, std::size_t hundredths) {
    return sorted.at(std::max<std::size_t>(((sorted.size() * hundredths) + 99) / 100, 1) - 1);
}

std::string section(Text title, const std::vector<TextColumn>& columns,
                    std::vector<TableRow> rows) {
    const std::size_t count = rows.size();
    for (TableRow& row : rows) {
        std::ranges::transform(row, row.begin(), valid_utf8);
    }
    return fmt::format("\n{}: {}\n{}", title, count,
                       count > 0 ? format_table(columns, std::move(rows)) : "");
}

TableRow terms_of(const LedgerOrder& order) {
    return {order.account, order.name, order.instrument, order.amount.to_string(),
            order.price ? order.price->to_string() : "market"};
}

void write_order(JsonWriter& json, const LedgerOrder& order) {
    view_ledger_order(json.begin_object(), order);
    if (order.wait) {
        json.key("ack_ms").number(in_ms(*order.wait));
    }
    json.key("life").begin_array();
    for (const Text step : order.life()) {
        json.string(step);
    }
    json.end_array().end_object();
}

}  // namespace

void Summary::add(const LogEntry& entry, const Placing& placing) {
    if (entry.is_note()) {
        if (entry.json && (*entry.json)["call"].find("/restore") != Text::npos) {
            ledger_.note_restore();
        }
        return;
    }
    ++messages_;
    flawed_ += entry.problems.empty() ? 0 : 1;
    if (entry.json) {
        ++counts_[excerpt((*entry.json)["type"])];
        ledger_.add(*entry.json, {messages_, time_of(entry), entry.stamp ? placing.connection : 0});
    } else if (!entry.fields.fields.empty()) {
        const Text type = entry.fields.type();
        ++counts_[std::string(
            trimmed(fmt::format("{} ({})", vocabulary_.message_name(type), excerpt(type))))];
        // A recording shows that the client could not read it, and then has the resend.
        if (placing.arrival == Arrival::copy ||
            (placing.arrival == Arrival::unreadable && entry.is_recorded())) {
            return;
        }
        const bool is_timed = type == "D" || type == "8" || type == "3" || type == "j";
        ledger_.add(entry.fields, {messages_, is_timed ? time_of(entry) : std::nullopt});
    } else {
        return;
    }
    for (const AuditFault& fault : ledger_.faults()) {
        faults_.emplace(placing.number, Found{entry.line, fault});
    }
}

void Summary::add(SequenceFault fault) {
    using enum AuditFault::Kind;
    faults_.emplace_hint(
        faults_.lower_bound(fault.number), fault.number,
        Found{fault.line,
              {fault.is_gap ? sequence_gap : sequence_repeat, std::move(fault.description)}});
}

std::string_view Summary::file_of(std::int64_t number) const {
    const auto next = files_.upper_bound(number);
    return next == files_.begin() ? Text() : std::prev(next)->second;
}

std::string Summary::audit_text() const {
    std::string text =
        fmt::format("\nAudit: {} {}\n", faults_.size(), faults_.size() == 1 ? "fault" : "faults");
    for (const auto& [number, found] : faults_) {
        const auto& [line, fault] = found;
        const Text file = file_of(number);
        text += printable(valid_utf8(fmt::format(
                    "{}{}line {}: {}: {}{}", file, file.empty() ? "" : ", ", line,
                    AuditFault::kind_names.at(index_of(fault.kind)),
                    fault.order.empty() ? "" : fmt::format("order {}: ", in_quotes(fault.order)),
                    fault.description))) +
                "\n";
    }
    return text;
}

std::vector<nanoseconds> Summary::waits() const {
    std::vector<nanoseconds> waits;
    for (const auto& [id, order] : ledger_.orders()) {
        if (order.wait) {
            waits.push_back(*order.wait);
        }
    }
    std::ranges::sort(waits);
    return waits;
}

std::string Summary::text() const {
    using enum Align;
    std::vector<TableRow> types;
    types.reserve(counts_.size());
    for (const auto& [type, count] : counts_) {
        types.push_back({type, std::to_string(count)});
    }
    std::vector<TableRow> all;
    std::vector<TableRow> open;
    for (const auto& [id, order] : ledger_.orders()) {
        TableRow& row = all.emplace_back(terms_of(order));
        row.insert(row.end(), {std::string(order.status_name()),
                               order.wait ? in_ms(*order.wait).to_string() : "",
                               fmt::format("{}", fmt::join(order.life(), ", "))});
        if (order.is_open()) {
            open.emplace_back(terms_of(order)).push_back(order.left().to_string());
        }
    }
    std::vector<TableRow> held;
    for (const auto& [account, instrument, position] : ledger_.holdings()) {
        held.push_back({account.name, instrument.symbol,
                        instrument.decimal(position.amount).to_string(),
                        position.average_price().to_string(),
                        position.realized().to_string(instrument.profit_decimals())});
    }
    const auto with_terms = [](std::initializer_list<TextColumn> more) {
        std::vector<TextColumn> columns{{"account", left},
                                        {"order", left},
                                        {"instrument", left},
                                        {"amount", right},
                                        {"price", right}};
        columns.insert(columns.end(), more);
        return columns;
    };
    std::string text = fmt::format("Messages: {}{}\n", messages_,
                                   flawed_ > 0 ? fmt::format(", {} with flaws", flawed_) : "");
    text += format_table({{"type", left}, {"count", right}}, std::move(types));
    text += section("Orders", with_terms({{"status", left}, {"ack ms", right}, {"life", left}}),
                    std::move(all));
    text += section("Open orders", with_terms({{"left", right}}), std::move(open));
    text += section("Positions",
                    {{"account", left},
                     {"instrument", left},
                     {"amount", right},
                     {"price", right},
                     {"realized", right}},
                    std::move(held));
    if (const std::int64_t fills = ledger_.uncounted_fills(); fills > 0) {
        text += fmt::format("{} fills have too many digits to be counted there\n", fills);
    }
    const std::vector<nanoseconds> sorted = waits();
    text += fmt::format("\nAcknowledged: {}", sorted.size());
    for (const auto& [name, mark] : std::span(marks).first(sorted.empty() ? 0 : marks.size())) {
        text += fmt::format(", {} {} ms", name, in_ms(at_mark(sorted, mark)).to_string());
    }
    return text + "\n" + audit_text();
}

std::string Summary::json() const {
    std::string text;
    JsonWriter json(text);
    json.begin_object().key("messages").number(messages_).key("flawed").number(flawed_);
    json.key("types").begin_object();
    for (const auto& [type, count] : counts_) {
        json.escaped_key(type).number(count);
    }
    json.end_object().key("orders").begin_array();
    for (const auto& [id, order] : ledger_.orders()) {
        write_order(json, order);
    }
    json.end_array().key("positions").begin_array();
    for (const Holding& holding : ledger_.holdings()) {
        view_holding(json.begin_object(), holding);
        json.end_object();
    }
    json.end_array().key("uncounted_fills").number(ledger_.uncounted_fills());
    const std::vector<nanoseconds> sorted = waits();
    json.key("ack_ms").begin_object().key("count").number(std::ssize(sorted));
    for (const auto& [name, mark] : std::span(marks).first(sorted.empty() ? 0 : marks.size())) {
        json.key(name).number(in_ms(at_mark(sorted, mark)));
    }
    json.end_object().key("audit").begin_array();
    for (const auto& [number, found] : faults_) {
        json.begin_object().key("line").number(found.line);
        if (const Text file = file_of(number); !file.empty()) {
            json.key("file").string(file);
        }
        json.key("kind").string(AuditFault::kind_names.at(index_of(found.fault.kind)));
        if (!found.fault.order.empty()) {
            json.key("order").string(found.fault.order);
        }
        json.key("description").string(found.fault.description).end_object();
    }
    json.end_array().end_object();
    return printable(text) + "\n";
}

}  // namespace jxtp
