// Line editing, history and completion at a terminal, while other output keeps arriving.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace jxtp {

struct PromptHooks {
    std::function<std::string()> label;

    // The words that could follow `before`, the line up to the word being typed.
    std::function<std::vector<std::string>(std::string_view before)> completions;

    // Waits for a key's next byte; nothing at the end of input. It may call print_above().
    std::function<std::optional<char>()> read_byte;
};

class Prompt {
public:
    explicit Prompt(PromptHooks hooks);
    ~Prompt();

    // Nothing after Ctrl-D.
    std::optional<std::string> read_line();

    // Adds a line to the history, which is kept between runs.
    void remember(const std::string& line);

    // Prints whole lines, and then puts back what was being typed.
    void print_above(std::string_view lines);

private:
    struct Editor;

    std::unique_ptr<Editor> editor_;
};

}  // namespace jxtp
