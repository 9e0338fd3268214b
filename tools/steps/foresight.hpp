// What a scenario's step must know of later lines of the log, gathered in the first reading.
#pragma once

#include <map>
#include <set>

#include "protocol/logs/resequencer.hpp"

namespace jxtp {

class Foresight {
public:
    void observe(const LogEntry& entry, const Placing& placing);

    // Of a JXTP auth, whether its key was wrong. Of a FIX Logon, whether it got none in answer.
    [[nodiscard]] bool is_refused(const Placing& login) const {
        return refused_logins_.contains(login.number);
    }

    // Nothing unless the call failed.
    [[nodiscard]] std::optional<std::int64_t> refusal_of(const LogEntry& call) const;

    // Whether a client goes on to name an order or a fill by this id of the venue's.
    [[nodiscard]] bool is_quoted(const fix::Field& id) const {
        return quoted_ids_.contains({id.tag, std::string(id.value)});
    }

private:
    void observe_note(Json note, const LogEntry& entry);
    void observe_fix(const LogEntry& entry, const Placing& placing);

    std::set<std::int64_t> refused_logins_;  // by number. A Logon is here until it is answered
    std::map<std::string, std::int64_t> open_logons_;
    std::map<std::pair<std::int64_t, std::string>, std::int64_t>
        open_auths_;                                     // by connection and seq
    std::map<std::int64_t, std::int64_t> call_offsets_;  // of the latest, by number
    std::map<std::int64_t, std::int64_t> refusals_;      // by the call's offset
    std::set<std::pair<int, std::string>> quoted_ids_;
};

}  // namespace jxtp
