// The route table and the OpenAPI document must say the same.
#include "server/api/routes.hpp"

#include <fmt/format.h>

#include "server/system/text_file.hpp"
#include "support/fake_client.hpp"

namespace jxtp::test {
namespace {

std::string signature(std::string_view method, std::string_view path,
                      const std::vector<std::string_view>& query_keys, bool is_guarded) {
    return fmt::format("{} {} ?{} {}", lower_case(method), path, fmt::join(query_keys, "&"),
                       is_guarded ? "guarded" : "open");
}

std::vector<std::string_view> query_keys_of(const Node& operation, const Node& document) {
    std::vector<std::string_view> keys;
    for (const Node& reference : operation.tables("parameters")) {
        REQUIRE(reference.find("$ref") != nullptr);
        const std::string_view name = split(reference.find("$ref")->text, '/').back();
        const Node& parameter = *document.find("components")->find("parameters")->find(name);
        if (parameter.find("in")->text == "query") {
            keys.emplace_back(parameter.find("name")->text);
        }
    }
    return keys;
}

Node served_document() {
    return parse_json(read_users_file(JXTP_SOURCE_DIR "/server/api/openapi.json"));
}

}  // namespace

TEST_CASE("the OpenAPI document has each route with its parameters, and no other", "[server]") {
    const Node document = served_document();
    std::set<std::string> described;
    for (const Node& path : document.find("paths")->children) {
        for (const Node& operation : path.children) {
            described.insert(signature(operation.key, path.key, query_keys_of(operation, document),
                                       operation.find("security") == nullptr));
        }
    }
    std::set<std::string> served;
    const FakeServer server;
    for (const Route& route : server.exchange.routes()) {
        served.insert(signature(route.method, route.path, split(route.query_keys, ' '),
                                route.guard == Guard::control));
    }
    CHECK(described == served);
}

TEST_CASE("the OpenAPI document lists the names that the server knows", "[server]") {
    const Node document = served_document();
    const Node& schemas = *document.find("components")->find("schemas");
    const auto listed = [](const Node* schema, Names names, std::size_t extras = 0) {
        return std::ranges::equal(schema->tables("enum").subspan(extras), names, {}, &Node::text);
    };
    CHECK(listed(schemas.find("Action"), action_names()));
    CHECK(listed(schemas.find("MessageType"), message_type_names));
    CHECK(listed(schemas.find("Finding")->find("properties")->find("kind"), mistake_names));
    CHECK(listed(schemas.find("Event")->find("properties")->find("event"), topic_names, 2));
}

}  // namespace jxtp::test
