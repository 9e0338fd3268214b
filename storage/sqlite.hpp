// SQLite's connections, statements and transactions as owning objects.
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_file;
struct sqlite3_stmt;

namespace jxtp {

// Thrown within storage. Past start-up, Store turns it into a value.
class StorageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

// Another program holds the database's write lock.
class StorageBusy : public StorageError {
public:
    using StorageError::StorageError;
};

// The file could be read, but does not hold what it should.
class StorageDamaged : public StorageError {
public:
    using StorageError::StorageError;
};

enum class IfAbsent : std::uint8_t { refuse, create };

// In these and below, an empty `vfs` is SQLite's default. An empty file may count as absent.
[[nodiscard]] bool file_exists(const std::string& path, const std::string& vfs);

// Once it returns, no power cut brings the file back.
void remove_file(const std::string& path, const std::string& vfs);

// For one thread at a time.
class Database {
public:
    // A file, or ":memory:".
    explicit Database(const std::string& path, const std::string& vfs = {},
                      IfAbsent if_absent = IfAbsent::refuse);

    // Over gathering_vfs(), this must follow each commit that is to survive a crash.
    void flush_log();

    // Makes all commits so far survive a power cut, whatever `PRAGMA synchronous` says.
    void sync_log();

    void execute(const std::string& sql);

    // The first column of the first row.
    std::int64_t integer(const std::string& sql);

    // Whether closing leaves SQLite's log as it is, instead of writing it into the file.
    void keep_log_at_close(bool keeps);

    // Page by page, as of one moment.
    void copy_into(Database& target);

private:
    friend class Statement;
    friend class Transaction;

    sqlite3_file* log();

    struct Close {
        void operator()(sqlite3* handle) const;
    };

    std::unique_ptr<sqlite3, Close> handle_;
};

class Statement {
public:
    Statement(Database& database, const std::string& sql);

    // Parameters count from 1. Bytes are not copied, so they must outlive the statement's run.
    void bind(int index, std::int64_t value);
    void bind(int index, std::string_view text);
    void bind_blob(int index, std::string_view bytes);
    void bind_null(int index);

    // Returns whether a row is ready. Once none is, the statement can run again.
    bool step();

    // Ends a run early, and with it the snapshot that it reads.
    void reset();

    // Columns count from 0. Text holds until the next step.
    [[nodiscard]] bool is_null(int column) const;
    [[nodiscard]] std::int64_t integer(int column) const;
    [[nodiscard]] std::string_view text(int column) const;

private:
    struct Finalize {
        void operator()(sqlite3_stmt* handle) const;
    };

    void check(int status) const;

    std::unique_ptr<sqlite3_stmt, Finalize> handle_;
};

// Takes the write lock, and rolls back unless it is committed.
class Transaction {
public:
    explicit Transaction(Database& database);
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;
    ~Transaction();

    void commit() { database_.execute("COMMIT"); }

private:
    Database& database_;
};

}  // namespace jxtp
