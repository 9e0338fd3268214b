// Asking the processor for memory that will be needed soon.
#pragma once

namespace jxtp {

// The address need not be valid. GCC takes a function that only prefetches for one without effect,
// and drops its calls, unless it holds something volatile.
inline void prefetch_line(const void* address) {
    __builtin_prefetch(address);
    asm volatile("");
}

}  // namespace jxtp
