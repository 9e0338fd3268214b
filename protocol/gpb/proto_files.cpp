#include "protocol/gpb/proto_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "matching/values/text.hpp"

namespace jxtp::gpb {
namespace {

using Text = std::string_view;

constexpr Text preamble =
    "// Made by `jxtp proto` from the FIX dictionary. docs/fix.md says how these are framed.\n"
    "syntax = \"proto2\";\n\n";

constexpr Text meta_body = R"(package meta;

import "google/protobuf/descriptor.proto";

enum TimeUnit {
  TIME_UNIT_UNSPECIFIED = 0;
  TIME_UNIT_DAYS = 1;
  TIME_UNIT_SECONDS = 2;
}

enum Epoch {
  EPOCH_UNSPECIFIED = 0;
  EPOCH_MIDNIGHT = 1;
  EPOCH_UNIX = 2;
}

extend google.protobuf.FieldOptions {
  optional TimeUnit time_unit = 50011;
  optional Epoch epoch = 50012;
  optional bool is_numeric = 50013;
}
)";

constexpr Text fix_tail = R"(
extend google.protobuf.FieldOptions {
  optional fixed32 tag = 50001;
  optional Version field_added = 50002;
  optional fixed32 group_tag = 50009;
  optional Datatype type = 50010;
}

extend google.protobuf.EnumValueOptions {
  optional string enum_value = 51004;
}

extend google.protobuf.MessageOptions {
  optional string msg_type_value = 52001;
}

extend google.protobuf.FileOptions {
  optional string category = 53001;
}

// A field that has no place of its own, or whose value does not fit there, as tag=value has it.
message OtherField {
  optional sfixed32 tag = 1;
  optional bytes value = 2;
  repeated OtherEntry entries = 3;  // if it counts a group
}

message OtherEntry {
  repeated OtherField fields = 1;
}
)";

// New ones go last, since their places are their numbers.
constexpr std::array<Text, 25> datatypes{
    "Int",      "Length",    "SeqNum",       "NumInGroup",          "TagNum",      "DayOfMonth",
    "Float",    "Qty",       "Price",        "PriceOffset",         "Amt",         "Percentage",
    "Char",     "Boolean",   "String",       "MultipleValueString", "Country",     "Currency",
    "Exchange", "MonthYear", "UTCTimestamp", "UTCTimeOnly",         "UTCDateOnly", "LocalMktDate",
    "Data"};

std::string constant_for(Text name) {
    std::string constant =
        name.starts_with("FIX") ? std::string(name) : upper_case(snake_case(name));
    std::ranges::replace(constant, '.', '_');
    return constant;
}

std::string option_enum(Text name, Names constants) {
    std::string text = fmt::format("\nenum {} {{\n  {}_UNSPECIFIED = 0;\n", name, upper_case(name));
    for (std::size_t index = 0; index < constants.size(); ++index) {
        text += fmt::format("  {} = {};\n", constant_for(constants[index]), index + 1);
    }
    return text + "}\n";
}

std::string options_of(const Slot& slot) {
    if (slot.kind == Kind::component) {
        return "";
    }
    std::string options =
        fmt::format("(fix.{}) = {}", slot.kind == Kind::group ? "group_tag" : "tag", slot.tag);
    if (const auto type = enumerator_named<std::size_t>(slot.fix_type, datatypes);
        type && slot.kind != Kind::group) {
        options += ", (fix.type) = " + constant_for(datatypes.at(*type));
    }
    options += ", (fix.field_added) = " + constant_for(version_names.at(slot.added));
    if (slot.kind == Kind::numeric) {
        options += ", (meta.is_numeric) = true";
    } else if (slot.kind >= Kind::timestamp && slot.kind <= Kind::date) {
        options += fmt::format(", (meta.time_unit) = TIME_UNIT_{}, (meta.epoch) = EPOCH_{}",
                               slot.kind == Kind::date ? "DAYS" : "SECONDS",
                               slot.kind == Kind::time_of_day ? "MIDNIGHT" : "UNIX");
    }
    return " [" + options + "]";
}

struct Package {
    std::set<std::string> imports{"fix"};
    std::string body{};

    std::string name_of(const std::string& name, const std::string& home, const std::string& own) {
        if (home != own) {
            imports.insert(snake_case(home));
        }
        return home == own ? name : home + "." + name;
    }

    void add(const Slot& slot, const std::string& own) {
        constexpr std::array<Text, 10> scalars{"string",   "bytes",   "bool",     "fixed32",
                                               "sfixed32", "fixed64", "sfixed64", "sfixed64",
                                               "sfixed64", "sfixed32"};
        std::string type;
        if (slot.enumeration != nullptr) {
            type = name_of(slot.enumeration->name, "Components", own);
        } else if (slot.type != nullptr) {
            type = name_of(slot.type->name, slot.type->package, own);
        } else {
            type = scalars.at(static_cast<std::size_t>(slot.kind));
        }
        const std::string options = options_of(slot);
        if (options.find("(meta.") != Text::npos) {
            imports.insert("meta");
        }
        const bool repeats = slot.kind == Kind::group || slot.kind == Kind::choices;
        body += fmt::format("  {} {} {} = {}{};\n", repeats ? "repeated" : "optional", type,
                            slot.name, slot.number, options);
        if (has_exponent(slot.kind)) {
            const int usual = default_exponent(slot.kind);
            body +=
                fmt::format("  optional sfixed32 {}_exponent = {}{};\n", slot.name, slot.number + 1,
                            usual == 0 ? "" : fmt::format(" [default = {}]", usual));
        }
    }

    void add(const Type& type) {
        body += type.msg_type == "*" ? "\n// For any MsgType that has no message of its own." : "";
        body += fmt::format("\nmessage {} {{\n", type.name);
        if (!type.msg_type.empty() && type.msg_type != "*") {
            body += fmt::format("  option (fix.msg_type_value) = \"{}\";\n", type.msg_type);
        }
        std::vector<Slot> slots = type.slots;
        std::ranges::sort(slots, {}, &Slot::number);
        for (const Slot& slot : slots) {
            add(slot, type.package);
        }
        if (type.has_other_fields) {
            body +=
                fmt::format("  repeated fix.OtherField other_fields = {};\n", other_fields_number);
        }
        body += "}\n";
    }

    void add(const Enumeration& enumeration) {
        body += fmt::format("\nenum {} {{\n  {}UNSPECIFIED = 0;\n", enumeration.name,
                            enumeration.prefix);
        int number = 0;
        for (const auto& [value, name] : enumeration.values) {
            body += fmt::format("  {}{} = {} [(fix.enum_value) = \"{}\"];\n", enumeration.prefix,
                                name, ++number, value);
        }
        body += "}\n";
    }
};

}  // namespace

std::map<std::string, std::string> proto_files(const Schema& schema) {
    std::map<std::string, Package> packages;
    for (const Type& type : schema.types) {
        packages[type.package].add(type);
    }
    for (const auto& [tag, enumeration] : schema.enumerations) {
        packages["Components"].add(enumeration);
    }
    std::map<std::string, std::string> files{
        {"meta.proto", fmt::format("{}{}", preamble, meta_body)},
        {"fix.proto",
         fmt::format("{}package fix;\n\nimport \"google/protobuf/descriptor.proto\";\n{}{}{}",
                     preamble, option_enum("Version", version_names),
                     option_enum("Datatype", datatypes), fix_tail)}};
    for (const auto& [name, package] : packages) {
        std::string text = fmt::format("{}package {};\n\n", preamble, name);
        for (const std::string& import : package.imports) {
            text += fmt::format("import \"{}.proto\";\n", import);
        }
        files[snake_case(name) + ".proto"] = fmt::format(
            "{}\noption (fix.category) = \"{}\";\noption java_package = \"jxtp.fix\";\n{}", text,
            name, package.body);
    }
    return files;
}

}  // namespace jxtp::gpb
