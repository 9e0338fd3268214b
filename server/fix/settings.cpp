#include "server/fix/settings.hpp"

#include "protocol/auth/auth.hpp"

namespace jxtp {

// Without a password nobody can know its secret, so only its sessions reach it.
AccountSettings account_of(const FixSessionSettings& session, Machine& machine) {
    const std::string random = std::to_string(machine.entropy());
    return {{session.account},
            session.password.value_or(auth_key(random, challenge_from(machine.entropy())))};
}

}  // namespace jxtp
