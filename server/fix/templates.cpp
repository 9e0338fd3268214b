#include "server/fix/templates.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "matching/account.hpp"
#include "server/core/read_listings.hpp"

namespace jxtp {
namespace {

// Calls `visit` with each part of the first name, and the same part of the second.
void for_each_id(auto& options, const fix::SessionOptions& name, const auto& visit) {
    visit(options.our_id, name.our_id);
    visit(options.their_id, name.their_id);
    for (std::size_t index = 0; index < name.sub_ids.size(); ++index) {
        visit(options.sub_ids.at(index), name.sub_ids.at(index));
    }
}

// How many parts of the name it spells out; nothing if it does not fit.
std::optional<int> closeness(const fix::SessionOptions& options, const fix::SessionOptions& name) {
    bool fits = options.begin_string == name.begin_string;
    int count = 0;
    for_each_id(options, name, [&](const std::string& own, const std::string& given) {
        const bool is_open = own.empty() || own == any_id;
        fits = fits && (is_open || own == given);
        count += is_open ? 0 : 1;
    });
    return fits ? std::optional(count) : std::nullopt;
}

std::string describe(const fix::SessionOptions& name) {
    std::string text = fmt::format("{} session from {} to {}", excerpt(name.begin_string),
                                   in_quotes(name.their_id), in_quotes(name.our_id));
    for (std::size_t index = 0; index < name.sub_ids.size(); ++index) {
        if (!name.sub_ids.at(index).empty()) {
            text += fmt::format(", {}={}", fix::sub_id_fields.at(index).received,
                                in_quotes(name.sub_ids.at(index)));
        }
    }
    return text;
}

}  // namespace

Result<FixSessionSettings> configured_session(std::span<const FixSessionSettings> sessions,
                                              const fix::SessionOptions& name,
                                              std::optional<std::uint16_t> port) {
    const FixSessionSettings* best = nullptr;
    std::tuple<bool, bool, int> best_rank;
    bool has_comp_ids = false;
    for (const FixSessionSettings& each : sessions) {
        const std::optional<int> count = closeness(each.options, name);
        // No template may stand in for a session that has its own settings, and its own password.
        const std::tuple rank(!each.is_template, port == each.port, count.value_or(0));
        if (count && (best == nullptr || rank > best_rank)) {
            best = &each;
            best_rank = rank;
        }
        has_comp_ids = has_comp_ids || (each.options.begin_string == name.begin_string &&
                                        each.options.our_id == name.our_id &&
                                        each.options.their_id == name.their_id);
    }
    if (best == nullptr) {
        return Refusal{Code::authentication_failed,
                       fmt::format("the FIX settings have no {}{}", describe(name),
                                   has_comp_ids ? "; its SubIDs or LocationIDs differ" : "")};
    }
    FixSessionSettings session = *best;
    bool is_valid = !name.our_id.empty() && !name.their_id.empty();
    for_each_id(session.options, name, [&](std::string& own, const std::string& given) {
        if (own == any_id) {
            own = given;
            is_valid = is_valid && (given.empty() || is_fit_name(given));
        }
    });
    session.account = session.account.empty() ? name.their_id : session.account;
    if (best->account.empty() && std::ranges::any_of(sessions, [&](const FixSessionSettings& each) {
            return each.account == session.account && each.password &&
                   each.password != session.password;
        })) {
        return Refusal{Code::authentication_failed,
                       fmt::format("a template makes no {}, since that account's own session has a "
                                   "JxtpPassword",
                                   describe(name))};
    }
    if (!is_valid || session.account == house_name) {
        return Refusal{Code::authentication_failed,
                       fmt::format("a template makes no {}: each id must have 1 to 64 characters, "
                                   "without control characters, and the account cannot be {}",
                                   describe(name), in_quotes(house_name))};
    }
    return session;
}

}  // namespace jxtp
