#include "server/monitor/message_viewer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/values/calendar.hpp"
#include "protocol/fix/parser.hpp"
#include "protocol/fix/showing.hpp"
#include "protocol/fix/tree.hpp"
#include "protocol/jxtp/messages.hpp"
#include "protocol/logs/subjects.hpp"
#include "server/monitor/views.hpp"

namespace jxtp {
namespace {

// The name that rules use for such a message, or else FIX's own.
std::string type_of(const fix::Message& message, Direction direction) {
    const std::optional<Subject> subject = subject_in(message, direction == Direction::in);
    return subject ? std::string(message_type_names.at(index_of(subject->type)))
                   : lower_case(fix::Vocabulary::standard().message_name(message.type()));
}

void view_gist(JsonWriter& json, const Gist& gist) {
    if (!gist.type.empty()) {
        json.key("type").string(gist.type);
    }
    if (!gist.order.empty()) {
        write_order_id(json, {gist.order, gist.order_is_number});
    }
    if (!gist.instrument.empty()) {
        json.key("instrument").string(gist.instrument);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): the parser limits the depth
void append_members(std::string& text, Json object) {
    for (const Json member : object) {
        text.append(" ").append(member.key()).append("=").append(member.text());
        append_members(text, member);
    }
}

void append_fields(std::string& text, const fix::Message& message) {
    const fix::Vocabulary& vocabulary = fix::Vocabulary::standard();
    const std::string_view encoding = message[fix::tag::message_encoding];
    for (const fix::Field& field : message.fields) {
        const std::string_view name = vocabulary.name_of(field.tag);
        text.append(" ").append(name).append("=");
        text += fix::for_display(field, encoding);
        if (const std::string meaning = vocabulary.meaning_of(field.tag, field.value);
            !meaning.empty()) {
            text.append(" ").append(name).append("=").append(meaning);
        }
    }
}

}  // namespace

Gist MessageViewer::read_fix(const Message& message) {
    const bool is_readable =
        !fix::parse(message.text, fix::Vocabulary::standard().dictionary(), fix_);
    return {is_readable,
            type_of(fix_, message.direction),
            std::string(fix_[fix::tag::cl_ord_id]),
            false,
            std::string(fix_[fix::tag::symbol]),
            std::string(fix_.type()),
            std::string(fix_[fix::tag::orig_cl_ord_id])};
}

void MessageViewer::begin_fix(JsonWriter& json, const Message& message) {
    const fix::Vocabulary& vocabulary = fix::Vocabulary::standard();
    if (fix::parse(message.text, vocabulary.dictionary(), fix_) && message.session != 0) {
        json.key("text").string(message.text);
        return;
    }
    json.key("msg_type").string(fix_.type()).key("fields").begin_array();
    unwritten_ = {fix::depths_in(fix_, vocabulary), fix_[fix::tag::message_encoding]};
}

bool MessageViewer::go_on(JsonWriter& json, std::size_t fields) {
    if (!unwritten_) {
        return true;
    }
    const fix::Vocabulary& vocabulary = fix::Vocabulary::standard();
    auto& [depths, encoding, index, text] = *unwritten_;
    for (; index < depths.size() && fields > 0; ++index, --fields) {
        const fix::Field& field = fix_.fields[index];
        const std::string value = fix::for_display(field, encoding);
        text += std::to_string(field.tag) + "=" + value + fix::soh;
        json.begin_object().key("tag").number(field.tag).key("value").string(value);
        if (const std::string_view name = vocabulary.name_of(field.tag); !name.empty()) {
            json.key("name").string(name);
        }
        if (const std::string meaning = vocabulary.meaning_of(field.tag, field.value);
            !meaning.empty()) {
            json.key("meaning").string(meaning);
        }
        if (depths[index] > 0) {
            json.key("depth").number(depths[index]);
        }
        json.end_object();
    }
    if (index < depths.size()) {
        return false;
    }
    json.end_array().key("text").string(depths.empty() ? fix_.text : text);
    unwritten_.reset();
    return true;
}

Gist MessageViewer::read(const Message& message) {
    if (message.protocol == Protocol::fix) {
        return read_fix(message);
    }
    parser_.restart();
    const JsonParser::Progress progress = parser_.feed(message.text);
    if (progress.state != JsonParser::State::complete || progress.consumed != message.size ||
        parser_.root().kind() != JsonKind::object) {
        return {};
    }
    const Json json = parser_.root();
    Gist gist{true, lower_case(json["type"]), "", false, std::string(json["instrument"])};
    if (const std::optional<Json> order = json.find(gist.type == "order" ? "id" : "order");
        order && order->kind() != JsonKind::null) {
        gist.order = order->text();
        gist.order_is_number = order->kind() == JsonKind::number;
    }
    return gist;
}

Gist MessageViewer::gist_of(const Message& message) {
    Gist gist = read(message);
    const Message* request = board_.traffic.find(message.request);
    if (request != nullptr && gist.order.empty() && gist.instrument.empty()) {
        const Gist asked = read(*request);
        gist = {gist.is_readable, gist.type,     asked.order,         asked.order_is_number,
                asked.instrument, gist.msg_type, asked.original_order};
    }
    return gist;
}

std::string MessageViewer::search_text(const Message& message) {
    const Gist gist = gist_of(message);
    std::string text = fmt::format(
        "#{} {} {} {} {} ({}) {} {} {} {}", message.session, iso8601(message.time),
        message.account ? std::string_view(board_.roster.name_of(*message.account)) : "",
        protocol_names.at(index_of(message.protocol)), gist.type, gist.msg_type, gist.order,
        gist.instrument,
        message.rule != 0 ? fmt::format("rule: {}", actions()[message.action].name) : "",
        message.text);
    std::ranges::replace(text, fix::soh, '|');
    // Finding the gist may have left the parsers with the request.
    if (message.request == 0 ? gist.is_readable : read(message).is_readable) {
        message.protocol == Protocol::fix ? append_fields(text, fix_)
                                          : append_members(text, parser_.root());
    }
    return lower_case(text);
}

void MessageViewer::view(JsonWriter& json, const Message& message, const Gist& gist) {
    json.key("id").number(message.id).key("time").number(epoch_ms(message.time));
    json.key("real_time")
        .number(epoch_ms(message.real_time))
        .key("session")
        .number(message.session);
    view_account_name(json, board_.roster, message.account);
    json.key("direction").string(direction_names.at(index_of(message.direction)));
    if (message.rule != 0) {
        json.key("rule").number(message.rule).key("action").string(actions()[message.action].name);
    }
    if (message.request != 0) {
        json.key("reply_to").number(message.request);
    }
    if (message.latency) {
        json.key("latency_us").number(message.latency->count());
    }
    begin_content(json, message, gist);
    go_on(json, SIZE_MAX);
}

void MessageViewer::begin_content(JsonWriter& json, const Message& message, const Gist& gist) {
    json.key("protocol").string(protocol_names.at(index_of(message.protocol)));
    view_gist(json, gist);
    json.key("size").number(static_cast<std::int64_t>(message.size));
    if (message.protocol == Protocol::fix) {
        begin_fix(json, message);
        return;
    }
    json.key("text").string(message.text);
    if (gist.is_readable) {
        std::string one_line = message.text;  // a line end would end a message on the stream
        std::ranges::replace(one_line, '\n', ' ');
        json.key("message").raw(one_line);
    }
}

}  // namespace jxtp
