#include "tools/common/page.hpp"

#include <fmt/core.h>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

constexpr std::string_view page_head = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark; --ink: #1c2330; --dim: #5b6575; --line: #d5dae2; --page: #fff;
  --pane: #f5f7fa; --bad: #b3261e; --good: #1a7240; --warn: #8a5a00 }
@media (prefers-color-scheme: dark) { :root { --ink: #e3e7ee; --dim: #9aa4b4; --line: #39414f;
  --page: #14181f; --pane: #1d232d; --bad: #ff8f86; --good: #6fd39a; --warn: #e8b95a } }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--page);
  max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0 } h2 { font-size: 1.2rem; margin: 0 }
h3 { font-size: 1rem; margin: 1.2rem 0 .3rem } a { color: inherit }
section { border: 1px solid var(--line); border-radius: 8px; padding: 1rem 1.2rem; margin: 1.5rem 0 }
a { white-space: nowrap }
table { border-collapse: collapse; width: 100% } td:first-child { overflow-wrap: normal }
th, td { text-align: left; vertical-align: top; padding: .25rem .8rem .25rem 0;
  border-bottom: 1px solid var(--line) }
pre, code { font: 13px/1.5 ui-monospace, monospace }
pre { background: var(--pane); padding: .6rem; white-space: pre-wrap }
ol { margin: 0 } summary { cursor: pointer; margin-top: .6rem }
)";

}  // namespace

std::string html_text(std::string_view text) {
    std::string out;
    for (const char letter : printable(valid_utf8(text))) {
        out += std::string_view("<>&\"'").find(letter) != std::string_view::npos
                   ? fmt::format("&#{};", static_cast<int>(letter))
                   : std::string(1, letter);
    }
    return out;
}

std::string html_page(std::string_view title, std::string_view style, std::string_view body) {
    return fmt::format("{}{}</style>\n<title>{}</title></head><body>{}</body></html>\n", page_head,
                       style, html_text(title), body);
}

}  // namespace jxtp
