# What a client needs too.
jxtp_layer(channel net/channel)
jxtp_installable(channel internal_channel)
target_link_libraries(jxtp_channel PRIVATE jxtp_values Boost::headers fmt::fmt OpenSSL::SSL)

if(NOT JXTP_PROGRAM)
    return()
endif()

embed(demo_settings ${PROJECT_SOURCE_DIR}/examples/demo.toml)
embed(jxtp_schema_text ${PROJECT_SOURCE_DIR}/protocol/jxtp/jxtp.schema.json)
embed(openapi_text ${CMAKE_CURRENT_SOURCE_DIR}/api/openapi.json)

add_subdirectory(console)

jxtp_layer(system system)
target_link_libraries(jxtp_system
    PUBLIC jxtp_json
    PRIVATE fmt::fmt spdlog::spdlog tomlplusplus::tomlplusplus ${CCTZ} LibArchive::LibArchive
    ZLIB::ZLIB)

jxtp_layer(net net net/http)
target_link_libraries(jxtp_net
    PUBLIC jxtp_channel jxtp_system
    PRIVATE Boost::url fmt::fmt OpenSSL::SSL)

jxtp_layer(feeds feeds feeds/books feeds/ticks)
target_link_libraries(jxtp_feeds PUBLIC jxtp_matching jxtp_system PRIVATE Boost::headers fmt::fmt)

jxtp_layer(core core)
target_link_libraries(jxtp_core PUBLIC jxtp_feeds jxtp_storage PRIVATE fmt::fmt)

jxtp_layer(session session session/rules)
target_link_libraries(jxtp_session PUBLIC jxtp_net jxtp_protocol PRIVATE fmt::fmt)

jxtp_layer(monitor monitor)
target_link_libraries(jxtp_monitor PUBLIC jxtp_session PRIVATE jxtp_console jxtp_feeds fmt::fmt)

jxtp_layer(gateways api fix jxtp trading)
jxtp_inline_more(gateways)
target_include_directories(jxtp_gateways PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_gateways PUBLIC jxtp_core jxtp_monitor PRIVATE fmt::fmt)

jxtp_layer(app app)
target_include_directories(jxtp_app PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_app PUBLIC jxtp_gateways PRIVATE fmt::fmt)
