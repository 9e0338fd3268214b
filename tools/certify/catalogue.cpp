#include "tools/certify/catalogue.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <set>

#include "catalogue_text.hpp"
#include "server/system/text_file.hpp"
#include "tools/check/step_file.hpp"

namespace jxtp::certify {
namespace {

// A whole name picks that case alone. Anything else may stand anywhere in a name.
void add_matches(const std::string& pattern, const std::vector<Case>& cases,
                 std::set<std::string>& names) {
    const bool is_whole = std::ranges::count(cases, pattern, &Case::name) > 0;
    const std::string glob = "*" + pattern + "*";
    std::vector<std::string_view> known;
    bool has_match = false;
    for (const Case& each : cases) {
        known.push_back(each.name);
        if (is_whole ? each.name == pattern
                     : fnmatch(glob.c_str(), each.name.c_str(), FNM_CASEFOLD) == 0) {
            names.insert(each.name);
            has_match = true;
        }
    }
    if (!has_match) {
        throw SettingsError(
            fmt::format("--only {} matches no case; the nearest is {}, and --list shows them all",
                        in_quotes(pattern), in_quotes(nearest(pattern, known))));
    }
}

}  // namespace

std::vector<Case> chosen_cases(const CertifyOptions& options, const Setup& setup) {
    std::vector<Case> cases;
    std::set<std::string> names;
    const auto add = [&](std::string_view text, const std::string& path) {
        for (Case& each : read_cases(text, path, setup.instruments())) {
            if (each.protocol.value_or(setup.protocol) != setup.protocol) {
                continue;
            }
            if (!names.insert(each.name).second) {
                throw SettingsError(fmt::format("{}: there is a case named {} already",
                                                printable(path), in_quotes(each.name)));
            }
            cases.push_back(std::move(each));
        }
    };
    if (options.cases.empty()) {
        add(catalogue_text, "the catalogue");
    }
    for (const auto* paths : {&options.cases, &options.additions}) {
        for (const std::string& path : step_files_in(*paths)) {
            add(read_users_file(path), path);
        }
    }
    if (cases.empty()) {
        throw SettingsError(fmt::format("no case is for {}; pass the other --protocol",
                                        protocol_names.at(index_of(setup.protocol))));
    }
    if (!options.patterns.empty()) {
        names.clear();
        for (const std::string& patterns : options.patterns) {
            for (const std::string_view pattern : split(patterns, ',')) {
                add_matches(std::string(pattern), cases, names);
            }
        }
        std::erase_if(cases, [&](const Case& each) { return !names.contains(each.name); });
    }
    if (cases.empty()) {
        throw SettingsError("--only is empty; it must be a case's name, or a part of it");
    }
    return cases;
}

}  // namespace jxtp::certify
