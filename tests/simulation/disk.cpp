#include "simulation/disk.hpp"

#include <utility>

namespace jxtp::simulation {
namespace {

constexpr std::size_t sector_bytes = 512;
constexpr std::size_t memory_page_bytes = 4096;

void overwrite(std::string& image, std::size_t offset, std::string_view bytes) {
    image.resize(std::max(image.size(), offset + bytes.size()));
    bytes.copy(&image[offset], bytes.size());
}

void apply(const DiskFile::Change& change, std::string& image) {
    change.bytes ? overwrite(image, change.offset, *change.bytes) : image.resize(change.offset);
}

void apply_torn(std::size_t offset, std::string_view bytes, std::string& image, Dice& dice) {
    const std::int64_t odds_of_loss = dice.pick({2, 8, 64});
    while (!bytes.empty()) {
        const std::string_view sector = bytes.substr(0, sector_bytes - (offset % sector_bytes));
        if (!dice.one_in(odds_of_loss)) {
            overwrite(image, offset, sector);
        }
        offset += sector.size();
        bytes.remove_prefix(sector.size());
    }
}

}  // namespace

void Disk::count() {
    if (!is_frozen() && has_plan()) {
        --countdown_;
        state_ = has_plan() ? state_ : planned_;
    }
}

bool Disk::is_alive_after_counting() {
    count();
    return !is_frozen();
}

void Disk::cut_power() {
    for (auto& [path, file] : std::exchange(removed_, {})) {
        if (dice_.one_in(2)) {
            files_[path] = std::move(file);
        }
    }
    for (const auto& [path, file] : files_) {
        lose_unsynced(*file);
    }
}

void Disk::lose_unsynced(DiskFile& file) {
    const std::size_t in_order = dice_.one_in(3) ? 0 : dice_.up_to(file.unsynced.size());
    const std::int64_t odds_of_rest = dice_.pick({0, 1, 2, 8});
    for (std::size_t index = 0; index < file.unsynced.size(); ++index) {
        const DiskFile::Change& change = file.unsynced[index];
        if (index > in_order && !dice_.one_in(odds_of_rest)) {
            continue;
        }
        if (index >= in_order && change.bytes && dice_.one_in(2)) {
            apply_torn(change.offset, *change.bytes, file.durable, dice_);
        } else if (index != in_order || dice_.one_in(2)) {
            apply(change, file.durable);
        }
    }
    file.unsynced.clear();
    file.bytes = file.durable;
}

std::shared_ptr<DiskFile> Disk::open(const std::string& path, bool may_create) {
    if (!has(path) && may_create && is_alive_after_counting()) {
        files_.emplace(path, std::make_shared<DiskFile>());
    }
    return has(path) ? files_.at(path) : nullptr;
}

bool Disk::write(DiskFile& file, std::size_t offset, std::string_view bytes) {
    const bool was_working = state_ == State::working;
    count();
    if (state_ != State::working) {
        const std::size_t pages = was_working ? dice_.up_to(bytes.size() / memory_page_bytes) : 0;
        bytes = bytes.substr(0, pages * memory_page_bytes);
    }
    if (!bytes.empty()) {
        record_.add(bytes);
        overwrite(file.bytes, offset, bytes);
        file.unsynced.push_back({offset, std::string(bytes)});
    }
    return state_ == State::working;
}

bool Disk::truncate(DiskFile& file, std::size_t size) {
    if (!is_alive_after_counting()) {
        return false;
    }
    file.bytes.resize(size);
    file.unsynced.push_back({size, std::nullopt});
    return true;
}

bool Disk::sync(DiskFile& file) {
    if (!is_alive_after_counting()) {
        return false;
    }
    for (const DiskFile::Change& change : std::exchange(file.unsynced, {})) {
        apply(change, file.durable);
    }
    return true;
}

bool Disk::remove(const std::string& path) {
    if (!is_alive_after_counting()) {
        return false;
    }
    if (auto entry = files_.extract(path)) {
        removed_.insert(std::move(entry));
    }
    return true;
}

bool Disk::sync_folder() {
    if (!is_alive_after_counting()) {
        return false;
    }
    removed_.clear();
    return true;
}

}  // namespace jxtp::simulation
