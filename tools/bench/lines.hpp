// Finds the lines of a stream that hold a mark, without looking at the others one by one.
#pragma once

#include <cstring>
#include <string>
#include <string_view>

namespace jxtp {

class MarkedLines {
public:
    explicit MarkedLines(std::string_view mark) : mark_(mark) {}

    // `visit` is given each such line that is now whole, and what follows the mark in it.
    void feed(std::string_view bytes, const auto& visit) {
        if (const std::size_t end = bytes.find('\n') + 1; end > 0 && !unfinished_.empty()) {
            scan(unfinished_ += bytes.substr(0, end), visit);
            unfinished_.clear();
            bytes.remove_prefix(end);
        }
        const std::size_t end = bytes.rfind('\n') + 1;
        scan(bytes.substr(0, end), visit);
        unfinished_ += bytes.substr(end);
    }

private:
    void scan(std::string_view whole, const auto& visit) const {
        for (std::size_t at = find_mark(whole, 0); at < whole.size();) {
            const auto* before = static_cast<const char*>(memrchr(whole.data(), '\n', at));
            const auto start =
                static_cast<std::size_t>(before != nullptr ? before + 1 - whole.data() : 0);
            const std::size_t end = whole.find('\n', at);
            const std::string_view line = whole.substr(start, end - start);
            visit(line, line.substr(at - start + mark_.size()));
            at = find_mark(whole, end);
        }
    }

    // string_view::find would stop at each quotation mark.
    [[nodiscard]] std::size_t find_mark(std::string_view text, std::size_t from) const {
        const void* found =
            memmem(text.data() + from, text.size() - from, mark_.data(), mark_.size());
        return found != nullptr
                   ? static_cast<std::size_t>(static_cast<const char*>(found) - text.data())
                   : text.size();
    }

    std::string_view mark_;
    std::string unfinished_;
};

}  // namespace jxtp
