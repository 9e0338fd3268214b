// A control call on its way into the recording.
#pragma once

#include "server/monitor/call.hpp"

namespace jxtp {

// Notes the call, serves it, and notes a refusal whenever that comes.
HttpResponse serve_recorded(const HttpRequest& request, const Node& body, RunRecorder& recorder,
                            const std::function<HttpResponse()>& serve);

}  // namespace jxtp
