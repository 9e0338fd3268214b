// Several functions as one, for a visitor that takes more than one type.
#pragma once

namespace jxtp {

template <typename... Readers>
struct Overloaded : Readers... {
    using Readers::operator()...;
};
template <typename... Readers>
Overloaded(Readers...) -> Overloaded<Readers...>;

}  // namespace jxtp
