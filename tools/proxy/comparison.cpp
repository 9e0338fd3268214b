#include "tools/proxy/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/tree.hpp"
#include "protocol/logs/subjects.hpp"

namespace jxtp {
namespace {

namespace tag = fix::tag;
using Text = std::string_view;
using Values = std::map<std::string, std::string>;

constexpr std::array<Text, 2> source_names{"upstream", "mirror"};
constexpr std::size_t max_told_fields = 12;

// The envelope, and the ids that a server makes up.
constexpr std::array<int, 19> unsteady_tags{9,   10,  17,  19,  34,  37,   43,   198, 278, 322,
                                            369, 527, 721, 789, 880, 1003, 1369, 49,  56};

// NOLINTBEGIN(misc-no-recursion): groups and objects nest, up to a limit
void flatten(const fix::Items& items, const std::string& path, const auto& is_ignored,
             const fix::Vocabulary& vocabulary, Values& values) {
    for (const fix::Item& item : items) {
        const Text name = vocabulary.name_of(item.tag);
        const std::string own =
            path + (name.empty() ? std::to_string(item.tag) : std::string(name));
        if (is_ignored(item.tag)) {
            continue;
        }
        const fix::FieldDefinition* field = vocabulary.dictionary().field(item.tag);
        const std::optional<Decimal> number =
            field != nullptr && field->format == fix::Format::decimal ? decimal_in(item.value)
                                                                      : std::nullopt;
        values[own] += number ? number->to_string() : item.value;
        for (std::size_t index = 0; index < item.entries.size(); ++index) {
            flatten(item.entries[index], fmt::format("{}[{}].", own, index), is_ignored, vocabulary,
                    values);
        }
    }
}

void flatten(Json parent, const std::string& path, const auto& is_ignored, Values& values) {
    int place = 0;
    for (const Json member : parent) {
        const std::string own = parent.kind() == JsonKind::array
                                    ? fmt::format("{}[{}]", path, place++)
                                    : path + (path.empty() ? "" : ".") + std::string(member.key());
        if (is_ignored(member.key())) {
            continue;
        }
        const std::optional<Decimal> number =
            member.key() != "order" ? decimal_in(member.text()) : std::nullopt;
        if (member.kind() != JsonKind::array && member.kind() != JsonKind::object) {
            values[own] = number ? number->to_string() : std::string(member.text());
        }
        flatten(member, own, is_ignored, values);
    }
}
// NOLINTEND(misc-no-recursion)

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
    const auto is_ignored = [&](int tag) {
        const fix::FieldDefinition* field = vocabulary_.dictionary().field(tag);
        const bool is_time = field != nullptr && (field->format == fix::Format::timestamp ||
                                                  field->format == fix::Format::time_of_day);
        return is_time || fix::is_secret_tag(tag) || std::ranges::count(unsteady_tags, tag) > 0 ||
               ignored_.contains(std::to_string(tag));
    };
    for (const fix::Items& section : fix::tree_of(message, vocabulary_).sections) {
        flatten(section, "", is_ignored, vocabulary_, answer.values);
    }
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
    flatten(message, "", [&](Text key) { return ignored_.contains(key); }, answer.values);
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
    Values all = upstream.values;
    all.insert(mirror.values.begin(), mirror.values.end());
    std::vector<std::string> differences;
    for (const auto& entry : all) {
        const auto shown = [&](const Answer& answer) {
            const auto found = answer.values.find(entry.first);
            return found == answer.values.end() ? std::nullopt : std::optional<Text>(found->second);
        };
        const std::optional<Text> ours = shown(upstream);
        const std::optional<Text> theirs = shown(mirror);
        if (ours != theirs) {
            differences.push_back(fmt::format(
                "{} is {} upstream and {} on the mirror", excerpt(entry.first),
                ours ? in_quotes(*ours) : "absent", theirs ? in_quotes(*theirs) : "absent"));
        }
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
