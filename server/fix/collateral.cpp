// A funded account's balances and margin calls.
#include "matching/balances.hpp"
#include "protocol/fix/writer.hpp"
#include "server/fix/executions.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;

std::string collateral_report(FixSession& session, std::string_view inquiry,
                              std::string_view currency, const Balance& balance) {
    constexpr int assigned = 3;
    constexpr int challenged = 4;
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::coll_rpt_id, session.new_execution_id()).text(tag::coll_inquiry_id, inquiry);
    writer.number(tag::coll_status, balance.is_called ? challenged : assigned);
    writer.text(tag::account, session.settings.account).text(tag::currency, currency);
    writer.text(tag::margin_excess, balance.available.to_string());
    writer.text(tag::total_net_value, balance.equity.to_string());
    writer.text(tag::cash_outstanding, balance.cash.to_string());
    return fields;
}

// For an inquiry that gets no report.
void acknowledge_inquiry(FixConnection& client, std::string_view text) {
    constexpr int completed = 2;
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::coll_inquiry_id, client.request().find(tag::coll_inquiry_id).value_or("NONE"));
    writer.number(tag::coll_inquiry_status, completed).number(tag::coll_inquiry_result, 0);
    writer.number(tag::tot_num_reports, 0).text(tag::text, text);
    client.reply("BG", fields);
}

}  // namespace

void serve_collateral(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    const FixConnection::CollateralInquiry inquiry{std::string(request[tag::coll_inquiry_id]),
                                                   std::string(request[tag::currency])};
    if (!admit_query(client, inquiry.id)) {
        return;
    }
    const std::string_view subscription = request[tag::subscription_request_type];
    if (subscription == "2") {
        client.collateral_inquiry().reset();
        acknowledge_inquiry(client, "");
        return;
    }
    if (subscription == "1") {
        client.collateral_inquiry() = inquiry;
    }
    const Venue& venue = sequencer.venue();
    const AccountId account = client.session().account;
    std::vector<std::string> reports;
    for_each_balance(venue, account, [&](std::string_view currency, const Balance& balance) {
        if (inquiry.currency.empty() || inquiry.currency == currency) {
            reports.push_back(
                collateral_report(client.change_session(), inquiry.id, currency, balance));
        }
    });
    if (reports.empty()) {
        acknowledge_inquiry(client, venue.account(account).is_funded
                                        ? "the account has no such balance"
                                        : "the account is not funded");
    }
    for (std::string& report : reports) {
        fix::Writer(report)
            .number(tag::tot_num_reports, std::ssize(reports))
            .letter(tag::last_rpt_requested, &report == &reports.back() ? 'Y' : 'N');
        client.reply("BA", report);
    }
}

void Executions::report_balance(const BalanceChanged& change) {
    const std::string& currency = change.cash->currency;
    for (FixSession* session : registry_.always_told(change.cash->account->id)) {
        if (session->connection == nullptr) {
            continue;
        }
        const auto& inquiry = session->connection->collateral_inquiry();
        if (inquiry && (inquiry->currency.empty() || inquiry->currency == currency)) {
            fields_ = collateral_report(registry_.change(*session), inquiry->id, currency,
                                        change.balance);
            deliver(*session, "BA", {MessageType::balance}, false, nullptr);
        }
    }
}

// Before FIX 4.4 there is no CollateralReport, so it comes as News.
void Executions::report_margin_call(const MarginCalled& call) {
    const std::string& currency = call.cash->currency;
    const std::string text = margin_call_text(currency, call.balance);
    for (FixSession* session : registry_.always_told(call.cash->account->id)) {
        const bool is_news = session->application < fix::Version::fix44;
        fields_ = is_news
                      ? ""
                      : collateral_report(registry_.change(*session), "", currency, call.balance);
        fix::Writer writer(fields_);
        if (is_news && session->application > fix::Version::fix40) {
            writer.text(tag::headline, "Margin call");
        }
        if (is_news) {
            writer.number(tag::no_lines_of_text, 1);
        }
        writer.text(tag::text, text);
        deliver(*session, is_news ? "B" : "BA", {MessageType::margin_call}, false, nullptr);
    }
}

}  // namespace jxtp
