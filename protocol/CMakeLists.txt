# What a client needs too.
jxtp_layer(auth auth)
jxtp_installable(auth internal_auth)
target_link_libraries(jxtp_auth PRIVATE jxtp_values fmt::fmt OpenSSL::Crypto)

if(NOT JXTP_PROGRAM)
    return()
endif()

embed(built_in_text ${CMAKE_CURRENT_SOURCE_DIR}/fix/built_in.dictionary)
embed(reference_text ${CMAKE_CURRENT_SOURCE_DIR}/fix/reference.dictionary)

jxtp_layer(protocol . fix gpb jxtp ledger logs transport)
jxtp_inline_more(protocol)
target_include_directories(jxtp_protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_protocol
    PUBLIC jxtp_auth jxtp_json jxtp_matching
    PRIVATE fmt::fmt PkgConfig::protobuf pugixml::pugixml)
