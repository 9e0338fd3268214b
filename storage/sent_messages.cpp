#include "storage/sent_messages.hpp"

#include <fmt/core.h>

#include "matching/values/reverse_text.hpp"
#include "matching/values/text.hpp"
#include "storage/fields.hpp"

namespace jxtp {
namespace {

// A run ends with the message that reaches this.
constexpr std::size_t max_run_bytes = std::size_t{64} * 1024;

constexpr char field_end = '\x01';

constexpr auto fix_sent_columns = std::to_array<Column>({
    {"id", "INTEGER PRIMARY KEY", Changes::never,
     "fix_sessions.id times 10^10, plus the last MsgSeqNum"},
    {"messages", "BLOB NOT NULL", Changes::never,
     "a line each: 'seq epoch_ms length type<SOH>fields'"},
});

constexpr auto fix_messages_columns = std::to_array<Column>({
    {"id", "INTEGER PRIMARY KEY"},
    {"type", "TEXT NOT NULL"},
    {"time", "INTEGER NOT NULL"},
    {"fields", "TEXT NOT NULL"},
});

SentMessage message_at(std::int64_t key, std::string_view type, std::int64_t milliseconds,
                       std::string_view fields) {
    return {session_of(key), key % keys_per_session, type, fields,
            Expiration(std::chrono::milliseconds(milliseconds))};
}

void append_message(std::string& run, const SentMessage& message) {
    const auto append_number = [&](std::int64_t value) {
        run += ReverseText().letter(' ').number(value).view();
    };
    append_number(message.seq);
    append_number(message.time.time_since_epoch().count());
    append_number(std::ssize(message.type) + 1 + std::ssize(message.fields));
    run += message.type;
    run += field_end;
    run += message.fields;
    run += '\n';
}

SentMessage take_message(std::string_view& run, std::uint32_t session) {
    const auto take = [&](std::size_t size) {
        if (size >= run.size()) {
            refuse_as_damaged(run, "a FIX message");
        }
        return std::exchange(run, run.substr(size + 1)).substr(0, size);
    };
    const auto take_number = [&] {
        const std::string_view digits = take(run.find(' '));
        return or_damaged(parse_integer(digits), digits, "a number");
    };
    const std::int64_t seq = take_number();
    const Expiration time{std::chrono::milliseconds(take_number())};
    const std::string_view body = take(static_cast<std::size_t>(take_number()));
    const std::size_t type_end = body.find(field_end);
    return {session, seq, body.substr(0, type_end), body.substr(type_end + 1), time};
}

// The runs that end at or after the key.
std::string runs_from(std::int64_t key) {
    return fmt::format("FROM fix_sent WHERE id >= {} AND id < {}", key,
                       key_of(session_of(key) + 1, 0));
}

}  // namespace

const TableLayout fix_sent_layout{
    "fix_sent", fix_sent_columns, "what a ResendRequest brings again", {2}};
const TableLayout fix_messages_layout{"fix_messages", fix_messages_columns, "", {1, 1}};

void pack(RowPacker& rows, const SentMessage& message) {
    rows.mark(entry_mark::sent_message).integer(key_of(message.session, message.seq));
    rows.text(message.type).integer(message.time.time_since_epoch().count()).text(message.fields);
}

SentMessage unpack_sent(RowUnpacker& unpacker) {
    const std::int64_t key = unpacker.value().integer;
    const std::string_view type = unpacker.value().text;
    const std::int64_t time = unpacker.value().integer;
    return message_at(key, type, time, unpacker.value().text);
}

void read_sent(Database& database, std::uint32_t session, std::int64_t first_seq,
               std::int64_t last_seq, const SentReader& reader) {
    Statement rows(database,
                   "SELECT messages " + runs_from(key_of(session, first_seq)) + " ORDER BY id");
    while (rows.step()) {
        for (std::string_view run = rows.text(0); !run.empty();) {
            const SentMessage message = take_message(run, session);
            if (message.seq > last_seq) {
                return;
            }
            if (message.seq >= first_seq) {
                reader(message);
            }
        }
    }
}

void SentWriter::add(const SentMessage& message) {
    Run& run = runs_[message.session];
    append_message(run.messages, message);
    run.last_key = key_of(message.session, message.seq);
    if (run.messages.size() >= max_run_bytes) {
        write(run);
    }
}

void SentWriter::write() {
    for (auto& [session, run] : runs_) {
        write(run);
    }
    runs_.clear();
}

void SentWriter::write(Run& run) {
    if (run.messages.empty()) {
        return;
    }
    Statement& insert =
        insert_ ? *insert_ : insert_.emplace(database_, "INSERT INTO fix_sent VALUES (?, ?)");
    insert.bind(1, run.last_key);
    insert.bind_blob(2, run.messages);
    insert.step();
    run.messages.clear();
}

// The first run to go may begin before the key, and that part of it is added again.
void SentWriter::forget_from(std::int64_t key) {
    const std::uint32_t session = session_of(key);
    write(runs_[session]);
    std::string first_run;
    if (Statement row(database_, "SELECT messages " + runs_from(key) + " ORDER BY id LIMIT 1");
        row.step()) {
        first_run = row.text(0);
    }
    database_.execute("DELETE " + runs_from(key));
    for (std::string_view run = first_run; !run.empty();) {
        if (const SentMessage message = take_message(run, session);
            key_of(session, message.seq) < key) {
            add(message);
        }
    }
}

void migrate_sent(Database& database) {
    SentWriter writer(database);
    std::uint32_t session = 0;
    for (Statement rows(database, select_from(Table::fix_messages, 1) + "ORDER BY id");
         rows.step();) {
        const SentMessage message =
            message_at(rows.integer(0), rows.text(1), rows.integer(2), rows.text(3));
        if (std::exchange(session, message.session) != message.session) {
            writer.write();
        }
        writer.add(message);
    }
    writer.write();
}

}  // namespace jxtp
