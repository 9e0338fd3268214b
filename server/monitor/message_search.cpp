#include "server/monitor/message_search.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "protocol/fix/vocabulary.hpp"
#include "server/monitor/filters.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

// Each is looked for in every message, so their number is limited.
std::vector<std::string> words_in(const Node& query, Text key, char separator) {
    constexpr std::size_t max_words = 32;
    const std::string text = text_in(query, key).value_or("");
    const std::vector<Text> words = split(text, separator);
    if (words.size() > max_words) {
        query.find(key)->refuse_value(fmt::format("at most {} words", max_words));
    }
    return {words.begin(), words.end()};
}

// "#1" is a connection, and so neither #12 nor a part of some text.
bool has_word(Text search_text, Text word) {
    if (word.starts_with('#') && parse_integer(word.substr(1))) {
        return search_text.substr(0, search_text.find(' ')) == word;
    }
    return search_text.find(word) != Text::npos;
}

// Only a MsgType has a case: D is an order, and d a SecurityDefinition.
bool is_of_type(const Gist& gist, Text type) {
    return gist.msg_type == type || equal_ignoring_case(gist.type, type) ||
           equal_ignoring_case(fix::Vocabulary::standard().message_name(gist.msg_type), type);
}

std::optional<HttpResponse> refuse_unknown_type(Text type) {
    const fix::Dictionary& dictionary = fix::Vocabulary::standard().dictionary();
    std::vector<Text> names(message_type_names.begin(), message_type_names.end());
    names.insert(names.end(), {"cancel_all", "instrument", "account"});
    for (const auto& entry : dictionary.messages) {
        names.emplace_back(entry.second.name);
    }
    const bool is_users = type.starts_with('U') && parse_integer(type.substr(1));
    if (is_users || dictionary.message(type) != nullptr ||
        enumerator_named<std::size_t>(type, names)) {
        return std::nullopt;
    }
    return problem(400,
                   fmt::format("type {} is no JXTP type, FIX MsgType or FIX message's name; the "
                               "nearest is {}",
                               in_quotes(type), nearest(type, names)),
                   "type");
}

}  // namespace

MessageSearch::MessageSearch(const Call& call)
    : backend_(call.backend),
      account_(call.account_in(call.query)),
      session_(session_filter(call)),
      rule_(rule_filter(call)),
      protocol_(call.query.optional_choice<Protocol>("protocol", protocol_names)),
      direction_(call.query.optional_choice<Direction>("direction", direction_names)),
      type_(name_filter(call, "type")),
      order_(name_filter(call, "order")),
      instrument_(name_filter(call, "instrument")),
      text_(text_in(call.query, "text").value_or("")),
      words_(words_in(call.query, "search", ' ')),
      skipped_types_(words_in(call.query, "skip_types", ',')),
      refusal_(type_ ? refuse_unknown_type(*type_) : std::nullopt) {
    std::ranges::transform(words_, words_.begin(), lower_case);
    for (const std::string& type : skipped_types_) {
        if (refuse_unknown_type(type)) {
            call.query.find("skip_types")->refuse_value("types of messages, such as quote,beat");
        }
    }
    if (order_ && character_count(*order_) > max_id_characters) {
        refusal_ = problem(
            400, fmt::format("order is longer than an id's {} characters", max_id_characters),
            "order");
    }
    if (const auto lack = instrument_ ? backend_.lack_of(*instrument_) : std::nullopt) {
        refusal_ = problem(404, lack->reason, "instrument");
    }
}

bool MessageSearch::finds(const Message& message, MessageViewer& viewer) {
    return passes(account_, message.account) && passes(session_, message.session) &&
           passes(rule_, message.rule) && passes(protocol_, message.protocol) &&
           passes(direction_, message.direction) && message.text.find(text_) != Text::npos &&
           has_gist(message, viewer) && has_words(message, viewer);
}

bool MessageSearch::has_words(const Message& message, MessageViewer& viewer) const {
    const std::string text = words_.empty() ? "" : viewer.search_text(message);
    return std::ranges::all_of(words_, [&](Text word) { return has_word(text, word); });
}

bool MessageSearch::has_gist(const Message& message, MessageViewer& viewer) {
    if (!type_ && !order_ && !instrument_ && skipped_types_.empty()) {
        return true;
    }
    const Gist gist = viewer.gist_of(message);
    if (order_) {
        const Ids& ids = ids_of_order(message.account, *order_);
        if (!ids.contains(gist.order) && !ids.contains(gist.original_order)) {
            return false;
        }
    }
    return (!type_ || is_of_type(gist, *type_)) && passes(instrument_, gist.instrument) &&
           std::ranges::none_of(skipped_types_, [&](Text type) { return is_of_type(gist, type); });
}

const MessageSearch::Ids& MessageSearch::ids_of_order(std::optional<AccountId> account,
                                                      const std::string& id) {
    const auto [found, is_new] = order_ids_.try_emplace(account);
    if (is_new) {
        found->second.insert(id);
    }
    if (is_new && account) {
        const std::vector<std::string> ids = backend_.ids_of_order(*account, id);
        found->second.insert(ids.begin(), ids.end());
    }
    return found->second;
}

}  // namespace jxtp
