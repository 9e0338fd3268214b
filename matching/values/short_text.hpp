// Text that is nearly always short, in less room than a std::string and with more of it in place.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>

namespace jxtp {

class ShortText {
public:
    ShortText() = default;
    ShortText(ShortText&& other) noexcept
        : bytes_(other.bytes_), size_(std::exchange(other.size_, 0)) {}
    ShortText(const ShortText& other) : ShortText(other.view()) {}
    ShortText& operator=(ShortText other) noexcept {
        std::swap(bytes_, other.bytes_);
        std::swap(size_, other.size_);
        return *this;
    }
    ~ShortText() {
        if (size_ == is_on_heap) {
            delete[] view().data();
        }
    }

    explicit ShortText(std::string_view text) {
        if (text.size() <= bytes_.size()) {
            size_ = static_cast<std::uint8_t>(text.copy(bytes_.data(), text.size()));
            return;
        }
        char* copy = new char[text.size()];
        const std::string_view held(copy, text.copy(copy, text.size()));
        std::memcpy(bytes_.data(), &held, view_bytes);
        size_ = is_on_heap;
    }

    [[nodiscard]] std::string_view view() const {
        std::string_view text(bytes_.data(), size_);
        if (size_ == is_on_heap) {
            std::memcpy(static_cast<void*>(&text), bytes_.data(), view_bytes);
        }
        return text;
    }

private:
    static constexpr std::uint8_t is_on_heap = 255;
    static constexpr std::size_t view_bytes = sizeof(std::string_view);

    std::array<char, 21> bytes_{};  // the text, or else a view of it
    std::uint8_t size_ = 0;
};

}  // namespace jxtp
