// Undoes a file's compression, and takes it out of an archive.
#pragma once

#include "server/system/file_source.hpp"

namespace jxtp {

struct Unpacked {
    std::unique_ptr<ByteSource> source;
    std::string packing;  // "gzip", or an archive's kind and the name in it
};

// One layer, told by its first bytes; nothing if they are plain. `packed` is `file` or has been
// unpacked from it, and both must outlive the result. Throws FileError.
[[nodiscard]] std::optional<Unpacked> unpack(ByteSource& packed, FileSource& file);

}  // namespace jxtp
