// What a command does when the user presses Ctrl-C.
#pragma once

#include <string>
#include <vector>

namespace jxtp {

// From here on Ctrl-C is only noted, though a second one is obeyed at once.
void catch_interrupt();
[[nodiscard]] bool is_interrupted();

// While it lives, a signal that ends the program removes these files first. One at a time.
class RemovalOnSignal {
public:
    explicit RemovalOnSignal(std::vector<std::string> paths);
    RemovalOnSignal(const RemovalOnSignal&) = delete;
    RemovalOnSignal& operator=(const RemovalOnSignal&) = delete;
    ~RemovalOnSignal();

private:
    std::vector<std::string> paths_;
    std::vector<const char*> names_;  // ends with null
    std::vector<int> signals_;
};

}  // namespace jxtp
