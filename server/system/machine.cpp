#include "server/system/machine.hpp"

#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace jxtp {
namespace {

class ThisMachine final : public Machine {
public:
    [[nodiscard]] Timestamp real_time() const override { return std::chrono::system_clock::now(); }
    [[nodiscard]] SteadyTime steady_time() const override {
        return std::chrono::steady_clock::now();
    }

    std::uint64_t entropy() override {
        std::uint64_t bits = 0;
        if (getentropy(&bits, sizeof bits) != 0) {
            throw std::system_error(errno, std::generic_category(), "there are no random numbers");
        }
        return bits;
    }
};

}  // namespace

Machine& this_machine() {
    static ThisMachine machine;
    return machine;
}

}  // namespace jxtp
