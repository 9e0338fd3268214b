// CSV that a spreadsheet shows as it is, and never runs.
#pragma once

#include <string>
#include <string_view>

namespace jxtp {

// Quotes the text if need be, and puts an apostrophe before what would be taken for a formula.
void append_cell(std::string& out, std::string_view text);

}  // namespace jxtp
