// Pages that need nothing else, and run no script.
#pragma once

#include <string>
#include <string_view>

namespace jxtp {

// Whatever it holds, it stays text.
[[nodiscard]] std::string html_text(std::string_view text);

// `style` adds to the common one. The title is text, and the body HTML.
[[nodiscard]] std::string html_page(std::string_view title, std::string_view style,
                                    std::string_view body);

}  // namespace jxtp
