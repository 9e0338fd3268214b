#include "server/app/fix_dictionaries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "server/system/text_file.hpp"

namespace jxtp {
namespace {

namespace fs = std::filesystem;
using Text = std::string_view;

// QuickFIX/J finds these within its own library.
bool is_stock_name(Text name) {
    constexpr std::array<Text, 10> versions{"FIX40", "FIX41",    "FIX42",    "FIX43",  "FIX44",
                                            "FIX50", "FIX50SP1", "FIX50SP2", "FIXT11", "FIXLatest"};
    const Text suffix = name.substr(std::min(name.find('.'), name.size()));
    return (suffix == ".xml" || suffix == ".modified.xml") &&
           std::ranges::count(versions, name.substr(0, name.find('.'))) > 0;
}

// A key may name the version that it is for, as AppDataDictionary.FIX.5.0SP2 does.
const Node* application_file(IniSection& section, std::optional<fix::Version> wanted) {
    const std::string key = "AppDataDictionary";
    const Node* plain = section.find(key);
    std::vector<const Node*> qualified;
    for (std::size_t index = 0; index < fix::version_names.size(); ++index) {
        if (!wanted || index_of(*wanted) == index) {
            const Node* named =
                section.find(fmt::format("{}.{}", key, fix::version_names.at(index)));
            qualified.push_back(named != nullptr ? named
                                                 : section.find(fmt::format(
                                                       "{}.{}", key, fix::version_ids.at(index))));
        }
    }
    std::erase(qualified, nullptr);
    if (qualified.empty() || (!wanted && plain != nullptr)) {
        return plain;
    }
    if (qualified.size() > 1) {
        section.refuse(
            "this session has dictionaries for several versions, so it needs DefaultApplVerID");
    }
    return qualified.front();
}

}  // namespace

// QuickFIX itself looks from the working folder, so that is the second place to look.
std::optional<std::string> FixDictionaries::locate(const Node& file) {
    std::string from_windows = file.text;
    std::ranges::replace(from_windows, '\\', '/');
    for (const fs::path& path : {folder_ / file.text, fs::path(file.text), folder_ / from_windows,
                                 fs::path(from_windows)}) {
        if (std::error_code ignored; fs::exists(path, ignored)) {
            return path.string();
        }
    }
    if (is_stock_name(file.text)) {
        stock_names_.insert(file.text);
        return std::nullopt;
    }
    return (folder_ / file.text).string();
}

std::shared_ptr<const fix::Dictionary> FixDictionaries::read(IniSection& section,
                                                             const fix::SessionOptions& options) {
    const bool is_fixt = options.begin_string == fix::fixt;
    std::vector<const Node*> files{section.find("TransportDataDictionary"),
                                   section.find("AppDataDictionary"),
                                   section.find("DataDictionary")};
    files = is_fixt ? std::vector{files[0], application_file(section, options.application)}
                    : std::vector{files[2]};
    std::erase(files, nullptr);
    if (!section.flag("UseDataDictionary", true) || files.empty()) {
        return nullptr;
    }
    std::vector<std::optional<std::string>> paths;
    std::ranges::transform(files, std::back_inserter(paths),
                           [&](const Node* file) { return locate(*file); });
    if (!paths.back()) {
        return nullptr;
    }
    std::shared_ptr<fix::Dictionary>& dictionary = read_[paths];
    const bool is_new = !dictionary;
    dictionary = is_new ? std::make_shared<fix::Dictionary>() : dictionary;
    for (std::size_t index = 0; is_new && index < files.size(); ++index) {
        const Node& file = *files[index];
        const std::optional<std::string>& path = paths[index];
        if (!path) {
            fix::add_built_in_session_layer(*dictionary);
        } else if (const std::optional<Refusal> problem =
                       fix::add_xml(*dictionary, file.accept(read_text_file(*path)))) {
            file.refuse(fmt::format("{} {}", printable(*path), problem->reason));
        }
    }
    if (dictionary->header.is_empty() || dictionary->message("A") == nullptr) {
        files.front()->refuse(
            "the dictionaries lack the header or Logon; FIXT.1.1 needs a TransportDataDictionary");
    }
    return dictionary;
}

}  // namespace jxtp
