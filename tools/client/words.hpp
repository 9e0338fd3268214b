// A typed line as commands, and a command as words.
#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace jxtp {

// A command that cannot be understood, so nothing was sent.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// Splits at semicolons and line ends outside of quotes and braces, and drops # comments.
class CommandSplitter {
public:
    // Takes whole lines.
    void add(std::string_view lines);

    // Whether the text stops inside a JSON object, which the next line may complete.
    [[nodiscard]] bool has_open_object() const { return open_braces_ > 0; }
    [[nodiscard]] const std::vector<std::string>& commands() const { return commands_; }

private:
    void begin_command();
    void add_line(std::string_view line);

    std::vector<std::string> commands_{""};
    int open_braces_ = 0;
    bool is_in_string_ = false;
};

// Trimmed, and without the empty ones.
[[nodiscard]] std::vector<std::string> split_commands(std::string_view text);

// Double quotes keep spaces in a word. A leading @ is a word of its own.
class Words {
public:
    explicit Words(std::string_view command);

    [[nodiscard]] bool at_end() const { return next_ == words_.size(); }

    // `wanted` names what is missing, if it is.
    const std::string& take(std::string_view wanted);

    // Takes the next word if it is this one, in any case.
    bool take_if(std::string_view word);

    void expect_end() const;

private:
    std::vector<std::string> words_;
    std::size_t next_ = 0;
};

}  // namespace jxtp
