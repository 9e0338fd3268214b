// Binance's depth messages, one to a line as its WebSocket sends them, with snapshots and trades.
#include <set>

#include "matching/values/text.hpp"
#include "server/feeds/books/book_sample.hpp"
#include "server/feeds/books/update_sequence.hpp"
#include "server/feeds/books/value_reader.hpp"

namespace jxtp {
namespace {

using Text = std::string_view;

struct StreamMessage {
    Json body;
    Text stream;  // such as btcusdt@depth, in a combined stream

    [[nodiscard]] bool is_update() const {
        return body["e"] == "depthUpdate" || (body.find("U") && body.find("b"));
    }
    [[nodiscard]] bool is_snapshot() const { return !body["lastUpdateId"].empty(); }
    [[nodiscard]] bool is_trade() const { return body["e"] == "trade" || body["e"] == "aggTrade"; }

    // The futures' best levels come as a depthUpdate too, in a stream such as btcusdt@depth10.
    [[nodiscard]] bool is_partial_book() const {
        constexpr Text name = "@depth";
        const std::size_t at = stream.find(name);
        return at != Text::npos && at + name.size() < stream.size() &&
               is_digit(stream[at + name.size()]);
    }

    // The engine's, where there is one, since trades have that too.
    [[nodiscard]] Text time() const { return body["T"].empty() ? body["E"] : body["T"]; }

    [[nodiscard]] Text symbol() const {
        const Text named = body["s"].empty() ? body["symbol"] : body["s"];
        return named.empty() ? stream.substr(0, stream.find('@')) : named;
    }
};

// Of a list that is not empty.
Json::Iterator second_in(Json list) {
    return ++list.begin();
}

// Recorders often put their own time before each message.
std::optional<StreamMessage> parse_message(JsonParser& parser, Text line) {
    line = trimmed(line.substr(std::min(line.find('{'), line.size())));
    parser.restart();
    const JsonParser::Progress progress = parser.feed(line);
    if (progress.state != JsonParser::State::complete || progress.consumed != line.size()) {
        return std::nullopt;
    }
    const Json root = parser.root();
    return StreamMessage{root.find("data").value_or(root.find("result").value_or(root)),
                         root["stream"]};
}

class BinanceStream final : public BookSource {
public:
    BinanceStream(const BookFiles& files, const BadRowHandler& on_bad_row)
        : lines_(files.rows.file.path, files.rows.file.fingerprint),
          values_(files.rows.file, on_bad_row),
          symbols_(files.rows.file),
          time_(files.origin) {}

    bool read(BookRow& row) override {
        while (const std::optional<Text> line = lines_.next()) {
            if (trimmed(*line).empty()) {
                continue;
            }
            const std::optional<StreamMessage> message = parse_message(parser_, *line);
            if (!message) {
                values_.refuse("it is not one whole JSON value like the other rows");
                values_.accept(lines_.number());
            } else if (is_wanted(*message) && read_message(*message, row)) {
                time_ = row.time;
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] double progress() const override {
        return lines_.stream().bytes().progress().value_or(0);
    }
    [[nodiscard]] std::vector<std::string> notes() const override { return sequence_.notes(); }

private:
    bool is_wanted(const StreamMessage& message) {
        if (!message.is_update() && !message.is_snapshot() && !message.is_trade()) {
            return false;
        }
        const Text symbol = message.symbol();
        if (!symbol.empty() && !symbols_.wants(symbol, lines_.number(), [] { return true; })) {
            return false;
        }
        // The two kinds of trade message tell of the same trades.
        if (message.is_trade() && trade_kind_.empty()) {
            trade_kind_ = message.body["e"];
        }
        return !message.is_trade() || message.body["e"] == trade_kind_;
    }

    bool read_message(const StreamMessage& message, BookRow& row) {
        const Json body = message.body;
        const bool is_timeless = message.is_snapshot() && message.time().empty();
        row.begin(is_timeless ? time_ : values_.time(message.time()), lines_.number());
        if (message.is_trade()) {
            row.trades.push_back({values_.boolean(body["m"], "m") ? Side::sell : Side::buy,
                                  values_.price(body["p"]), values_.size(body["q"])});
            return values_.accept(row.line);
        }
        row.has_snapshot = message.is_snapshot() || message.is_partial_book();
        read_levels(body, message.is_snapshot() ? "bids" : "b", Side::buy, row);
        read_levels(body, message.is_snapshot() ? "asks" : "a", Side::sell, row);
        const UpdateIds ids = read_ids(message);
        if (!values_.accept(row.line)) {
            return false;
        }
        if (!row.has_snapshot) {
            return sequence_.admit(ids, row);
        }
        sequence_.catch_up(ids.last, row);
        put_in_order(row.snapshot);
        return true;
    }

    UpdateIds read_ids(const StreamMessage& message) {
        const auto id = [&](Text key) { return values_.integer(message.body[key], key); };
        if (message.is_snapshot()) {
            return {.last = id("lastUpdateId")};
        }
        const bool is_spot = message.body["pu"].empty();
        return {id("U"), id("u"), is_spot ? std::nullopt : std::optional(id("pu")), is_spot};
    }

    void read_levels(Json body, Text key, Side side, BookRow& row) {
        const std::optional<Json> levels = body.find(key);
        if (!levels || levels->kind() != JsonKind::array) {
            values_.refuse("it has no list " + in_quotes(key));
            return;
        }
        for (const Json pair : *levels) {
            if (pair.begin() == pair.end() || second_in(pair) == pair.end()) {
                values_.refuse(in_quotes(key) + " holds something other than prices with sizes");
                return;
            }
            const RecordedLevel level{values_.price((*pair.begin()).text()),
                                      values_.size((*second_in(pair)).text())};
            if (row.has_snapshot) {
                row.snapshot.at(index_of(side)).push_back(level);
            } else {
                row.events.push_back(
                    {BookEvent::Kind::set_level, side, {}, level.price, level.size, row.line});
            }
        }
    }

    LineReader lines_;
    JsonParser parser_;
    ValueReader values_;
    SymbolFilter symbols_;
    UpdateSequence sequence_;
    Timestamp time_;  // for the spot market's snapshots, which have none
    std::string trade_kind_;
};

}  // namespace

std::optional<BookFiles> recognise_binance_stream(const BookSample& sample) {
    const std::string& wanted = sample.file.options.symbol;
    JsonParser parser;
    std::optional<WrittenTime> first_time;
    std::set<std::string> symbols;
    for (const SampleLine& line : sample.lines) {
        const std::optional<StreamMessage> message = parse_message(parser, line.text);
        if (message && (message->is_update() || message->is_snapshot())) {
            symbols.insert(upper_case(message->symbol()));
            first_time =
                first_time ? first_time : read_time(message->time(), DateOrder::year_first);
        }
    }
    if (symbols.empty()) {
        return std::nullopt;
    }
    if (!first_time) {
        throw FileError(sample.file.path,
                        "it holds Binance's snapshots without times, and no depthUpdate");
    }
    if (symbols.size() > 2 && symbols.contains("") && !wanted.empty()) {
        throw FileError(sample.file.path,
                        "it holds several symbols, and a snapshot that names none; give each "
                        "snapshot a key \"symbol\"");
    }
    BookFiles files{BookLayout::binance_stream, {sample.file}, first_time->time};
    files.rows.file.json.emplace();
    files.rows.file.has_zones = true;
    return files;
}

SourcePointer open_binance_stream(const BookFiles& files, const BadRowHandler& on_bad_row) {
    return std::make_unique<BinanceStream>(files, on_bad_row);
}

}  // namespace jxtp
