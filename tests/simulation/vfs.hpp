// Shows a Disk to SQLite, with the locks and the shared memory that its WAL mode needs.
#pragma once

#include "simulation/disk.hpp"

namespace jxtp::simulation {

// Returns the VFS's name. It serves this disk until the next call, and SQLite's random numbers
// start over.
const char* mount(Disk& disk);

}  // namespace jxtp::simulation
