// One call of the control API, as a route's handler sees it.
#pragma once

#include "matching/values/json/writer.hpp"
#include "server/monitor/access.hpp"
#include "server/monitor/backend.hpp"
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

struct Call {
    const HttpSettings& settings;
    Switchboard& board;
    Stream& stream;
    const Backend& backend;
    Node query;
    Node body;
    Node parameter;                           // the path's {id} or {name}
    std::optional<std::string_view> bytes{};  // instead of `body`, for a route that takes a file

    // It takes the query or the body. The account must be a client's.
    [[nodiscard]] std::optional<AccountId> account_in(const Node& table) const;

    // By the path's {id}.
    [[nodiscard]] Connection& named_session() const;

    [[nodiscard]] Page page() const;
};

// openapi.json describes each.
template <typename Handler>
struct BasicRoute {
    std::string_view method;
    std::string_view path;  // may have one {parameter}
    Handler serve;
    std::string_view query_keys{};  // separated by spaces
    Guard guard = Guard::control;
    bool takes_bytes = false;       // as application/octet-stream, besides JSON
    bool outlasts_storage = false;  // it is still served once that has failed
};

using Route = BasicRoute<std::function<HttpResponse(Call&)>>;
using Routes = std::vector<Route>;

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

// It waits until exchange time has come to what it says.
[[nodiscard]] HttpResponse clock_response(const Timekeeper& keeper, Timestamp time);

// For an answer that may take long. `slice` is called once in each batch until it
// returns one, so it must not keep the call.
[[nodiscard]] HttpResponse sliced_response(std::function<std::optional<HttpResponse>()> slice);

// So much of messages' text is read in one slice.
constexpr std::size_t slice_bytes = std::size_t{64} * 1024;

// The JSON of an answer that may grow long, kept in pieces so that growing never copies it all.
class LongAnswer {
public:
    // It holds until the next call.
    JsonWriter json();

    [[nodiscard]] HttpResponse response();

private:
    std::vector<std::string> pieces_;
    std::string text_;
};

// Builds one page of a list from items that come in the order of their ids.
class ListWriter {
public:
    explicit ListWriter(Page page) : page_(page) { answer_.json().begin_array(); }

    [[nodiscard]] bool is_full() const { return page_.limit == 0; }

    void add(std::int64_t id, const auto& write) {
        if (id > page_.after && page_.limit > 0) {
            --page_.limit;
            JsonWriter json = answer_.json();
            write(json.begin_object());
            json.end_object();
        }
    }

    [[nodiscard]] HttpResponse response() {
        answer_.json().end_array();
        return answer_.response();
    }

private:
    Page page_;
    LongAnswer answer_;
};

// A page of a list that may be long. `add` is given each index from `first` up to `end` in turn.
[[nodiscard]] HttpResponse sliced_list(Page page, std::size_t first, std::size_t end,
                                       std::function<void(ListWriter&, std::size_t)> add);

}  // namespace jxtp
