// What stands behind the HTTP port: an exchange, or a proxy.
#pragma once

#include <string>
#include <vector>

#include "matching/instrument.hpp"
#include "matching/values/json/writer.hpp"
#include "server/session/switchboard.hpp"

namespace jxtp {

class Backend : public Roster {
public:
    [[nodiscard]] virtual bool is_proxy() const = 0;

    // If there is one, nothing may be shown.
    [[nodiscard]] virtual std::optional<Refusal> storage_failure() const { return std::nullopt; }

    [[nodiscard]] virtual const Instrument* listed(std::string_view /*symbol*/) const {
        return nullptr;
    }

    // Why there is no such instrument, if that is known.
    [[nodiscard]] virtual std::optional<Refusal> lack_of(std::string_view /*symbol*/) const {
        return std::nullopt;
    }

    // All that the order with this one has had, as far as that is known.
    [[nodiscard]] virtual std::vector<std::string> ids_of_order(AccountId /*account*/,
                                                                std::string_view /*id*/) const {
        return {};
    }

    // Adds its own members to /api/monitor.
    virtual void view_status(JsonWriter& /*json*/) const {}
};

// Why the rule may never match, if it names something that does not exist.
[[nodiscard]] std::optional<std::string> warning_about(const Rule& rule, const Backend& backend);

}  // namespace jxtp
