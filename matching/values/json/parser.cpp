#include "matching/values/json/parser.hpp"

#include <boost/json/basic_parser_impl.hpp>
#include <limits>

namespace jxtp {
namespace {

namespace json = boost::json;

// The callbacks that basic_parser requires. Callers bound the input's size, so nothing here does.
class TapeRecorder {
public:
    using Error = json::error_code;
    using Text = json::string_view;

    static constexpr std::size_t max_object_size = std::numeric_limits<std::size_t>::max();
    static constexpr std::size_t max_array_size = max_object_size;
    static constexpr std::size_t max_key_size = max_object_size;
    static constexpr std::size_t max_string_size = max_object_size;

    [[nodiscard]] const JsonTape& tape() const { return tape_; }

    bool on_document_begin(Error& /*error*/) {
        tape_.nodes.clear();
        tape_.text.clear();
        open_.clear();
        key_start_ = text_start_ = 0;
        return true;
    }
    static bool on_document_end(Error& /*error*/) { return true; }

    bool on_object_begin(Error& /*error*/) { return open(JsonKind::object); }
    bool on_object_end(std::size_t /*size*/, Error& /*error*/) { return close(); }
    bool on_array_begin(Error& /*error*/) { return open(JsonKind::array); }
    bool on_array_end(std::size_t /*size*/, Error& /*error*/) { return close(); }

    bool on_key_part(Text part, std::size_t /*size*/, Error& /*error*/) { return append(part); }
    bool on_key(Text last, std::size_t /*size*/, Error& /*error*/) {
        append(last);
        text_start_ = text_size();
        return true;
    }

    bool on_string_part(Text part, std::size_t /*size*/, Error& /*error*/) { return append(part); }
    bool on_string(Text last, std::size_t /*size*/, Error& /*error*/) {
        return add(JsonKind::string, last);
    }

    bool on_number_part(Text part, Error& /*error*/) { return append(part); }
    bool on_int64(std::int64_t /*value*/, Text last, Error& /*error*/) {
        return add(JsonKind::number, last);
    }
    bool on_uint64(std::uint64_t /*value*/, Text last, Error& /*error*/) {
        return add(JsonKind::number, last);
    }
    bool on_double(double /*value*/, Text last, Error& /*error*/) {
        return add(JsonKind::number, last);
    }

    bool on_bool(bool value, Error& /*error*/) {
        return add(JsonKind::boolean, value ? "true" : "false");
    }
    bool on_null(Error& /*error*/) { return add(JsonKind::null, "null"); }

    static bool on_comment_part(Text /*part*/, Error& /*error*/) { return true; }
    static bool on_comment(Text /*last*/, Error& /*error*/) { return true; }

private:
    [[nodiscard]] std::uint32_t text_size() const {
        return static_cast<std::uint32_t>(tape_.text.size());
    }
    [[nodiscard]] std::uint32_t node_count() const {
        return static_cast<std::uint32_t>(tape_.nodes.size());
    }

    bool append(Text part) {
        tape_.text.append(part.data(), part.size());
        return true;
    }

    bool add(JsonKind kind, Text last) {
        append(last);
        tape_.nodes.push_back({kind, key_start_, text_start_, text_size(), node_count() + 1});
        key_start_ = text_start_ = text_size();
        return true;
    }

    bool open(JsonKind kind) {
        open_.push_back(node_count());
        return add(kind, {});
    }

    bool close() {
        tape_.nodes[open_.back()].next = node_count();
        open_.pop_back();
        return true;
    }

    JsonTape tape_;
    std::vector<std::uint32_t> open_;
    std::uint32_t key_start_ = 0;
    std::uint32_t text_start_ = 0;
};

json::parse_options strict_options(std::size_t max_depth) {
    json::parse_options options;
    options.max_depth = max_depth;
    return options;
}

}  // namespace

struct JsonParser::Machine {
    explicit Machine(std::size_t max_depth) : parser(strict_options(max_depth)) {}

    json::basic_parser<TapeRecorder> parser;
};

JsonParser::JsonParser(std::size_t max_depth) : machine_(std::make_unique<Machine>(max_depth)) {}

JsonParser::~JsonParser() = default;

void JsonParser::restart() {
    machine_->parser.reset();
}

JsonParser::Progress JsonParser::feed(std::string_view bytes) {
    json::error_code error;
    const std::size_t consumed =
        machine_->parser.write_some(true, bytes.data(), bytes.size(), error);
    if (error) {
        return {error == json::error::too_deep ? State::too_deep : State::malformed, consumed};
    }
    return {machine_->parser.done() ? State::complete : State::incomplete, consumed};
}

Json JsonParser::root() const {
    return {machine_->parser.handler().tape(), 0};
}

}  // namespace jxtp
