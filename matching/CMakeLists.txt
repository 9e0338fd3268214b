jxtp_layer(matching
    book.cpp calendar.cpp checks.cpp decimal.cpp engine.cpp instrument.cpp matcher.cpp money.cpp
    order_pool.cpp portfolio.cpp position.cpp quoting.cpp reports.cpp restore.cpp reverse_text.cpp
    risk.cpp script.cpp steps.cpp stops.cpp text.cpp types.cpp venue.cpp)
jxtp_installable(matching internal_matching)
target_link_libraries(jxtp_matching PRIVATE Boost::headers fmt::fmt)

jxtp_public_library(matching library/exchange.cpp)
target_link_libraries(jxtp_public_matching PRIVATE jxtp_matching fmt::fmt)
