// What rules can do. An action is one entry in actions.cpp, which makes an Effect of its keys.
// Whoever carries an effect out knows nothing of actions.
#pragma once

#include <bitset>
#include <chrono>
#include <optional>
#include <span>

#include "matching/script.hpp"
#include "protocol/subject.hpp"
#include "protocol/transport/spoiling.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// When and whether a message reaches the client. Its times are real ones.
struct Delivery {
    bool is_lost = false;
    bool is_overtaken = false;  // by the next message
    bool ends_connection = false;
    std::optional<std::chrono::milliseconds>
        silence;  // the greatest duration: while the rule lasts
    std::chrono::milliseconds min_delay{};
    std::chrono::milliseconds max_delay{};
    std::optional<std::size_t> piece_bytes;  // then the delay is between pieces
};

struct Effect {
    // For a client's message.
    bool is_ignored = false;
    bool is_asked_for_again = false;
    std::optional<Refusal> refusal;
    std::optional<Script> script;

    // For a trade. Without a price it is taken back.
    std::optional<Decimal> corrected_price;

    // For a message to a client, or for the direct reply to one from it.
    Spoiling spoiling;
    Delivery delivery;
};

using MessageTypes = std::bitset<message_type_names.size()>;

struct Action {
    enum class Kind : std::uint8_t {
        outcome,   // decides what becomes of a client's message
        revision,  // sees each trade once, however many messages tell of it
        wire_fault,
    };

    std::string_view name;
    Kind kind = Kind::wire_fault;
    std::string_view keys{};  // besides `action`, separated by spaces
    MessageTypes types;       // that it can do something with
    MessageTypes usual_types;
    bool is_for_fix_alone = false;
    bool suits_proxy = true;

    // The instrument is null unless the rule names a listed one.
    void (*read)(const Node& table, const Instrument* instrument, Effect& effect) = nullptr;
};

// How a form asks for a key. A name means the same in each action that has it.
struct ActionKey {
    enum class Kind : std::uint8_t { integer, delay, decimal, size, parts, text, choice };

    std::string_view name;
    Kind kind;
    std::string_view label;
    std::string_view hint{};     // the default, or an example
    std::string_view choices{};  // as "value:label", between commas, the default first
};

constexpr std::array<std::string_view, index_of(ActionKey::Kind::choice) + 1> key_kind_names{
    "integer", "delay", "decimal", "size", "parts", "text", "choice"};

[[nodiscard]] std::vector<ActionKey> keys_of(const Action& action);

[[nodiscard]] std::span<const Action> actions();
[[nodiscard]] std::vector<std::string_view> action_names();

}  // namespace jxtp
