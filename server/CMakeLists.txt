set(demo_file ${PROJECT_SOURCE_DIR}/examples/demo.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${demo_file})
file(READ ${demo_file} demo_settings)
configure_file(settings/demo.hpp.in generated/demo.hpp @ONLY)

jxtp_layer(server
    log.cpp sequencer.cpp server.cpp text_file.cpp
    house/house.cpp house/walk.cpp
    jxtp/connection.cpp jxtp/gateway.cpp jxtp/queries.cpp jxtp/quote_feeds.cpp
    net/address.cpp net/event_loop.cpp net/tcp_link.cpp
    settings/listings.cpp settings/node.cpp settings/options.cpp settings/settings.cpp
    settings/toml.cpp)
target_include_directories(jxtp_server PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_server
    PUBLIC jxtp_matching jxtp_protocol jxtp_storage
    PRIVATE Boost::headers fmt::fmt spdlog::spdlog tomlplusplus::tomlplusplus)
