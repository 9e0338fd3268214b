// The server works in batches: it serves what is ready, commits, and only then answers.
#pragma once

#include <optional>

#include "matching/values/refusal.hpp"
#include "matching/values/types.hpp"

namespace jxtp {

class BatchListener {
public:
    virtual ~BatchListener() = default;

    // The last chance to prepare something in this batch.
    virtual void before_commit() {}

    // Send what was prepared.
    virtual void on_commit() {}

    // What was prepared never happened. Comes once; from then on, refuse every request.
    virtual void on_storage_failure(const Refusal& /*failure*/) {}

    // The real time at which it wants a batch, even without any input.
    [[nodiscard]] virtual std::optional<Timestamp> next_wake() const { return std::nullopt; }
};

}  // namespace jxtp
