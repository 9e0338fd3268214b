// A FIX initiator that starts from sequence number 1, and never resends.
#include <fmt/core.h>

#include <cstring>

#include "protocol/fix/framer.hpp"
#include "protocol/fix/times.hpp"
#include "protocol/fix/writer.hpp"
#include "server/core/clock.hpp"
#include "tools/bench/trader.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;
using namespace std::chrono_literals;

constexpr std::chrono::seconds heartbeat = 30s;

// Empty if there is none. It could be misled by a data field, which no report to us has.
Text value_in(Text message, Text tag_and_sign) {
    std::array<char, 8> mark{fix::soh};
    tag_and_sign.copy(&mark[1], mark.size() - 1);
    const std::size_t size = tag_and_sign.size() + 1;
    const void* found = memmem(message.data(), message.size(), mark.data(), size);
    if (found == nullptr) {
        return {};
    }
    const Text rest(static_cast<const char*>(found) + size, message.data() + message.size());
    return rest.substr(0, rest.find(fix::soh));
}

class FixTrader final : public Trader {
public:
    FixTrader(const BenchOptions& options, const Credentials& login, const OrderFlow& flow,
              ReportReader on_report)
        : version_(options.fix_version),
          flow_(flow),
          on_report_(std::move(on_report)),
          socket_(options.server, [this](Text bytes) { read(bytes); }) {
        fix::Writer(names_)
            .text(tag::sender_comp_id, login.account)
            .text(tag::target_comp_id, options.fix_target);
        log_on(login);
    }

    // The venue need not answer.
    ~FixTrader() override {
        try {
            begin("5");
            end();
            flush();
        } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
        }
    }

    void queue(const FlowOrder& order) override {
        fix::Writer writer = begin("D");
        writer.text(tag::cl_ord_id, order.id).letter(tag::handl_inst, '1');
        writer.text(tag::symbol, order.symbol)
            .letter(tag::side, order.side == Side::buy ? '1' : '2');
        writer.copy({tag::transact_time, now_}).number(tag::order_qty, order.size);
        writer.letter(tag::ord_type, '2').number(tag::price, order.price);
        end();
    }

    // Reading during the write may queue more.
    void flush() override {
        while (!queue_.empty()) {
            sending_.swap(queue_);
            queue_.clear();
            socket_.write(sending_);
        }
    }

    ClientSocket& socket() override { return socket_; }

private:
    void log_on(const Credentials& login) {
        fix::Writer writer = begin("A");
        writer.number(tag::encrypt_method, 0).number(tag::heart_bt_int, heartbeat.count());
        writer.letter(tag::reset_seq_num_flag, 'Y');
        if (login.secret && version_ == "FIX.4.2") {
            writer.number(fix::length_tag_of(tag::raw_data), std::ssize(*login.secret));
            writer.copy({tag::raw_data, *login.secret});
        } else if (login.secret) {
            writer.text(tag::password, *login.secret);
        }
        writer.text(tag::default_appl_ver_id, version_ == "FIXT.1.1" ? "9" : "");
        end();
        try {
            flush();
            while (!is_logged_on_) {
                socket_.await_bytes();
            }
        } catch (const ConnectionError& error) {
            throw ConnectionError(
                fmt::format("cannot log on as {}: {}", in_quotes(login.account), error.what()));
        }
    }

    fix::Writer begin(Text type) {
        if (queue_.empty()) {
            now_.clear();
            fix::append_timestamp(now_, whole_milliseconds(real_time()), 3);
        }
        fields_.clear();
        fix::Writer writer(fields_);
        writer.copy({tag::msg_type, type}).number(tag::msg_seq_num, ++last_seq_);
        fields_ += names_;
        writer.copy({tag::sending_time, now_});
        return writer;
    }

    void end() { fix::append_frame(queue_, version_, fields_); }

    void read(Text bytes) {
        framer_.feed(bytes);
        while (const std::optional<fix::Frame> frame = framer_.next()) {
            if (!frame->problem.empty()) {
                throw ConnectionError(fmt::format("{} has sent something that is not FIX: {}",
                                                  socket_.name(), frame->problem));
            }
            read_message(frame->text);
        }
    }

    void read_message(Text message) {
        const Text type = value_in(message, "35=");
        if (type == "8") {
            if (const std::optional<std::size_t> order =
                    flow_.number_of(value_in(message, "11="))) {
                on_report_(*order, value_in(message, "39=") == "8"
                                       ? std::optional(value_in(message, "58="))
                                       : std::nullopt);
            }
        } else if (type == "A") {
            is_logged_on_ = true;
        } else if (type == "1") {
            begin("0").text(tag::test_req_id, value_in(message, "112="));
            end();
        } else if (type == "2") {
            throw ConnectionError(socket_.name() +
                                  " asks for a resend, which a benchmark never does");
        } else if (type == "3" || type == "j" || type == "5") {
            throw ConnectionError(fmt::format("{} {}: {}", socket_.name(),
                                              type == "5" ? "logs us out" : "rejects a message",
                                              printable(value_in(message, "58="))));
        }
    }

    std::string version_;
    const OrderFlow& flow_;
    ReportReader on_report_;
    fix::Framer framer_;
    ClientSocket socket_;
    std::string names_;  // the two CompIDs, as fields
    std::string now_;
    std::string fields_;
    std::string queue_;
    std::string sending_;
    std::int64_t last_seq_ = 0;
    bool is_logged_on_ = false;
};

}  // namespace

std::unique_ptr<Trader> connect_fix_trader(const BenchOptions& options, const Credentials& login,
                                           const OrderFlow& flow, ReportReader on_report) {
    return std::make_unique<FixTrader>(options, login, flow, std::move(on_report));
}

}  // namespace jxtp
