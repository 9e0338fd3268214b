// What a run leaves behind: a digest of its bytes, a trace if one is wanted, and any failure.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>

#include "matching/values/hash.hpp"

namespace jxtp::simulation {

// It is no std::exception, so that the server cannot catch it by mistake.
struct Failure {
    std::string reason;
};

template <typename... Values>
[[noreturn]] void fail(fmt::format_string<Values...> reason, Values&&... values) {
    throw Failure{fmt::format(reason, std::forward<Values>(values)...)};
}

template <typename... Values>
void require(bool holds, fmt::format_string<Values...> reason, Values&&... values) {
    if (!holds) {
        fail(reason, std::forward<Values>(values)...);
    }
}

class Record {
public:
    explicit Record(bool is_traced) : is_traced_(is_traced) {}

    void add(std::string_view bytes) { digest_ = hash_bytes(digest_, bytes); }

    void tell(std::string_view who, std::string_view what) {
        add(what);
        if (is_traced_) {
            std::string line(what);
            std::ranges::replace(line, '\x01', '|');
            fmt::print("{}: {}{}", who, line, line.ends_with('\n') ? "" : "\n");
        }
    }

    [[nodiscard]] std::uint64_t digest() const { return digest_; }

private:
    bool is_traced_;
    std::uint64_t digest_ = 0;
};

}  // namespace jxtp::simulation
