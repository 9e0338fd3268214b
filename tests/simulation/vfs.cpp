#include "simulation/vfs.hpp"

#include <sqlite3.h>

#include <array>
#include <cstring>
#include <deque>
#include <set>
#include <span>
#include <utility>

namespace jxtp::simulation {
namespace {

struct Handle;

// What the connections to one file have in common.
struct Sharing {
    std::set<const Handle*> handles;
    std::deque<std::string> regions;
};

enum class Hold : std::uint8_t { none, shared, exclusive };

struct Handle : sqlite3_file {
    std::shared_ptr<DiskFile> file;
    bool must_sync_folder = false;
    bool has_regions = false;
    int lock = SQLITE_LOCK_NONE;
    std::array<Hold, SQLITE_SHM_NLOCK> holds{};
};

// SQLite's callbacks have no other way to them.
Disk* mounted = nullptr;
std::map<const DiskFile*, Sharing> sharings;

Handle& handle_of(sqlite3_file* file) {
    return *static_cast<Handle*>(file);
}

bool any_other(const Handle& handle, const auto& test) {
    return std::ranges::any_of(sharings.at(handle.file.get()).handles, [&](const Handle* other) {
        return other != &handle && test(*other);
    });
}

int close_file(sqlite3_file* file) {
    Handle& handle = handle_of(file);
    Sharing& sharing = sharings.at(handle.file.get());
    sharing.handles.erase(&handle);
    if (sharing.handles.empty()) {
        sharings.erase(handle.file.get());
    }
    std::destroy_at(&handle);
    return SQLITE_OK;
}

int read_file(sqlite3_file* file, void* into, int size, sqlite3_int64 offset) {
    const std::string& bytes = handle_of(file).file->bytes;
    const std::span<char> wanted(static_cast<char*>(into), static_cast<std::size_t>(size));
    const std::size_t count = bytes.copy(wanted.data(), wanted.size(),
                                         std::min(static_cast<std::size_t>(offset), bytes.size()));
    std::ranges::fill(wanted.subspan(count), '\0');
    return count == wanted.size() ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
}

int write_file(sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
    if (mounted->write(*handle_of(file).file, static_cast<std::size_t>(offset),
                       {static_cast<const char*>(bytes), static_cast<std::size_t>(size)})) {
        return SQLITE_OK;
    }
    return mounted->is_frozen() ? SQLITE_IOERR_WRITE : SQLITE_FULL;
}

int truncate_file(sqlite3_file* file, sqlite3_int64 size) {
    return mounted->truncate(*handle_of(file).file, static_cast<std::size_t>(size))
               ? SQLITE_OK
               : SQLITE_IOERR_TRUNCATE;
}

int sync_file(sqlite3_file* file, int /*flags*/) {
    Handle& handle = handle_of(file);
    const bool has_worked =
        mounted->sync(*handle.file) &&
        (!std::exchange(handle.must_sync_folder, false) || mounted->sync_folder());
    return has_worked ? SQLITE_OK : SQLITE_IOERR_FSYNC;
}

int size_of_file(sqlite3_file* file, sqlite3_int64* size) {
    *size = std::ssize(handle_of(file).file->bytes);
    return SQLITE_OK;
}

int lock_file(sqlite3_file* file, int wanted) {
    Handle& handle = handle_of(file);
    const int least_in_the_way = std::array{SQLITE_LOCK_PENDING, SQLITE_LOCK_RESERVED,
                                            SQLITE_LOCK_RESERVED, SQLITE_LOCK_SHARED}
                                     .at(static_cast<std::size_t>(wanted - SQLITE_LOCK_SHARED));
    if (wanted > handle.lock &&
        any_other(handle, [&](const Handle& other) { return other.lock >= least_in_the_way; })) {
        return SQLITE_BUSY;
    }
    handle.lock = std::max(handle.lock, wanted);
    return SQLITE_OK;
}

int unlock_file(sqlite3_file* file, int wanted) {
    handle_of(file).lock = std::min(handle_of(file).lock, wanted);
    return SQLITE_OK;
}

int check_reserved(sqlite3_file* file, int* answer) {
    const auto is_writing = [](const Handle& each) { return each.lock >= SQLITE_LOCK_RESERVED; };
    *answer = is_writing(handle_of(file)) || any_other(handle_of(file), is_writing) ? 1 : 0;
    return SQLITE_OK;
}

int map_region(sqlite3_file* file, int region, int size, int may_extend, void volatile** address) {
    Handle& handle = handle_of(file);
    std::deque<std::string>& regions = sharings.at(handle.file.get()).regions;
    handle.has_regions = true;
    while (may_extend != 0 && std::ssize(regions) <= region) {
        regions.emplace_back(static_cast<std::size_t>(size), '\0');
    }
    *address =
        region < std::ssize(regions) ? regions[static_cast<std::size_t>(region)].data() : nullptr;
    return SQLITE_OK;
}

int lock_slots(sqlite3_file* file, int first, int count, int flags) {
    Handle& handle = handle_of(file);
    const auto slots_of = [&](auto& each) {
        return std::span(each.holds)
            .subspan(static_cast<std::size_t>(first), static_cast<std::size_t>(count));
    };
    if ((flags & SQLITE_SHM_UNLOCK) != 0) {
        std::ranges::fill(slots_of(handle), Hold::none);
        return SQLITE_OK;
    }
    const Hold wanted = (flags & SQLITE_SHM_SHARED) != 0 ? Hold::shared : Hold::exclusive;
    const Hold most_to_bear = wanted == Hold::shared ? Hold::shared : Hold::none;
    if (any_other(handle, [&](const Handle& other) {
            return std::ranges::max(slots_of(other)) > most_to_bear;
        })) {
        return SQLITE_BUSY;
    }
    std::ranges::fill(slots_of(handle), wanted);
    return SQLITE_OK;
}

int unmap_regions(sqlite3_file* file, int /*deletes*/) {
    Handle& handle = handle_of(file);
    handle.has_regions = false;
    handle.holds = {};
    if (!any_other(handle, [](const Handle& other) { return other.has_regions; })) {
        sharings.at(handle.file.get()).regions.clear();
    }
    return SQLITE_OK;
}

constexpr sqlite3_io_methods file_methods{
    .iVersion = 2,
    .xClose = close_file,
    .xRead = read_file,
    .xWrite = write_file,
    .xTruncate = truncate_file,
    .xSync = sync_file,
    .xFileSize = size_of_file,
    .xLock = lock_file,
    .xUnlock = unlock_file,
    .xCheckReservedLock = check_reserved,
    .xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; },
    .xSectorSize = [](sqlite3_file*) { return 4096; },
    .xDeviceCharacteristics = [](sqlite3_file*) { return SQLITE_IOCAP_POWERSAFE_OVERWRITE; },
    .xShmMap = map_region,
    .xShmLock = lock_slots,
    .xShmBarrier = [](sqlite3_file*) {},
    .xShmUnmap = unmap_regions,
    .xFetch = nullptr,
    .xUnfetch = nullptr,
};

int open_file(sqlite3_vfs* /*vfs*/, const char* path, sqlite3_file* file, int flags, int* granted) {
    const bool may_create = (flags & SQLITE_OPEN_CREATE) != 0;
    std::shared_ptr<DiskFile> opened =
        path != nullptr ? mounted->open(path, may_create) : std::make_shared<DiskFile>();
    file->pMethods = nullptr;
    if (!opened) {
        return SQLITE_CANTOPEN;
    }
    Handle& handle = *std::construct_at(static_cast<Handle*>(file));
    handle.pMethods = &file_methods;
    handle.file = std::move(opened);
    // As SQLite's own VFS does, at the first sync of a log.
    handle.must_sync_folder =
        may_create && (flags & (SQLITE_OPEN_MAIN_JOURNAL | SQLITE_OPEN_WAL)) != 0;
    sharings[handle.file.get()].handles.insert(&handle);
    if (granted != nullptr) {
        *granted = flags;
    }
    return SQLITE_OK;
}

int delete_file(sqlite3_vfs* /*vfs*/, const char* path, int syncs_folder) {
    if (!mounted->has(path)) {
        return SQLITE_IOERR_DELETE_NOENT;
    }
    const bool has_worked = mounted->remove(path) && (syncs_folder == 0 || mounted->sync_folder());
    return has_worked ? SQLITE_OK : SQLITE_IOERR_DELETE;
}

// To SQLite's own VFS, too, an empty file does not exist.
int find_file(sqlite3_vfs* /*vfs*/, const char* path, int flags, int* answer) {
    const std::shared_ptr<DiskFile> file = mounted->open(path, false);
    *answer = file && (flags != SQLITE_ACCESS_EXISTS || !file->bytes.empty()) ? 1 : 0;
    return SQLITE_OK;
}

sqlite3_vfs simulated_vfs() {
    sqlite3_vfs vfs{};
    vfs.iVersion = 1;
    vfs.szOsFile = sizeof(Handle);
    vfs.mxPathname = 512;
    vfs.zName = "simulated";
    vfs.xOpen = open_file;
    vfs.xDelete = delete_file;
    vfs.xAccess = find_file;
    vfs.xFullPathname = [](sqlite3_vfs*, const char* path, int size, char* full) {
        sqlite3_snprintf(size, full, "%s", path);
        return SQLITE_OK;
    };
    vfs.xRandomness = [](sqlite3_vfs*, int size, char* bytes) {
        std::memset(bytes, 0, static_cast<std::size_t>(size));
        return size;
    };
    vfs.xSleep = [](sqlite3_vfs*, int microseconds) { return microseconds; };
    vfs.xCurrentTime = [](sqlite3_vfs*, double* /*days*/) { return SQLITE_ERROR; };
    vfs.xGetLastError = [](sqlite3_vfs*, int, char*) { return 0; };
    return vfs;
}

}  // namespace

const char* mount(Disk& disk) {
    static sqlite3_vfs vfs = simulated_vfs();
    mounted = &disk;
    // SQLite seeds itself from the default VFS.
    sqlite3_vfs_register(&vfs, 1);
    sqlite3_randomness(0, nullptr);
    return vfs.zName;
}

}  // namespace jxtp::simulation
