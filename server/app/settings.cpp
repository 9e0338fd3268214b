#include "server/app/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "demo_settings.hpp"
#include "server/app/exposure.hpp"
#include "server/app/fix_config.hpp"
#include "server/app/options.hpp"
#include "server/app/read_dialects.hpp"
#include "server/core/read_listings.hpp"
#include "server/core/read_money.hpp"
#include "server/session/rules/read_rule.hpp"
#include "server/system/text_file.hpp"

namespace jxtp {
namespace {

// A value from a flag or a variable.
struct Override {
    std::string source;
    std::string text;
};

std::optional<Override> find_override(const SettingsSources& sources, std::string_view setting) {
    if (const auto flag = sources.flags.find(setting); flag != sources.flags.end()) {
        return Override{flag_name(setting), flag->second};
    }
    // An empty variable is how shells and CI systems say "not set".
    const auto variable = sources.environment.find(variable_name(setting));
    if (variable != sources.environment.end() && !trimmed(variable->second).empty()) {
        return Override{variable->first, std::string(trimmed(variable->second))};
    }
    return std::nullopt;
}

// The key names the server's dialect, unless it holds the file's own.
bool has_dialect_tables(const Node& node) {
    return node.key == "dialect" &&
           (node.kind == Node::Kind::array || node.kind == Node::Kind::table);
}

void read_options(const Node& file, const std::filesystem::path& folder, Settings& settings) {
    for (const Option& option : server_options()) {
        const Node* node = file.find(option.name);
        if (node == nullptr || has_dialect_tables(*node)) {
            continue;
        }
        std::string text = node->text;
        if (option.kind == OptionKind::path && !node->string(option.wanted).empty() &&
            text != in_memory) {
            text = folder / text;
        }
        for (const Node& item : node->children) {
            text += (option.kind == OptionKind::list ? item.string(option.wanted) : "") + ",";
        }
        if (!option.set(settings, text) ||
            (option.kind != OptionKind::list && !node->children.empty())) {
            node->refuse_value(option.wanted);
        }
    }
}

// In TOML a key belongs to the table above it, which is easy to forget when adding one at the end.
void refuse_misplaced_options(const Node& table, std::string_view own_key = "") {
    for (const Option& option : server_options()) {
        if (const Node* node = table.find(option.name); node != nullptr && option.name != own_key) {
            node->refuse(fmt::format(
                "unknown key {}; it belongs at the top of the file, above the first [[table]]",
                in_quotes(node->path)));
        }
    }
}

void refuse_repeat(const Node& name, std::set<std::string>& seen, const std::string& kind = "") {
    if (!seen.insert(kind + ' ' + name.text).second) {
        name.refuse(fmt::format("{} {} is listed twice", name.path, in_quotes(name.text)));
    }
}

Settings read_file(const Node& file, const std::filesystem::path& folder) {
    std::vector<std::string_view> keys{"instrument", "account", "rule", "event"};
    for (const Option& option : server_options()) {
        keys.push_back(option.name);
    }
    file.allow_only(keys);

    Settings settings;
    read_options(file, folder, settings);
    if (const Node* dialect = file.find("dialect");
        dialect != nullptr && !has_dialect_tables(*dialect)) {
        settings.dialect = read_dialect_name(*dialect, settings.dialect_names);
    } else {
        for (const Node& table : file.tables("dialect")) {
            refuse_misplaced_options(table);
            read_dialect(table, folder, settings);
        }
    }
    std::set<std::string> symbols;
    std::set<std::string> ids;
    for (const Node& table : file.tables("instrument")) {
        refuse_misplaced_options(table);
        settings.instruments.push_back(read_instrument(table, folder));
        refuse_repeat(*table.find("symbol"), symbols);
        if (const Node* own = table.find("ids")) {
            for (const Node& id : own->children) {
                refuse_repeat(id, ids, id.key);
            }
        }
    }
    std::map<std::string_view, const Instrument*> by_symbol;
    for (const InstrumentSettings& each : settings.instruments) {
        by_symbol.emplace(each.instrument.symbol, &each.instrument);
    }
    const InstrumentLookup lookup = [&](std::string_view symbol) {
        const auto found = by_symbol.find(symbol);
        return found == by_symbol.end() ? nullptr : found->second;
    };
    const PairTest is_pair = [&](std::string_view one, std::string_view other) {
        return std::ranges::any_of(settings.instruments, [&](const InstrumentSettings& each) {
            const std::string_view currency = each.instrument.currency;
            const std::string_view priced = each.instrument.priced_currency();
            return (currency == one && priced == other) || (currency == other && priced == one);
        });
    };
    std::set<std::string> names;
    for (const Node& table : file.tables("account")) {
        refuse_misplaced_options(table, "dialect");
        settings.accounts.push_back(read_account(table, lookup, settings.dialect_names));
        check_convertible(table, settings.accounts.back().account, is_pair);
        refuse_repeat(*table.find("name"), names);
    }
    for (const Node& table : file.tables("rule")) {
        refuse_misplaced_options(table);
        settings.rules.push_back(read_rule(table, lookup));
    }
    for (const Node& table : file.tables("event")) {
        refuse_misplaced_options(table);
        settings.events.push_back(read_event(table));
    }
    return settings;
}

// QuickFIX settings add accounts too, and their templates any.
void check_copies(const Node& file, const Settings& settings) {
    std::set<std::string_view> names{every_account};
    for (const AccountSettings& each : settings.accounts) {
        names.insert(each.account.name);
    }
    const bool takes_any =
        std::ranges::any_of(settings.fix_sessions, &FixSessionSettings::is_template);
    for (const Node& table : file.tables("account")) {
        const Node* copies = takes_any ? nullptr : table.find("copies");
        for (const Node& name :
             copies != nullptr ? copies->one_or_more() : std::span<const Node>()) {
            if (!names.contains(name.text)) {
                name.refuse_value(
                    R"(the name of an account in the settings, or "*" for all, later ones too)");
            }
        }
    }
}

void load_tls(TlsSettings& tls) {
    if (tls.certificate.empty() && tls.key.empty() && (!tls.ports || tls.ports->empty())) {
        return;
    }
    if (tls.certificate.empty() || tls.key.empty()) {
        throw SettingsError(fmt::format("{} is missing; TLS needs both tls_cert and tls_key",
                                        tls.certificate.empty() ? "tls_cert" : "tls_key"));
    }
    try {
        tls.context = TlsContext::for_server(tls.certificate, tls.key);
    } catch (const std::runtime_error& error) {
        throw SettingsError(fmt::format("TLS cannot start: {}", error.what()));
    }
}

void derive_link_limits(Settings& settings) {
    LinkLimits& links = settings.links;
    // A client that sends faster than it reads must be slowed down well before it is closed.
    links.pause_bytes = std::min(
        {links.pause_bytes, links.max_backlog_bytes / 8, links.max_total_backlog_bytes / 8});
    // Above each protocol's own limit, which gives the better error.
    links.max_frame_bytes = 2 * std::max(settings.max_fix_bytes, settings.session.max_bytes);
}

std::string definition_of(const SettingsSources& sources, const Node* file) {
    Node all;
    for (const Option& option : server_options()) {
        if (const std::optional<Override> given = find_override(sources, option.name)) {
            all.children.push_back(
                {.kind = Node::Kind::string, .key = std::string(option.name), .text = given->text});
        }
    }
    anchor_paths(all, "");
    if (const std::optional<Override> config = find_override(sources, "config");
        config && file != nullptr) {
        Node& own = all.children.emplace_back(copy_of(*file));
        own.key = "config";
        anchor_paths(own, std::filesystem::path(config->text).parent_path());
    }
    mask_secrets(all);
    return to_json(all);
}

}  // namespace

Node read_settings_file(const std::string& path) {
    const std::string text = read_users_file(path);
    if (!trimmed(text).starts_with('{')) {
        return parse_toml(text, path);
    }
    try {
        Node file = parse_json(text);
        for_each_node(file, [&](Node& each) { each.place = printable(path); });
        return file;
    } catch (const SettingsError& error) {
        throw SettingsError(fmt::format("{}: {}", printable(path), error.what()));
    }
}

std::optional<TlsContext> TlsSettings::on(Port port) const {
    return !ports || std::ranges::count(*ports, port) > 0 ? context : std::nullopt;
}

Settings load_settings(const SettingsSources& sources) {
    const std::optional<Override> config = find_override(sources, "config");
    const Node file = config ? read_settings_file(config->text) : parse_toml(demo_settings, "demo");
    Settings settings =
        read_file(file, config ? std::filesystem::path(config->text).parent_path() : "");
    for (const Option& option : server_options()) {
        const std::optional<Override> given = find_override(sources, option.name);
        if (given && !option.set(settings, given->text)) {
            throw SettingsError(fmt::format(
                "{}{} is not valid; it must be {}", given->source,
                is_secret_key(option.name) ? "" : " " + in_quotes(given->text), option.wanted));
        }
    }
    if (!settings.record.empty()) {
        settings.definition = definition_of(sources, config ? &file : nullptr);
    }
    if (settings.clock.is_manual() && settings.clock.speed != 1) {
        throw SettingsError(
            fmt::format("speed is for the real clock, and clock is {}; leave one of them out",
                        clock_names.at(index_of(settings.clock.mode))));
    }
    if (!settings.fix_config.empty()) {
        read_fix_config(settings.fix_config, settings);
    }
    check_copies(file, settings);
    review_dialects(settings);
    if (settings.rules.size() > settings.max_rules) {
        throw SettingsError(fmt::format("there are {} rules, and max_rules is {}",
                                        settings.rules.size(), settings.max_rules));
    }
    derive_link_limits(settings);
    load_tls(settings.tls);
    check_exposure(settings);
    return settings;
}

}  // namespace jxtp
