// The life of the order that a recorded message is about.
#include <fmt/core.h>

#include "server/monitor/life_view.hpp"
#include "server/monitor/order_trace.hpp"
#include "server/monitor/routes.hpp"

namespace jxtp {
namespace {

class LifeAnswer {
public:
    LifeAnswer(Switchboard& board, const Message& message)
        : traffic_(board.traffic), viewer_(board), trace_(board.traffic, message) {}

    std::optional<HttpResponse> slice() {
        if (!writer_) {
            if (!trace_.go_on(slice_bytes)) {
                return std::nullopt;
            }
            const LedgerOrder* order = trace_.order();
            if (order == nullptr) {
                return json_response(R"({"steps":[],"other_messages":[]})");
            }
            writer_.emplace(*order);
        }
        JsonWriter json(text_);
        std::size_t budget = LifeWriter::slice_steps;
        const bool is_whole = writer_->go_on(
            json, budget, [this](JsonWriter& out, const LedgerStep& step) { annotate(out, step); });
        return is_whole ? std::optional(json_response(std::move(text_))) : std::nullopt;
    }

private:
    void annotate(JsonWriter& json, const LedgerStep& step) {
        if (const Message* request = traffic_.find(step.request);
            request != nullptr && request->latency) {
            json.key("ack_us").number(request->latency->count());
        }
        const Message* message = traffic_.find(step.message);
        if (message == nullptr) {
            return;
        }
        const Gist gist = viewer_.gist_of(*message);
        json.key("direction").string(direction_names.at(index_of(message->direction)));
        if (!gist.type.empty()) {
            json.key("type").string(gist.type);
        }
        if (!gist.msg_type.empty()) {
            json.key("msg_type").string(gist.msg_type);
        }
        if (message->rule != 0) {
            json.key("action").string(actions()[message->action].name);
        }
    }

    Traffic& traffic_;
    MessageViewer viewer_;
    OrderTrace trace_;
    std::optional<LifeWriter> writer_;
    std::string text_;
};

HttpResponse get_life(Call& call) {
    const Message* message =
        call.board.traffic.find(parse_integer(call.parameter.text).value_or(0));
    if (message == nullptr) {
        throw NotFound(
            fmt::format("no message with the id {} is kept", in_quotes(call.parameter.text)), "id");
    }
    return sliced_response(
        [answer = std::make_shared<LifeAnswer>(call.board, *message)] { return answer->slice(); });
}

}  // namespace

Routes life_routes() {
    return {
        {"GET", "/api/messages/{id}/life", get_life},
    };
}

}  // namespace jxtp
