#include "tools/client/recorder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/json/writer.hpp"
#include "protocol/jxtp/redaction.hpp"
#include "server/system/machine.hpp"

namespace jxtp {
namespace {

using namespace std::chrono_literals;
using Text = std::string_view;

void remove(Node& message, std::initializer_list<Text> keys) {
    std::erase_if(message.children, [&](const Node& child) {
        return std::ranges::find(keys, child.key) != keys.end();
    });
}

// Text that looks like a variable must stay text.
// NOLINTNEXTLINE(misc-no-recursion): the parser limits the nesting
void escape_variables(Node& node) {
    for (std::size_t at = node.text.find("${"); at != Text::npos;
         at = node.text.find("${", at + 3)) {
        node.text.insert(at, "$");
    }
    for (Node& child : node.children) {
        escape_variables(child);
    }
}

Node tree_of(const Frame& message) {
    Node tree = node_from(message.json);
    escape_variables(tree);
    return tree;
}

}  // namespace

Recorder::Recorder(std::string path, const std::string& account, bool is_exact)
    : path_(std::move(path)), file_(path_), is_exact_(is_exact) {
    write("# Recorded by jxtp client. It expects accounts that start as this one did.");
    if (!is_exact_) {
        write(R"({"server":{"clock":"real"}})");
    }
    write(account.empty()
              ? R"({"connect":"main"})"
              : fmt::format(R"({{"connect":"main","account":{}}})", json_string(account)));
}

void Recorder::note_login(const std::string& account) {
    write(fmt::format(R"({{"login":{}}})", json_string(account)));
}

void Recorder::use_variable(Node& message) const {
    constexpr Text order_path = "/order/";
    for (Node& child : message.children) {
        const Text prefix =
            child.key == "what" && child.text.starts_with(order_path) ? order_path : "";
        const auto found = variables_.find(Text(child.text).substr(prefix.size()));
        if (found != variables_.end() && (child.key == "order" || !prefix.empty())) {
            child.kind = Node::Kind::string;
            child.text = fmt::format("{}${{{}}}", prefix, found->second);
        }
    }
}

void Recorder::note_sent(const Frame& message, std::int64_t seq) {
    const std::optional<std::string> masked = redacted(message.text, message.json);
    if (masked) {
        write(fmt::format(R"({{"send":{}}})", *masked));
        return;
    }
    if (equal_ignoring_case(message.json["type"], "order") && !message.json.find("id")) {
        unnamed_orders_.insert(std::to_string(seq));
    }
    Node sent = tree_of(message);
    use_variable(sent);
    for (Node& child : sent.children) {
        const std::optional<std::int64_t> time = parse_integer(child.text);
        if (child.key == "expiration" && child.kind == Node::Kind::bare && time > 0) {
            child.kind = Node::Kind::string;
            child.text = fmt::format("${{now{:+}}}", time.value_or(0) - epoch_ms(real_time()));
        }
    }
    write(fmt::format(R"({{"send":{}}})", to_json(sent)));
}

void Recorder::note_received(const Frame& message) {
    const Json json = message.json;
    const Text type = json["type"];
    if (type == "quote" && !json.find("for")) {
        return;
    }
    Node pattern = tree_of(message);
    remove(pattern, {"time", "nano", "seq", "for", "id", "trade", "expiration"});
    if (json.find("code")) {
        remove(pattern, {"reason"});  // it may quote a price or the time
    }
    if (!is_exact_) {
        remove(pattern,
               {"fills", "realized", "unrealized", "bids", "asks", "mark", "fee", "balances"});
        if (type != "status") {
            remove(pattern, {"price", "value"});
        }
        if (type == "balance" || type == "margin_call" || type == "ledger") {
            remove(pattern, {"cash", "reserved", "margin", "maintenance", "available", "equity",
                             "fees", "amount", "reason"});
        }
    }
    std::string rest;
    if (unnamed_orders_.erase(std::string(json["for"])) > 0 && json.find("order")) {
        const std::string name = fmt::format("order{}", variables_.size() + 1);
        variables_.emplace(json["order"], name);
        remove(pattern, {"order"});
        rest = fmt::format(R"(,"capture":{{"{}":"order"}})", name);
    }
    use_variable(pattern);
    if (type == "quote") {  // it must not be taken for one of a subscription's
        pattern.children.push_back(parse_json(R"({"$min":0})"));
        pattern.children.back().key = "for";
    }
    if (const auto waited = std::chrono::steady_clock::now() - last_line_; waited > 2s) {
        rest += fmt::format(R"(,"within_ms":{})", (2 * waited) / 1ms);
    }
    write(fmt::format(R"({{"{}":{}{}}})", type == "quote" ? "await" : "expect", to_json(pattern),
                      rest));
}

void Recorder::write(const std::string& line) {
    if (!(file_ << line << '\n' << std::flush)) {
        throw std::system_error(errno, std::generic_category(), "cannot write " + path_);
    }
    last_line_ = std::chrono::steady_clock::now();
}

}  // namespace jxtp
