// Parses one JSON document from pieces of any size.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "matching/values/json/json.hpp"

namespace jxtp {

class JsonParser {
public:
    static constexpr std::size_t default_depth = 32;

    enum class State : std::uint8_t { incomplete, complete, malformed, too_deep };

    struct Progress {
        State state;
        std::size_t consumed;  // includes white space after a complete document
    };

    explicit JsonParser(std::size_t max_depth = default_depth);
    ~JsonParser();

    void restart();
    Progress feed(std::string_view bytes);

    // Requires a complete document.
    [[nodiscard]] Json root() const;

private:
    struct Machine;

    std::unique_ptr<Machine> machine_;
};

}  // namespace jxtp
