#include "tools/check/junit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>
#include <sstream>

#include "matching/values/text.hpp"
#include "matching/values/types.hpp"

namespace jxtp {
namespace {

// XML has no way to write these two, even escaped.
std::string for_xml(std::string_view text) {
    std::string clean = valid_utf8(text);
    for (const std::string_view forbidden : {"\uFFFE", "\uFFFF"}) {
        for (std::size_t at = clean.find(forbidden); at != std::string::npos;
             at = clean.find(forbidden, at)) {
            clean.replace(at, forbidden.size(), "\uFFFD");
        }
    }
    return clean;
}

}  // namespace

std::string junit_xml(const char* suite_name, std::span<const CheckResult> results) {
    using Kind = CheckResult::Kind;
    pugi::xml_document document;
    pugi::xml_node suite = document.append_child("testsuites").append_child("testsuite");
    suite.append_attribute("name") = suite_name;
    suite.append_attribute("tests") = results.size();
    suite.append_attribute("failures") =
        std::ranges::count(results, Kind::failed, &CheckResult::kind);
    suite.append_attribute("errors") =
        std::ranges::count(results, Kind::not_run, &CheckResult::kind);
    suite.append_attribute("skipped") =
        std::ranges::count(results, Kind::skipped, &CheckResult::kind);
    double seconds = 0;
    for (const CheckResult& result : results) {
        seconds += result.seconds;
        pugi::xml_node test = suite.append_child("testcase");
        test.append_attribute("classname") = "jxtp";
        test.append_attribute("name") = for_xml(printable(result.name)).c_str();
        test.append_attribute("time") = fmt::format("{:.3f}", result.seconds).c_str();
        if (result.kind != Kind::passed) {
            constexpr std::array elements{"", "failure", "error", "skipped"};
            pugi::xml_node problem = test.append_child(elements.at(index_of(result.kind)));
            problem.append_attribute("message") = for_xml(result.summary).c_str();
            problem.text() = for_xml(result.details).c_str();
        }
        if (!result.output.empty()) {
            test.append_child("system-out").text() = for_xml(result.output).c_str();
        }
    }
    suite.append_attribute("time") = fmt::format("{:.3f}", seconds).c_str();
    std::ostringstream text;
    document.save(text, "  ");
    return text.str();
}

}  // namespace jxtp
