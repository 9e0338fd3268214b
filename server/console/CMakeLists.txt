# The console is bundled if Node and `npm ci`'s packages are there. Nothing is downloaded here.
find_program(NODE NAMES node nodejs)
file(GLOB installed_packages CONFIGURE_DEPENDS node_modules/.package-lock.json)

if(NODE AND installed_packages)
    file(GLOB_RECURSE console_sources CONFIGURE_DEPENDS src/*)
    set(bundle ${CMAKE_CURRENT_BINARY_DIR}/bundle.inc)
    add_custom_command(OUTPUT ${bundle}
        COMMAND ${NODE} ${CMAKE_CURRENT_SOURCE_DIR}/build.js ${bundle}
        DEPENDS build.js tsconfig.json ${console_sources} ${installed_packages}
        COMMENT "Bundling the web console" VERBATIM)
    add_library(jxtp_console STATIC bundled.cpp ${bundle})
    target_include_directories(jxtp_console PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
else()
    message(STATUS "No web console: it needs Node 18 or later, and `npm ci` in server/console")
    add_library(jxtp_console STATIC without_node.cpp)
endif()
jxtp_view(console PUBLIC .)
