// Which recorded messages the query of /api/messages asks for.
#pragma once

#include <map>
#include <set>

#include "server/monitor/call.hpp"

namespace jxtp {

class MessageSearch {
public:
    explicit MessageSearch(const Call& call);

    [[nodiscard]] bool finds(const Message& message, MessageViewer& viewer);

    // A client can send any type or symbol, so one that does not exist is still looked for. If
    // nothing is found, this is the answer.
    [[nodiscard]] const std::optional<HttpResponse>& refusal_if_fruitless() const {
        return refusal_;
    }

private:
    using Ids = std::set<std::string, std::less<>>;

    [[nodiscard]] bool has_words(const Message& message, MessageViewer& viewer) const;
    [[nodiscard]] bool has_gist(const Message& message, MessageViewer& viewer);
    const Ids& ids_of_order(std::optional<AccountId> account, const std::string& id);

    const Backend& backend_;
    std::optional<AccountId> account_;
    std::optional<std::int64_t> session_;
    std::optional<std::int64_t> rule_;
    std::optional<Protocol> protocol_;
    std::optional<Direction> direction_;
    std::optional<std::string> type_;
    std::optional<std::string> order_;
    std::optional<std::string> instrument_;
    std::string text_;
    std::vector<std::string> words_;
    std::vector<std::string> skipped_types_;
    std::map<std::optional<AccountId>, Ids> order_ids_;
    std::optional<HttpResponse> refusal_;
};

}  // namespace jxtp
