# What a client needs too.
jxtp_layer(codec json/parser.cpp json/writer.cpp jxtp/auth.cpp jxtp/framer.cpp)
jxtp_installable(codec internal_codec)
target_link_libraries(jxtp_codec PUBLIC jxtp_matching PRIVATE Boost::json fmt::fmt OpenSSL::Crypto)

if(NOT JXTP_PROGRAM)
    return()
endif()

embed(built_in_text ${CMAKE_CURRENT_SOURCE_DIR}/fix/built_in.dictionary)
embed(reference_text ${CMAKE_CURRENT_SOURCE_DIR}/fix/reference.dictionary)

jxtp_layer(protocol
    encoding.cpp log_scanner.cpp subjects.cpp
    fix/compact.cpp fix/flatten.cpp fix/json.cpp fix/logged.cpp fix/transport.cpp fix/tree.cpp fix/vocabulary.cpp
    gpb/decoder.cpp gpb/encoder.cpp gpb/proto_files.cpp gpb/schema.cpp gpb/values.cpp
    fix/built_in.cpp fix/dictionary.cpp fix/framer.cpp fix/logon.cpp fix/parser.cpp fix/reports.cpp
    fix/routing.cpp fix/session.cpp fix/showing.cpp fix/times.cpp fix/validator.cpp fix/writer.cpp
    fix/xml.cpp
    jxtp/fields.cpp jxtp/messages.cpp jxtp/paths.cpp jxtp/redaction.cpp jxtp/requests.cpp
    jxtp/session.cpp
    ledger/fix.cpp ledger/jxtp.cpp ledger/ledger.cpp)
target_include_directories(jxtp_protocol PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(jxtp_protocol
    PUBLIC jxtp_codec
    PRIVATE Boost::json fmt::fmt PkgConfig::protobuf pugixml::pugixml)
