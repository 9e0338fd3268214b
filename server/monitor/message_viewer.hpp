// Reads recorded messages of any protocol, to search them and to show them.
#pragma once

#include "matching/values/json/parser.hpp"
#include "matching/values/json/writer.hpp"
#include "protocol/fix/message.hpp"
#include "server/session/switchboard.hpp"

namespace jxtp {

// What a recorded message says of itself, as far as it can be read.
struct Gist {
    bool is_readable = false;
    std::string type;
    std::string order;
    bool order_is_number = false;
    std::string instrument;
    std::string msg_type{};        // of FIX
    std::string original_order{};  // its OrigClOrdID
};

class MessageViewer {
public:
    explicit MessageViewer(Switchboard& board) : board_(board) {}

    // A reply that names no order or instrument counts as being about its request's.
    Gist gist_of(const Message& message);

    // Writes the members of an object that the caller has begun.
    void view(JsonWriter& json, const Message& message, const Gist& gist);

    // Only those that its text tells. A message of no session is from a log, and may be garbled.
    void begin_content(JsonWriter& json, const Message& message, const Gist& gist);

    // Writes up to so many of its FIX fields. Until this returns true, the message must last and no
    // other be read.
    bool go_on(JsonWriter& json, std::size_t fields);

    // All that a reader may see of it, in lower case: its text with bars for SOH, what the record
    // knows of it, and its fields as "side=buy".
    std::string search_text(const Message& message);

private:
    struct Fields {
        std::vector<int> depths;
        std::string_view encoding;
        std::size_t next = 0;
        std::string text{};  // of those before the next, as they are shown
    };

    Gist read(const Message& message);
    Gist read_fix(const Message& message);
    void begin_fix(JsonWriter& json, const Message& message);

    Switchboard& board_;
    JsonParser parser_;
    fix::Message fix_;
    std::optional<Fields> unwritten_;
};

}  // namespace jxtp
