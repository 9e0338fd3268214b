#include "server/system/unpack.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <clocale>
#include <exception>
#include <utility>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

using namespace std::string_view_literals;
using Text = std::string_view;

constexpr std::size_t signature_bytes = 4;

// libarchive does not check gzip's CRC, so it would pass damaged prices on as good ones.
class GzipSource final : public ByteSource {
public:
    GzipSource(ByteSource& packed, std::string path) : packed_(packed), path_(std::move(path)) {
        constexpr int gzip_header = 16;
        inflateInit2(&state_, MAX_WBITS + gzip_header);
    }
    ~GzipSource() override { inflateEnd(&state_); }

private:
    bool produce(std::string& bytes) override {
        const std::size_t before = bytes.size();
        while (bytes.size() == before) {
            const bool has_input = !input_.empty() || packed_.read(input_);
            if (!has_input && is_between_members_) {
                return false;
            }
            bytes.resize(before + piece_bytes);
            state_.next_in = std::bit_cast<Bytef*>(input_.data());
            state_.avail_in = static_cast<uInt>(input_.size());
            state_.next_out = std::bit_cast<Bytef*>(bytes.data() + before);
            state_.avail_out = piece_bytes;
            const int result = inflate(&state_, Z_NO_FLUSH);
            bytes.resize(bytes.size() - state_.avail_out);
            input_.erase(0, input_.size() - state_.avail_in);
            is_between_members_ = result == Z_STREAM_END;
            if (is_between_members_) {
                inflateReset(&state_);
            } else if (result != Z_OK) {
                throw FileError(path_, has_input ? "its gzip data is damaged"
                                                 : "its gzip data is cut short; fetch it again");
            }
        }
        return true;
    }

    ByteSource& packed_;
    std::string path_;
    z_stream state_{};
    std::string input_;
    bool is_between_members_ = false;
};

struct Packing {
    Text name;
    Text mark;
    int (*enable)(archive*);
    bool has_members = false;
    std::size_t mark_offset = 0;
};

constexpr std::array<Packing, 9> packings{{
    {"zstd", "\x28\xB5\x2F\xFD", archive_read_support_filter_zstd},
    {"zstd", "\x50\x2A\x4D\x18", archive_read_support_filter_zstd},  // as pzstd begins
    {"xz", "\xFD\x37zX", archive_read_support_filter_xz},
    {"bzip2", "BZh", archive_read_support_filter_bzip2},
    {"lz4", "\x04\x22\x4D\x18", archive_read_support_filter_lz4},
    {"zip", "PK\3\4", archive_read_support_format_zip, true},
    {"7z", "7z\xBC\xAF", archive_read_support_format_7zip, true},
    {"tar", "ustar\0"sv, archive_read_support_format_tar, true, 257},
    {"tar", "ustar  \0"sv, archive_read_support_format_tar, true, 257},
}};

// Vendors put reports and notes beside their data, and macOS adds hidden files.
enum class Worth : std::uint8_t { none, note, text, data };

Worth worth_of(Text path) {
    const std::string name = lower_case(path.substr(path.rfind('/') + 1));
    const auto ends_with = [&](std::initializer_list<Text> endings) {
        return std::ranges::any_of(endings, [&](Text each) { return name.ends_with(each); });
    };
    if (name.starts_with('.')) {
        return Worth::none;
    }
    if (name.find("readme") != Text::npos || name.starts_with("licen") ||
        ends_with({".md", ".pdf", ".htm", ".html", ".checksum", ".md5", ".sha256"})) {
        return Worth::note;
    }
    return ends_with({".txt", ".json"}) ? Worth::text : Worth::data;
}

class ArchiveSource final : public ByteSource {
public:
    ArchiveSource(ByteSource& packed, FileSource& file, const Packing& packing)
        : packed_(packed), file_(file), packing_(packing) {
        // Where the members cannot be listed first, the first that may be data is taken.
        Worth wanted = packing.has_members ? Worth::text : Worth::none;
        if (can_seek()) {
            wanted = best_worth();
            file_.seek(0, SEEK_SET);
        }
        open();
        std::optional<std::string> name = next_member();
        while (name && worth_of(*name) < wanted) {
            name = next_member();
        }
        if (!name && packing.has_members) {
            throw FileError(file_.path(),
                            fmt::format("its {} archive holds no file of data", packing.name));
        }
        has_ended_ = !name;
        member_ = name.value_or("");
    }

    [[nodiscard]] const std::string& member() const { return member_; }

private:
    [[nodiscard]] bool can_seek() const {
        return packing_.has_members && &packed_ == &file_ && file_.has_size();
    }

    // An exception must not pass through the library.
    static la_ssize_t supply(archive* /*reader*/, void* source, const void** bytes) {
        auto& self = *static_cast<ArchiveSource*>(source);
        self.input_.clear();
        try {
            self.packed_.read(self.input_);
        } catch (...) {
            self.failure_ = std::current_exception();
            return ARCHIVE_FATAL;
        }
        *bytes = self.input_.data();
        return std::ssize(self.input_);
    }

    static la_int64_t seek(archive* /*reader*/, void* source, la_int64_t offset, int whence) {
        const std::int64_t place = static_cast<ArchiveSource*>(source)->file_.seek(offset, whence);
        return place < 0 ? ARCHIVE_FATAL : place;
    }

    void check(bool is_sound) const {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (!is_sound) {
            const char* cause = archive_error_string(reader_.get());
            throw FileError(
                file_.path(),
                fmt::format("its {} data is damaged or cut short{}; fetch it again", packing_.name,
                            cause != nullptr ? " (" + excerpt(trimmed(cause)) + ")" : ""));
        }
    }

    void open() {
        reader_.reset(archive_read_new());
        // With a warning, the library would run another program.
        if (!reader_ || packing_.enable(reader_.get()) != ARCHIVE_OK) {
            throw FileError(file_.path(), fmt::format("this system's libarchive cannot read {}; "
                                                      "unpack it first",
                                                      packing_.name));
        }
        if (!packing_.has_members) {
            archive_read_support_format_raw(reader_.get());
            archive_read_support_format_empty(reader_.get());
        } else if (can_seek()) {
            archive_read_set_seek_callback(reader_.get(), seek);
        }
        check(archive_read_open(reader_.get(), this, nullptr, supply, nullptr) == ARCHIVE_OK);
        check(packing_.has_members || archive_filter_count(reader_.get()) > 1);
    }

    // The library gives a name only if the thread's locale can spell it.
    std::optional<std::string> next_member() {
        static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
        archive_entry* entry = nullptr;
        for (;;) {
            const locale_t usual = uselocale(utf8);
            const int result = archive_read_next_header(reader_.get(), &entry);
            const bool is_read = result == ARCHIVE_OK || result == ARCHIVE_WARN;
            const char* path = is_read ? archive_entry_pathname(entry) : nullptr;
            uselocale(usual);
            check(is_read || result == ARCHIVE_EOF);
            if (!is_read) {
                return std::nullopt;
            }
            std::string name = valid_utf8(path != nullptr ? path : "");
            if (name == "[Content_Types].xml" || name == "mimetype" || name.starts_with("xl/")) {
                throw FileError(file_.path(), "it is a spreadsheet; save it as CSV");
            }
            if (archive_entry_is_encrypted(entry) != 0) {
                throw FileError(file_.path(), "it has a password; unpack it first");
            }
            if (archive_entry_filetype(entry) == AE_IFREG) {
                return name;
            }
        }
    }

    Worth best_worth() {
        open();
        Worth best = Worth::note;
        std::vector<std::string> names;
        while (const std::optional<std::string> name = next_member()) {
            if (worth_of(*name) > best) {
                best = worth_of(*name);
                names.clear();
            }
            if (worth_of(*name) == best && names.size() < 2) {
                names.push_back(*name);
            }
        }
        if (names.size() > 1) {
            refuse_choice(names[0], names[1]);
        }
        return best;
    }

    [[noreturn]] void refuse_choice(Text one, Text other) const {
        throw FileError(file_.path(),
                        fmt::format("its {} archive holds several files, such as {} and {}; unpack "
                                    "the one that you want",
                                    packing_.name, in_quotes(one), in_quotes(other)));
    }

    bool produce(std::string& bytes) override {
        if (has_ended_) {
            return false;
        }
        const std::size_t before = bytes.size();
        bytes.resize(before + piece_bytes);
        const la_ssize_t count =
            archive_read_data(reader_.get(), bytes.data() + before, piece_bytes);
        check(count >= 0);
        bytes.resize(before + static_cast<std::size_t>(count));
        has_ended_ = count == 0;
        if (has_ended_ && packing_.has_members && !can_seek()) {
            finish();
        }
        return !has_ended_;
    }

    void finish() {
        while (const std::optional<std::string> name = next_member()) {
            if (worth_of(*name) >= worth_of(member_)) {
                refuse_choice(member_, *name);
            }
        }
        // An outer layer has its checksum at its very end.
        while (packed_.read(input_)) {
            input_.clear();
        }
    }

    ByteSource& packed_;
    FileSource& file_;
    const Packing& packing_;
    std::string input_;
    std::exception_ptr failure_;
    std::unique_ptr<archive, int (*)(archive*)> reader_{nullptr, archive_read_free};
    std::string member_;
    bool has_ended_ = false;
};

}  // namespace

std::optional<Unpacked> unpack(ByteSource& packed, FileSource& file) {
    const Text start = packed.peek(signature_bytes);
    if (start.starts_with("\x1F\x8B")) {
        return Unpacked{std::make_unique<GzipSource>(packed, file.path()), "gzip"};
    }
    const auto* packing = std::ranges::find_if(packings, [&](const Packing& each) {
        return start.substr(std::min(each.mark_offset, start.size())).starts_with(each.mark);
    });
    if (packing == packings.end()) {
        return std::nullopt;
    }
    auto source = std::make_unique<ArchiveSource>(packed, file, *packing);
    std::string name(packing->name);
    name += packing->has_members ? " as " + in_quotes(source->member()) : "";
    return Unpacked{std::move(source), name};
}

}  // namespace jxtp
