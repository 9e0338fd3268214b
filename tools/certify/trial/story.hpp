// All that has happened in a case so far: its messages, the facts behind them, and both in words.
#pragma once

#include <map>
#include <span>

#include "tools/certify/trial/entry.hpp"
#include "tools/certify/trial/stage.hpp"

namespace jxtp::certify {

// Something that has become of an order.
struct Fact {
    enum class Kind : std::uint8_t {
        told_order,  // the first three are instructions, in the order of RequestKind
        told_cancel,
        told_amend,
        placed,
        fill,
        bust,
        correction,
        amended,
        restated,
        ended,
    };

    Kind kind;
    std::string ref;
    Decimal change{};  // in what has filled; negative for a sale
    Decimal was{};     // the amount of the fill that is revised
    std::string execution{};
    bool is_late = false;        // its order was cancelled before
    bool is_unseen = false;      // the client was away
    bool is_look_alike = false;  // it has the terms of its order's fill before it
    bool is_joined = false;      // its report went in one write with an earlier fact's
};

// A stretch of the story, up to its end.
struct Episode {
    std::span<const Entry> entries;
    std::span<const Fact> facts;
    std::span<const std::string> sentences;
};

class Story {
public:
    // Reads the exchange's new messages. Throws Failure if the client floods it.
    void catch_up(const Stage& stage);

    // The exchange has had a turn, or is gone with its numbers for messages and connections.
    void end_turn() { facts_in_turn_ = 0; }
    void note_stop();

    void add_instruction(Fact fact, std::string_view words, std::string_view json);
    void add(Fact fact, std::string sentence);
    void tell(std::string sentence) { sentences_.push_back(std::move(sentence)); }
    void note_outage(std::string_view words);

    // The client agrees with the record.
    void mark() { marks_.push_back({entries_.size(), facts_.size(), sentences_.size()}); }

    [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
    [[nodiscard]] const std::vector<Fact>& facts() const { return facts_; }

    // Whether a message or a connection has suffered anything.
    [[nodiscard]] bool has_had_trouble() const { return has_had_trouble_; }
    [[nodiscard]] bool has_had_connection() const { return has_had_connection_; }

    // From the last agreement before the latest fact that `matters`, or else from the last of all.
    [[nodiscard]] Episode episode(const std::function<bool(const Fact&)>& matters) const;

private:
    struct Mark {
        std::size_t entries = 0;
        std::size_t facts = 0;
        std::size_t sentences = 0;
    };

    [[nodiscard]] std::int64_t ms_at(Timestamp time) const;
    void add_entry(const Message& message, const RuleBook& rules);
    void note_connection(std::string summary);

    Timestamp start_ = real_time();
    std::vector<Entry> entries_;
    std::vector<Fact> facts_;
    std::vector<std::string> sentences_;
    std::vector<Mark> marks_{Mark{}};
    std::int64_t last_message_ = 0;
    std::int64_t last_session_ = 0;
    std::int64_t client_session_ = 0;  // 0 while it is away
    int facts_in_turn_ = 0;
    bool has_had_trouble_ = false;
    bool has_had_connection_ = false;
};

}  // namespace jxtp::certify
