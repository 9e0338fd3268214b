// Turns JXTP messages into what a scenario sends and expects. An order id that the server has
// assigned becomes a variable.
#pragma once

#include <map>
#include <set>

#include "server/system/node.hpp"

namespace jxtp {

// Text that looks like a variable must stay text.
void escape_variables(Node& node);

// The same for one text, as JSON.
[[nodiscard]] std::string as_literal(std::string text);

void remove_keys(Node& table, std::initializer_list<std::string_view> keys);

// "${now+500}", for a time that is so far from the present.
void make_relative(Node& field, std::int64_t ms_from_now);

class JxtpSteps {
public:
    // `request` is any text by which its reply will be known. An expiration counts from `now_ms`.
    Node sent(Json message, const std::string& request, std::int64_t now_ms);

    struct Expected {
        Node pattern;  // without what differs from run to run
        std::string_view verb;
        std::string capture;  // more of the step, after a comma
    };
    Expected received(Json message, const std::string& request);

    // Whether a scenario passes it over.
    [[nodiscard]] static bool comes_by_itself(Json message);

private:
    void use_variable(Node& message) const;

    std::set<std::string> unnamed_orders_;                       // each awaits its id
    std::map<std::string, std::string, std::less<>> variables_;  // by the id that was assigned
};

}  // namespace jxtp
