#include "tools/check/step_file.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <set>

#include "tools/client/words.hpp"

namespace jxtp {

void read_step_file(std::string_view file, const std::string& path,
                    const std::function<void(Node, std::size_t line)>& read) {
    std::string object;
    CommandSplitter splitter;
    std::size_t line = 0;
    std::size_t first_line = 0;
    for (std::string_view rest = file; !rest.empty() || !object.empty();) {
        const std::string_view text = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(rest.size(), text.size() + 1));
        ++line;
        first_line = object.empty() ? line : first_line;
        if (const std::string_view start = trimmed(text);
            !start.empty() && !start.starts_with('#') && !start.starts_with("//")) {
            const std::string whole = fmt::format("{}\n", text);
            object += whole;
            splitter.add(whole);
        }
        if (object.empty() || (splitter.has_open_object() && !rest.empty())) {
            continue;
        }
        splitter = {};
        try {
            read(parse_json(std::exchange(object, {}), Nulls::keep), first_line);
        } catch (const SettingsError& error) {
            throw SettingsError(fmt::format("{}: {}", place_of(path, first_line), error.what()));
        }
    }
}

std::size_t verb_in(const Node& step, Names verbs) {
    for (std::size_t index = 0; index < verbs.size(); ++index) {
        if (step.find(verbs[index]) != nullptr) {
            return index;
        }
    }
    const std::string hint =
        step.children.empty()
            ? ""
            : fmt::format("; the nearest to {} is {}", in_quotes(step.children.front().key),
                          in_quotes(nearest(step.children.front().key, verbs)));
    step.refuse(fmt::format("a step needs one of the keys {}{}", one_of(verbs), hint));
}

void check_call(const Node& call) {
    constexpr std::string_view wanted = "a method and a path, such as \"POST /api/reset\"";
    const std::string_view text = call.string(wanted);
    const std::string_view method = text.substr(0, text.find(' '));
    if ((method != "GET" && method != "POST" && method != "PUT" && method != "DELETE") ||
        !trimmed(text.substr(method.size())).starts_with('/')) {
        call.refuse_value(wanted);
    }
}

std::string place_of(const std::string& path, std::size_t line) {
    return fmt::format("{}:{}", printable(path), line);
}

std::vector<std::string> step_files_in(const std::vector<std::string>& paths) {
    std::vector<std::string> files;
    for (const std::string& path : paths) {
        std::set<std::string> found;
        std::error_code no_folder;
        for (const auto& entry : std::filesystem::directory_iterator(path, no_folder)) {
            if (entry.path().extension() == ".jsonl") {
                found.insert(entry.path());
            }
        }
        if (found.empty()) {
            found.insert(path);
        }
        files.insert(files.end(), found.begin(), found.end());
    }
    return files;
}

}  // namespace jxtp
