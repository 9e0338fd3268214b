# What a client needs too.
jxtp_layer(channel net/address.cpp net/channel.cpp net/tls.cpp)
jxtp_installable(channel internal_channel)
target_link_libraries(jxtp_channel PRIVATE jxtp_matching Boost::headers fmt::fmt OpenSSL::SSL)

if(NOT JXTP_PROGRAM)
    return()
endif()

embed(demo_settings ${PROJECT_SOURCE_DIR}/examples/demo.toml)
embed(jxtp_schema_text ${PROJECT_SOURCE_DIR}/protocol/jxtp/jxtp.schema.json)
embed(openapi_text ${CMAKE_CURRENT_SOURCE_DIR}/api/openapi.json)

add_subdirectory(console)

jxtp_layer(server
    clock.cpp connection.cpp directory.cpp exchange.cpp failed_logins.cpp log.cpp quote_ration.cpp
    sequencer.cpp server.cpp sessions.cpp streams.cpp text_file.cpp time_zone.cpp trading.cpp
    api/filters.cpp api/message_search.cpp
    api/api.cpp api/call.cpp api/clock_routes.cpp api/console_routes.cpp api/fix_routes.cpp
    api/listing_routes.cpp api/message_viewer.cpp api/metrics.cpp api/monitor_routes.cpp
    api/proxy_routes.cpp api/reset_routes.cpp api/routes.cpp api/rule_routes.cpp api/stream.cpp
    api/decode_routes.cpp api/life_routes.cpp api/life_view.cpp
    api/trading_routes.cpp api/views.cpp
    control/any_instrument.cpp control/markets.cpp control/reset.cpp
    fix/connection.cpp fix/executions.cpp fix/gateway.cpp fix/market_data.cpp fix/order_fields.cpp
    fix/orders.cpp fix/products.cpp fix/publisher.cpp fix/queries.cpp fix/registry.cpp
    fix/logon.cpp fix/schedule.cpp fix/templates.cpp
    house/hours.cpp house/house.cpp house/replay.cpp house/walk.cpp
    http/access.cpp http/http_connection.cpp http/message.cpp http/request_reader.cpp
    jxtp/connection.cpp jxtp/gateway.cpp jxtp/order_listing.cpp jxtp/queries.cpp jxtp/quote_feeds.cpp
    monitor/findings.cpp monitor/log_time.cpp monitor/order_trace.cpp
    monitor/traffic.cpp
    net/event_loop.cpp net/listener.cpp net/socket_link.cpp net/tcp_link.cpp net/websocket_link.cpp
    rules/garble.cpp rules/revisions.cpp rules/rule_book.cpp rules/wire.cpp
    settings/fix_dictionaries.cpp settings/fix_schedule.cpp
    settings/exposure.cpp settings/fix.cpp settings/hours.cpp settings/ini.cpp settings/limits.cpp
    settings/replay.cpp settings/json.cpp settings/listings.cpp settings/node.cpp settings/options.cpp
    settings/rules.cpp settings/settings.cpp settings/toml.cpp
    file_source.cpp unpack.cpp
    ticks/cells.cpp ticks/contents.cpp ticks/counts.cpp ticks/json_lines.cpp ticks/kinds.cpp
    ticks/layout.cpp ticks/names.cpp ticks/reader.cpp ticks/recognise.cpp ticks/rows.cpp
    ticks/table.cpp ticks/times.cpp ticks/values.cpp)
target_include_directories(jxtp_server PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_server
    PUBLIC jxtp_channel jxtp_matching jxtp_protocol jxtp_storage
    PRIVATE jxtp_console Boost::url fmt::fmt OpenSSL::SSL spdlog::spdlog tomlplusplus::tomlplusplus
    ${CCTZ} LibArchive::LibArchive ZLIB::ZLIB)
