#include "tools/proxy/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;

constexpr std::array<Text, 2> source_names{"upstream", "mirror"};
constexpr std::size_t max_told_fields = 12;

}  // namespace

Comparison::Comparison(const fix::Vocabulary& vocabulary, const std::vector<std::string>& ignored,
                       Report report)
    : vocabulary_(vocabulary), ignored_{"time", "nano", "seq", "id"}, report_(std::move(report)) {
    for (const std::string& name : ignored) {
        const std::optional<int> tag = vocabulary.tag_named(name);
        ignored_.insert(tag ? std::to_string(*tag) : name);
    }
}

void Comparison::MadeUp::add(std::string_view id, std::string_view request) {
    if (!id.empty() && id != "NONE" && !request.empty() && requests.emplace(id, request).second) {
        ids.emplace(request, id);
    }
}

void Comparison::note_request(const LogEntry& request) {
    if (request.json && equal_ignoring_case((*request.json)["type"], "order") &&
        (*request.json)["id"].empty()) {
        unnamed_orders_.emplace((*request.json)["seq"]);
    }
    if (request.fields.type() == "V" && request.fields[tag::subscription_request_type] == "0") {
        snapshots_.emplace(request.fields[tag::md_req_id]);
    }
}

std::optional<std::string> Comparison::mirrored_id(std::string_view id) const {
    const auto& [upstream, mirror] = made_up_;
    const auto request = upstream.requests.find(id);
    if (request == upstream.requests.end()) {
        return std::string(id);
    }
    const auto found = mirror.ids.find(request->second);
    return found != mirror.ids.end() ? std::optional(found->second) : std::nullopt;
}

// What comes by the clock, or from the market's own moves, would differ by chance.
std::optional<std::string> Comparison::read_fix(const fix::Message& message, Answer& answer) {
    const Text type = message.type();
    const bool is_streamed = type == "W" && !snapshots_.contains(message[tag::md_req_id]);
    if (is_streamed || (type.size() == 1 && Text("0124Xf").find(type) != Text::npos) ||
        message.flag(tag::poss_dup_flag)) {
        return std::nullopt;
    }
    made_up_.at(index_of(answer.source)).add(message[tag::order_id], message[tag::cl_ord_id]);
    answer.values = values_of(message, vocabulary_, [&](int tag) {
        const bool is_ignored =
            is_unsteady(tag, vocabulary_) || ignored_.contains(std::to_string(tag));
        return is_ignored ? "" : key_for(tag, vocabulary_);
    });
    answer.title = fmt::format("{} ({})", vocabulary_.message_name(type), excerpt(type));
    for (const int id :
         {tag::cl_ord_id, tag::md_req_id, tag::security_req_id, tag::security_status_req_id,
          tag::pos_req_id, tag::business_reject_ref_id, tag::ref_seq_num}) {
        if (const std::optional<Text> value = message.find(id)) {
            answer.title += fmt::format(" for {} {}", vocabulary_.name_of(id), in_quotes(*value));
            return fmt::format("{}={}", id == tag::business_reject_ref_id ? tag::cl_ord_id : id,
                               *value);
        }
    }
    return std::string(type);
}

std::optional<std::string> Comparison::read_jxtp(Json message, Answer& answer) {
    const Text type = message["type"];
    const Text request = message["for"];
    if (request.empty() && (type == "beat" || type == "hello" || type == "quote")) {
        return std::nullopt;
    }
    MadeUp& made_up = made_up_.at(index_of(answer.source));
    if (unnamed_orders_.contains(request)) {
        made_up.add(message["order"], request);
    }
    answer.values = values_of(message, [&](Text key) { return ignored_.contains(key); });
    std::string subject(message.find("order") ? message["order"] : message["instrument"]);
    if (const auto found = made_up.requests.find(message["order"]);
        found != made_up.requests.end()) {
        subject = answer.values["order"] = "the order of seq " + found->second;
    }
    answer.title = request.empty() ? fmt::format("{} of {}", excerpt(type), in_quotes(subject))
                                   : fmt::format("{} for seq {}", excerpt(type), excerpt(request));
    return request.empty() ? fmt::format("{} {}", type, subject) : std::string(request);
}

void Comparison::add(Source source, const LogEntry& answer, Time now) {
    Answer read{source, now, "an unreadable message", {}};
    std::optional<std::string> key = "";
    if (answer.problems.empty()) {
        key = answer.json ? read_jxtp(*answer.json, read) : read_fix(answer.fields, read);
    }
    if (!key) {
        return;
    }
    std::deque<Answer>& queue = waiting_[*key];
    if (queue.empty() || queue.front().source == source) {
        queue.push_back(std::move(read));
        return;
    }
    source == Source::mirror ? compare(queue.front(), read) : compare(read, queue.front());
    queue.pop_front();
    if (queue.empty()) {
        waiting_.erase(*key);
    }
}

void Comparison::compare(const Answer& upstream, const Answer& mirror) const {
    std::vector<std::string> differences;
    for (const auto& [path, values] : differences_between(upstream.values, mirror.values)) {
        differences.push_back(
            fmt::format("{} is {} upstream and {} on the mirror", path, values[0], values[1]));
    }
    if (const std::size_t count = differences.size(); count > max_told_fields) {
        differences.resize(max_told_fields);
        differences.push_back(fmt::format("and {} more", count - max_told_fields));
    }
    if (!differences.empty()) {
        report_(fmt::format("{}: {}", upstream.title, fmt::join(differences, "; ")));
    }
}

void Comparison::expire(Time before) {
    for (auto entry = waiting_.begin(); entry != waiting_.end();) {
        std::deque<Answer>& queue = entry->second;
        for (; !queue.empty() && queue.front().time < before; queue.pop_front()) {
            report_(fmt::format("{}: only the {} sent it", queue.front().title,
                                source_names.at(index_of(queue.front().source))));
        }
        entry = queue.empty() ? waiting_.erase(entry) : std::next(entry);
    }
}

}  // namespace jxtp
