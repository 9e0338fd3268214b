// The user's command as a process, with pipes that never block us.
#pragma once

#include <sys/types.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "server/app/settings.hpp"

namespace jxtp::certify {

// Closes it when it goes.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    [[nodiscard]] int get() const { return number_; }

private:
    int number_;
};

struct Pipe {
    Pipe();

    Descriptor read_end;
    Descriptor write_end;
};

// From here on, descendants whose parents end become this process's children.
void adopt_orphans();

// Kills all of those, and theirs, and waits until they are gone.
void end_descendants();

class Child {
public:
    enum class Stream : std::uint8_t { output, errors };

    // Throws with the cause if it cannot be started. It gets our variables, and these.
    Child(std::vector<std::string> command, const TextByName& variables);
    Child(const Child&) = delete;
    Child& operator=(const Child&) = delete;
    ~Child();

    // Returns how many of the bytes it has taken.
    std::size_t write(std::string_view bytes);
    void end_input() { input_ = Descriptor(); }

    // What has come, up to a pipe's worth.
    std::string read(Stream stream);

    // As waitpid() gives it, once it has ended.
    std::optional<int> status();

private:
    pid_t process_ = 0;
    std::optional<int> status_;
    Descriptor input_;
    std::array<Descriptor, 2> outputs_;
};

}  // namespace jxtp::certify
