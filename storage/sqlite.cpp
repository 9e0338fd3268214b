#include "storage/sqlite.hpp"

#include <sqlite3.h>

#include <system_error>

#include "storage/gathering_vfs.hpp"

namespace jxtp {
namespace {

constexpr int busy_timeout_ms = 1000;

[[noreturn]] void fail(sqlite3* handle, int status) {
    if (status == SQLITE_BUSY) {
        throw StorageBusy("it is locked by another program");
    }
    if (status == SQLITE_NOTADB) {
        throw StorageDamaged("it is not an SQLite database");
    }
    if (status == SQLITE_CORRUPT) {
        throw StorageDamaged("it is damaged: some of its pages are missing or malformed");
    }
    std::string cause = sqlite3_errmsg(handle);
    if (status == SQLITE_ERROR || status == SQLITE_TOOBIG) {  // as when a table is missing
        throw StorageDamaged(cause);
    }
    const int system_error = sqlite3_system_errno(handle);
    if ((status == SQLITE_IOERR || status == SQLITE_CANTOPEN) && system_error != 0) {
        cause += " (" + std::generic_category().message(system_error) + ")";
    }
    throw StorageError(cause);
}

sqlite3_vfs& vfs_named(const std::string& name) {
    // The statistics cost a global lock for each allocation. This fails, harmlessly, in a program
    // that has used SQLite already.
    [[maybe_unused]] static const int configured = sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    sqlite3_vfs* vfs = sqlite3_vfs_find(name.empty() ? nullptr : name.c_str());
    if (vfs == nullptr) {
        throw StorageError("SQLite has no VFS called " + name);
    }
    return *vfs;
}

void require_success(int status) {
    if (status != SQLITE_OK) {
        throw StorageError(sqlite3_errstr(status));
    }
}

}  // namespace

bool file_exists(const std::string& path, const std::string& vfs) {
    sqlite3_vfs& system = vfs_named(vfs);
    int exists = 0;
    require_success(system.xAccess(&system, path.c_str(), SQLITE_ACCESS_EXISTS, &exists));
    return exists != 0;
}

void remove_file(const std::string& path, const std::string& vfs) {
    sqlite3_vfs& system = vfs_named(vfs);
    const int status = system.xDelete(&system, path.c_str(), 1);
    if (status != SQLITE_OK && file_exists(path, vfs)) {
        require_success(status);
    }
}

void Database::Close::operator()(sqlite3* handle) const {
    sqlite3_close_v2(handle);
}

Database::Database(const std::string& path, const std::string& vfs, IfAbsent if_absent) {
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX |
                      (if_absent == IfAbsent::create ? SQLITE_OPEN_CREATE : 0);
    sqlite3* handle = nullptr;
    const int status = sqlite3_open_v2(path.c_str(), &handle, flags, vfs_named(vfs).zName);
    handle_.reset(handle);
    if (status != SQLITE_OK) {
        fail(handle, status);
    }
    sqlite3_busy_timeout(handle, busy_timeout_ms);
}

sqlite3_file* Database::log() {
    sqlite3_file* file = nullptr;
    sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_JOURNAL_POINTER,
                         static_cast<void*>(&file));
    return file;
}

void Database::flush_log() {
    require_success(flush_gathered(log()));
}

// Where SQLite cannot keep a write-ahead log, no log is open, and each commit has been synced.
void Database::sync_log() {
    if (sqlite3_file* file = log(); file != nullptr && file->pMethods != nullptr) {
        require_success(file->pMethods->xSync(file, SQLITE_SYNC_NORMAL));
    }
}

void Database::execute(const std::string& sql) {
    const int status = sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr);
    if (status != SQLITE_OK) {
        fail(handle_.get(), status);
    }
}

std::int64_t Database::integer(const std::string& sql) {
    Statement query(*this, sql);
    if (!query.step()) {
        throw StorageError("it is damaged: no row answers " + sql);
    }
    return query.integer(0);
}

void Database::keep_log_at_close(bool keeps) {
    sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keeps ? 1 : 0, nullptr);
}

void Database::copy_into(Database& target) {
    sqlite3_backup* backup =
        sqlite3_backup_init(target.handle_.get(), "main", handle_.get(), "main");
    const int status =
        backup != nullptr ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(target.handle_.get());
    sqlite3_backup_finish(backup);
    if (status != SQLITE_DONE) {
        fail(target.handle_.get(), status);
    }
}

void Statement::Finalize::operator()(sqlite3_stmt* handle) const {
    sqlite3_finalize(handle);
}

Statement::Statement(Database& database, const std::string& sql) {
    sqlite3_stmt* handle = nullptr;
    const int status =
        sqlite3_prepare_v2(database.handle_.get(), sql.c_str(), -1, &handle, nullptr);
    handle_.reset(handle);
    if (status != SQLITE_OK) {
        fail(database.handle_.get(), status);
    }
}

void Statement::check(int status) const {
    if (status != SQLITE_OK) {
        fail(sqlite3_db_handle(handle_.get()), status);
    }
}

void Statement::bind(int index, std::int64_t value) {
    check(sqlite3_bind_int64(handle_.get(), index, value));
}

void Statement::bind(int index, std::string_view text) {
    // A null pointer would bind NULL instead of empty text.
    check(sqlite3_bind_text64(handle_.get(), index, text.empty() ? "" : text.data(), text.size(),
                              SQLITE_STATIC, SQLITE_UTF8));
}

void Statement::bind_blob(int index, std::string_view bytes) {
    check(sqlite3_bind_blob64(handle_.get(), index, bytes.data(), bytes.size(), SQLITE_STATIC));
}

void Statement::bind_null(int index) {
    check(sqlite3_bind_null(handle_.get(), index));
}

bool Statement::step() {
    if (sqlite3_step(handle_.get()) == SQLITE_ROW) {
        return true;
    }
    check(sqlite3_reset(handle_.get()));  // repeats the step's error, if it had one
    return false;
}

void Statement::reset() {
    sqlite3_reset(handle_.get());
}

bool Statement::is_null(int column) const {
    return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL;
}

std::int64_t Statement::integer(int column) const {
    return sqlite3_column_int64(handle_.get(), column);
}

std::string_view Statement::text(int column) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
    return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

Transaction::Transaction(Database& database) : database_(database) {
    database_.execute("BEGIN IMMEDIATE");
}

Transaction::~Transaction() {
    sqlite3* handle = database_.handle_.get();
    if (sqlite3_get_autocommit(handle) == 0) {
        sqlite3_exec(handle, "ROLLBACK", nullptr, nullptr, nullptr);
    }
}

}  // namespace jxtp
