// Slows the guessing of secrets: counts each address's wrong ones, over every protocol.
#pragma once

#include <bitset>
#include <map>
#include <optional>
#include <string>

#include "matching/values/types.hpp"

namespace jxtp {

// Past its limit for the minute, an address is refused the names that it has failed with. It keeps
// the others, because one machine's tests all share an address, and some fail on purpose.
class FailedLogins {
public:
    explicit FailedLogins(std::size_t limit) : limit_(limit) {}

    // `remote` has a port, which is ignored. Returns why its secret must not even be looked at.
    [[nodiscard]] std::optional<std::string> bar(std::string_view remote, std::string_view name,
                                                 Timestamp now) const;
    void count(std::string_view remote, std::string_view name, Timestamp now);

private:
    struct Minute {
        Timestamp end;
        std::size_t failures = 0;
        std::bitset<4096> names{};  // by hash, so that made-up ones cost nothing and look the same
    };

    void make_room();

    std::size_t limit_;
    std::map<std::string, Minute, std::less<>> by_address_;
};

}  // namespace jxtp
