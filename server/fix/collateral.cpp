// A funded account's balances and margin calls.
#include "matching/balances.hpp"
#include "protocol/fix/writer.hpp"
#include "server/fix/executions.hpp"
#include "server/fix/requests.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;

constexpr std::size_t max_inquiries = 200;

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
void acknowledge_inquiry(FixConnection& client, std::string_view text, bool is_refused = false) {
    constexpr int completed = 2;
    constexpr int rejected = 4;
    constexpr int other = 99;
    std::string fields;
    fix::Writer writer(fields);
    writer.text(tag::coll_inquiry_id, client.request().find(tag::coll_inquiry_id).value_or("NONE"));
    writer.number(tag::coll_inquiry_status, is_refused ? rejected : completed)
        .number(tag::coll_inquiry_result, is_refused ? other : 0);
    writer.number(tag::tot_num_reports, 0).text(tag::text, text);
    client.reply("BG", fields);
}

}  // namespace

void serve_collateral(FixConnection& client, Sequencer& sequencer) {
    const fix::Message& request = client.request();
    const std::string id(request[tag::coll_inquiry_id]);
    const std::string_view wanted = request[tag::currency];
    if (!admit_query(client, id)) {
        return;
    }
    FixConnection::CollateralInquiries& inquiries = client.collateral_inquiries();
    const std::string_view subscription =
        request.find(tag::subscription_request_type).value_or("0");
    if (subscription == "2") {
        const bool is_known = inquiries.erase(id) > 0;
        acknowledge_inquiry(client, is_known ? "" : "CollInquiryID (909) is no subscription's",
                            !is_known);
        return;
    }
    if (subscription != "0" && subscription != "1") {
        acknowledge_inquiry(client, "SubscriptionRequestType (263) must be 0, 1 or 2", true);
        return;
    }
    if (subscription == "1" && inquiries.size() >= max_inquiries && !inquiries.contains(id)) {
        acknowledge_inquiry(client, "the session has reached its limit of 200 subscriptions", true);
        return;
    }
    if (subscription == "1") {
        inquiries[id] = wanted;
    }
    const Venue& venue = sequencer.venue();
    const AccountId account = client.session().account;
    std::vector<std::string> reports;
    for_each_balance(venue, account, [&](std::string_view currency, const Balance& balance) {
        if (wanted.empty() || wanted == currency) {
            reports.push_back(collateral_report(client.change_session(), id, currency, balance));
        }
    });
    if (reports.empty()) {
        acknowledge_inquiry(client, venue.account(account).is_funded
                                        ? "the account has no such balance yet"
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
        for (const auto& [id, wanted] : session->connection->collateral_inquiries()) {
            if (wanted.empty() || wanted == currency) {
                fields_ =
                    collateral_report(registry_.change(*session), id, currency, change.balance);
                deliver(*session, "BA", {MessageType::balance}, false, nullptr);
            }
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
