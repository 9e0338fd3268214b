// Writes a run to a file as it goes: the messages that cross the wire, the control calls, and what
// it takes to repeat them. If the file cannot be written, it says so once and stops.
#pragma once

#include <string>

#include "protocol/logs/stamp.hpp"
#include "server/system/batch_listener.hpp"
#include "server/system/timekeeper.hpp"

namespace jxtp {

class RunRecorder final : public BatchListener {
public:
    explicit RunRecorder(const Timekeeper& time) : time_(time) {}
    RunRecorder(const RunRecorder&) = delete;
    RunRecorder& operator=(const RunRecorder&) = delete;
    ~RunRecorder() override;

    // Appends to the file, unless that is something other than a recording.
    void open(const std::string& path);

    [[nodiscard]] bool is_on() const { return file_ >= 0; }

    // `delay` is what a rule holds it back for.
    void add_message(std::int64_t connection, Arrow arrow, std::string_view text,
                     std::chrono::milliseconds delay = {});

    // `members` are JSON, without the braces.
    void add_note(std::string_view kind, std::int64_t connection, std::string_view members = "");

    // Returns its number in this run.
    std::int64_t add_call(std::string_view call, std::string_view body);

    // It must hear of the commit first, so that the file has all that a client has been told.
    void on_commit() override;
    void on_storage_failure(const Refusal& /*failure*/) override { unwritten_.resize(committed_); }
    [[nodiscard]] std::optional<Timestamp> next_wake() const override;

private:
    void give_up(std::string_view cause);

    const Timekeeper& time_;
    std::string path_;
    int file_ = -1;
    std::string unwritten_;
    std::size_t committed_ = 0;  // of those bytes, for which a pipe has had no room
    std::int64_t calls_ = 0;
};

}  // namespace jxtp
