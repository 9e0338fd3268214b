// A benchmark's FIX client. It starts from sequence number 1, and never resends.
#include <fmt/core.h>

#include "protocol/fix/writer.hpp"
#include "protocol/transport/endpoint.hpp"
#include "server/system/machine.hpp"
#include "tools/bench/trader.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

// It shares the machine with what it measures, so it checks as little as it can.
fix::SessionOptions lax_session(const BenchOptions& options, const Credentials& login) {
    return {.begin_string = options.fix_version,
            .our_id = login.account,
            .their_id = options.fix_target,
            .checks_fields = false,
            .checks_comp_ids = false,
            .max_latency = std::nullopt};
}

class FixTrader final : public Trader {
public:
    FixTrader(const BenchOptions& options, const Credentials& login, const OrderFlow& flow,
              ReportReader on_report)
        : flow_(flow),
          on_report_(std::move(on_report)),
          session_(lax_session(options, login), handlers(),
                   fix::Endpoint::Memory::keeps_numbers_only),
          socket_(options.server, [this](Text bytes) { read(bytes); }) {
        log_on(login);
    }

    // The venue need not answer.
    ~FixTrader() override {
        try {
            session_.log_out("", real_time());
            flush();
        } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
        }
    }

    void queue(const FlowOrder& order) override {
        if (session_.output().empty()) {
            now_ = real_time();
        }
        fields_.clear();
        fix::Writer writer(fields_);
        writer.text(tag::cl_ord_id, order.id).letter(tag::handl_inst, '1');
        writer.text(tag::symbol, order.symbol)
            .letter(tag::side, order.side == Side::buy ? '1' : '2');
        writer.time(tag::transact_time, whole_milliseconds(now_), 3);
        writer.number(tag::order_qty, order.size);
        writer.letter(tag::ord_type, '2').number(tag::price, order.price);
        session_.send("D", fields_, now_);
    }

    // Reading during the write may queue more.
    void flush() override {
        while (!session_.output().empty()) {
            sending_.swap(session_.output());
            session_.output().clear();
            socket_.write(sending_);
        }
    }

    ClientSocket& socket() override { return socket_; }

private:
    fix::Endpoint::Handlers handlers() {
        return {.deliver = [this](const fix::Message& message) { read_report(message); },
                .observe = [this](const fix::Message& message) { stop_at_trouble(message); },
                .discard =
                    [this](const std::string& problem) {
                        throw ConnectionError(fmt::format(
                            "{} has sent something that is not FIX: {}", socket_.name(), problem));
                    },
                .note = [this](fix::Lapse /*lapse*/, const std::string& text) { lapse_ = text; }};
    }

    void log_on(const Credentials& login) {
        session_.connect({.resets_numbers = true, .password = login.secret}, real_time());
        try {
            flush();
            while (!session_.is_logged_on()) {
                socket_.await_bytes();
            }
        } catch (const ConnectionError& error) {
            throw ConnectionError(
                fmt::format("cannot log on as {}: {}", in_quotes(login.account), error.what()));
        }
    }

    void read(Text bytes) {
        now_ = real_time();
        session_.receive(bytes, now_);
        if (!session_.is_connected()) {
            throw ConnectionError(
                fmt::format("the session with {} has ended: {}", socket_.name(), lapse_));
        }
    }

    void read_report(const fix::Message& message) {
        if (message.type() != "8") {
            return;
        }
        if (const std::optional<std::size_t> order = flow_.number_of(message[tag::cl_ord_id])) {
            on_report_(*order, message[tag::ord_status] == "8" ? std::optional(message[tag::text])
                                                               : std::nullopt);
        }
    }

    void stop_at_trouble(const fix::Message& message) const {
        const Text type = message.type();
        if (type == "2") {
            throw ConnectionError(socket_.name() +
                                  " asks for a resend, which a benchmark never does");
        }
        if (type == "3" || type == "j" || type == "5") {
            throw ConnectionError(fmt::format("{} {}: {}", socket_.name(),
                                              type == "5" ? "logs us out" : "rejects a message",
                                              printable(message[tag::text])));
        }
    }

    const OrderFlow& flow_;
    ReportReader on_report_;
    fix::Endpoint session_;
    ClientSocket socket_;
    Timestamp now_;  // read once for all that is written together
    std::string fields_;
    std::string sending_;
    std::string lapse_;  // the latest
};

}  // namespace

std::unique_ptr<Trader> connect_fix_trader(const BenchOptions& options, const Credentials& login,
                                           const OrderFlow& flow, ReportReader on_report) {
    return std::make_unique<FixTrader>(options, login, flow, std::move(on_report));
}

}  // namespace jxtp
