jxtp_public_library(client)
target_link_libraries(jxtp_public_client
    PUBLIC Boost::headers Threads::Threads
    PRIVATE jxtp_auth jxtp_channel jxtp_json fmt::fmt)

if(NOT JXTP_PROGRAM)
    return()
endif()

jxtp_layer(common common)
jxtp_view(common PUBLIC library)
target_link_libraries(jxtp_common PUBLIC jxtp::client jxtp_system PRIVATE jxtp_storage fmt::fmt)

# These stand between others, and have no exchange of their own.
jxtp_layer(passing convert decode logs play proxy steps)
target_link_libraries(jxtp_passing PUBLIC jxtp_common jxtp_monitor PRIVATE fmt::fmt)

file(GLOB catalogue CONFIGURE_DEPENDS certify/catalogue/*.jsonl)
embed(catalogue_text ${catalogue})

jxtp_layer(tools bench certify certify/trial check client export manual report serve ticks)
target_include_directories(jxtp_tools PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_compile_definitions(jxtp_tools PUBLIC JXTP_VERSION="${PROJECT_VERSION}")
target_link_libraries(jxtp_tools
    PUBLIC jxtp_app jxtp_passing
    PRIVATE fmt::fmt PkgConfig::libedit pugixml::pugixml)

file(GLOB main_sources CONFIGURE_DEPENDS main/*.cpp)
add_executable(jxtp ${main_sources})
jxtp_unite(jxtp)
add_executable(jxtp::jxtp ALIAS jxtp)
add_library(jxtp_main INTERFACE)
jxtp_view(main INTERFACE main)
target_link_libraries(jxtp PRIVATE jxtp_main jxtp_tools CLI11::CLI11 fmt::fmt)
set_target_properties(jxtp PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The program describes itself, so these cannot fall behind its flags.
add_custom_command(TARGET jxtp POST_BUILD
    COMMAND ${CMAKE_COMMAND} -E make_directory manual
    COMMAND jxtp manual > manual/jxtp.1
    COMMAND jxtp completion bash > manual/bash
    COMMAND jxtp completion fish > manual/fish
    COMMAND jxtp completion zsh > manual/zsh)
