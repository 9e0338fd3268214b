// The rules that bust or correct a trade as soon as it has been made.
#pragma once

#include <vector>

#include "server/core/sequencer.hpp"
#include "server/session/rules/rule_book.hpp"

namespace jxtp {

class Revisions final : public Observer {
public:
    Revisions(Sequencer& sequencer, RuleBook& rules) : sequencer_(sequencer), rules_(rules) {}

    void on_events(const Events& events, Origin origin) override;
    void after_events() override;

private:
    Sequencer& sequencer_;
    RuleBook& rules_;
    std::vector<Revision> planned_;
    std::size_t trades_ = 0;  // of the command that they are for
};

}  // namespace jxtp
