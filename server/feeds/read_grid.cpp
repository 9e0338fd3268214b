#include "server/feeds/read_grid.hpp"

namespace jxtp {

Decimal read_step(const Node& node) {
    const Decimal step = node.decimal(wanted_step);
    if (!is_grid_step(step)) {
        node.refuse_value(wanted_step);
    }
    return step;
}

Price read_price(const Node& node, const Instrument& instrument) {
    return node.accept(instrument.to_price(node.decimal(wanted_price), node.path));
}

Quantity read_quantity(const Node& node, const Instrument& instrument) {
    constexpr std::string_view wanted = "a positive amount";
    const Decimal size = node.decimal(wanted);
    if (size.mantissa <= 0) {
        node.refuse_value(wanted);
    }
    return node.accept(instrument.to_quantity(size, node.path));
}

}  // namespace jxtp
