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

jxtp_layer(net net)
target_link_libraries(jxtp_net
    PUBLIC jxtp_channel jxtp_system
    PRIVATE Boost::url fmt::fmt OpenSSL::SSL)

jxtp_layer(feeds feeds feeds/ticks)
target_link_libraries(jxtp_feeds PUBLIC jxtp_matching jxtp_system PRIVATE fmt::fmt)

jxtp_layer(server api app core fix jxtp monitor net/http session session/rules trading)
target_include_directories(jxtp_server PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_server
    PUBLIC jxtp_feeds jxtp_net jxtp_protocol jxtp_storage
    PRIVATE jxtp_console Boost::url fmt::fmt)
