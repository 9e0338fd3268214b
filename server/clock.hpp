// The real time.
#pragma once

#include "matching/types.hpp"

namespace jxtp {

inline Timestamp real_time() {
    return std::chrono::system_clock::now();
}

}  // namespace jxtp
