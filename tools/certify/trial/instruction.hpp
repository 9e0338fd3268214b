// Gives the client an order, an amendment or a cancel, and sees to it that it is carried out.
#pragma once

#include "tools/certify/trial/court.hpp"

namespace jxtp::certify {

class Instructor {
public:
    explicit Instructor(Court& court) : court_(court) {}

    // `terms` has the step's other keys. If the client `is_ready`, having just agreed with the
    // record, it must send what can be carried out, or this throws Failure. If not, it may wait, or
    // give up.
    void give(const Step& step, const Node& terms, bool is_ready);

    // The one that stands for a case's ref, which must have been given.
    [[nodiscard]] Ticket& ticket(const std::string& ref) const { return *tickets_.at(ref); }

private:
    void tell(const Step& step, const Node& terms, const std::string& own_ref);
    [[nodiscard]] std::int64_t excuses(RequestKind kind) const;
    [[nodiscard]] bool is_halted(const Ticket& ticket) const;
    [[noreturn]] void blame(const Step& step);

    Court& court_;
    std::map<std::string, Ticket*> tickets_;
};

}  // namespace jxtp::certify
