// A failing trial takes its whole settling time, so each round tries many smaller cases at once.
#include <fmt/core.h>

#include <algorithm>

#include "tools/certify/explore.hpp"

namespace jxtp::certify {
namespace {

// One way to make a case smaller.
struct Cut {
    enum class Kind : std::uint8_t {
        step,   // with all the steps of its order, if it is one
        order,  // alone: the desk's steps go to the order before it
        fault,
        haste,
    };

    Kind kind;
    std::size_t step;
};

std::vector<Cut> cuts_of(const std::vector<Step>& steps) {
    std::vector<Cut> cuts;
    using enum Cut::Kind;
    for (const Cut::Kind kind : {step, order, fault, haste}) {
        for (std::size_t index = 0; index < steps.size(); ++index) {
            const Step& each = steps[index];
            const std::array applies{steps.size() > 1, each.is_order() && index > 0,
                                     !each.then.empty(), each.is_at_once};
            if (applies.at(index_of(kind))) {
                cuts.push_back({kind, index});
            }
        }
    }
    return cuts;
}

Case with_cuts(const Case& whole, std::span<const Cut> cuts) {
    Case smaller{whole.name, whole.about, whole.protocol};
    std::map<std::string, std::string> refs;  // what stands for each
    std::string latest;
    for (std::size_t index = 0; index < whole.steps.size(); ++index) {
        const auto has = [&](Cut::Kind kind) {
            return std::ranges::any_of(
                cuts, [&](Cut cut) { return cut.kind == kind && cut.step == index; });
        };
        Step step = whole.steps[index];
        if (has(Cut::Kind::step)) {
            continue;
        }
        if (step.is_order()) {
            latest = has(Cut::Kind::order) ? latest : step.ref;
            refs[step.ref] = latest;
        }
        if (!step.ref.empty()) {
            const std::string& ref = refs[step.ref];
            if (ref.empty() || (ref != step.ref && step.verb == Verb::instruct)) {
                continue;
            }
            step.ref = ref;
        }
        step.then = has(Cut::Kind::fault) ? "" : step.then;
        step.is_at_once = step.is_at_once && !has(Cut::Kind::haste);
        smaller.steps.push_back(std::move(step));
    }
    return smaller;
}

auto bulk_of(const FailingCase& failing) {
    const std::vector<Step>& steps = failing.subject.steps;
    return std::pair(steps.size(), cuts_of(steps).size());
}

// Each that still fails, without the steps that it did not come to.
std::map<std::size_t, FailingCase> failures_among(Workers& workers, const std::vector<Case>& cases,
                                                  std::size_t size) {
    std::map<std::size_t, FailingCase> failures;
    workers.run({fmt::format("shrinking {} steps", size), cases.size(),
                 [&](std::size_t index) { return cases[index]; }, false,
                 [&](std::size_t index, Outcome outcome) {
                     if (outcome.status == Outcome::Status::failed && outcome.steps > 0) {
                         Case subject = cases[index];
                         subject.steps.resize(static_cast<std::size_t>(outcome.steps));
                         failures.emplace(index,
                                          FailingCase{std::move(subject), std::move(outcome)});
                     }
                     return true;
                 }});
    return failures;
}

}  // namespace

FailingCase shrink(Workers& workers, FailingCase failing) {
    failing.subject.steps.resize(
        static_cast<std::size_t>(std::max<std::int64_t>(failing.outcome.steps, 1)));
    const auto keep_least = [&](const std::map<std::size_t, FailingCase>& failures) {
        for (const auto& [index, each] : failures) {
            if (bulk_of(each) < bulk_of(failing)) {
                failing = each;
            }
        }
    };
    while (!Workers::is_interrupted() && failing.outcome.steps > 0) {
        const Case whole = failing.subject;
        const std::vector<Cut> cuts = cuts_of(whole.steps);
        std::vector<Case> cases;
        std::ranges::transform(cuts, std::back_inserter(cases),
                               [&](const Cut& cut) { return with_cuts(whole, {&cut, 1}); });
        const auto failures = failures_among(workers, cases, whole.steps.size());
        if (failures.empty()) {
            break;
        }
        keep_least(failures);

        // The cuts that work alone mostly work together.
        std::vector<Cut> harmless;
        cases.clear();
        for (const auto& [index, each] : failures) {
            harmless.push_back(cuts[index]);
            if (harmless.size() > 1) {
                cases.push_back(with_cuts(whole, harmless));
            }
        }
        keep_least(failures_among(workers, cases, whole.steps.size()));
    }
    return failing;
}

}  // namespace jxtp::certify
