// One call of the control API, as a route's handler sees it.
#pragma once

#include "matching/values/json/writer.hpp"
#include "server/app/exchange.hpp"
#include "server/monitor/stream.hpp"
#include "server/net/http/message.hpp"
#include "server/system/node.hpp"

namespace jxtp {

// A handler reads all of its input before it changes anything. The readers throw SettingsError for
// a bad value, and this for one that names nothing.
class NotFound : public SettingsError {
public:
    using SettingsError::SettingsError;
};

struct Page {
    static constexpr std::int64_t max_limit = 100'000;

    std::int64_t after;
    std::int64_t limit;
};

class Ledger;
struct UpstreamState;

// What stands behind the HTTP port: an exchange's gateways, or else a proxy's ledger.
struct Backend {
    PeerFactory jxtp_peer{};
    PeerFactory fix_peer{};
    const Ledger* ledger = nullptr;
    const UpstreamState* upstream = nullptr;
};

struct Call {
    Exchange& exchange;
    Stream& stream;
    const Backend& backend;
    Node query;
    Node body;
    Node parameter;                           // the path's {id} or {name}
    std::optional<std::string_view> bytes{};  // instead of `body`, for a route that takes a file

    [[nodiscard]] Sequencer& sequencer() const { return exchange.sequencer; }
    [[nodiscard]] const Venue& venue() const { return exchange.venue(); }

    // These take the query or the body. The account must be a client's.
    [[nodiscard]] std::optional<AccountId> account_in(const Node& table) const;
    [[nodiscard]] std::optional<InstrumentId> instrument_in(const Node& table) const;
    [[nodiscard]] const Market& market_in(const Node& table) const;

    [[nodiscard]] Page page() const;
};

// An object whose members `write` writes.
std::string json_object(const auto& write) {
    std::string text;
    JsonWriter json(text);
    write(json.begin_object());
    json.end_object();
    return text;
}

[[nodiscard]] HttpResponse json_response(std::string json, int status = 200);
[[nodiscard]] HttpResponse refusal_response(const Refusal& refusal, std::string_view field = "");

// For an answer that may take long. `slice` is called once in each batch until it
// returns one, so it must not keep the call.
[[nodiscard]] HttpResponse sliced_response(std::function<std::optional<HttpResponse>()> slice);

// So much of messages' text is read in one slice.
constexpr std::size_t slice_bytes = std::size_t{64} * 1024;

// Builds one page of a list from items that come in the order of their ids.
class ListWriter {
public:
    explicit ListWriter(Page page) : page_(page) {}

    void add(std::int64_t id, const auto& write) {
        if (id > page_.after && page_.limit > 0) {
            --page_.limit;
            JsonWriter json(text_);
            write(json.begin_object());
            json.end_object();
        }
    }

    [[nodiscard]] HttpResponse response() { return json_response(std::move(text_ += ']')); }

private:
    Page page_;
    std::string text_ = "[";
};

}  // namespace jxtp
