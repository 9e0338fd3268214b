// A file of steps: JSON objects, each from the start of a line, between comments.
#pragma once

#include <functional>
#include <string>

#include "server/system/node.hpp"

namespace jxtp {

// Gives each object to `read`, with its first line. A SettingsError from either gains the place.
void read_step_file(std::string_view file, const std::string& path,
                    const std::function<void(Node, std::size_t line)>& read);

// The first of `verbs` that is a key of the step. Throws SettingsError if none is.
[[nodiscard]] std::size_t verb_in(const Node& step, Names verbs);

// Throws SettingsError unless it is a method and a path.
void check_call(const Node& call);

// "file:line", as editors read it.
[[nodiscard]] std::string place_of(const std::string& path, std::size_t line);

// A folder stands for its .jsonl files.
[[nodiscard]] std::vector<std::string> step_files_in(const std::vector<std::string>& paths);

}  // namespace jxtp
