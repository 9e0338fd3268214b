cmake_minimum_required(VERSION 3.22)
project(jxtp VERSION 0.1.0 DESCRIPTION "An exchange to test trading systems against" LANGUAGES CXX)

option(JXTP_PROGRAM "Build the program, and not just the libraries" ${PROJECT_IS_TOP_LEVEL})
option(JXTP_TESTS "Build the tests" OFF)
option(JXTP_UNITY "Compile each folder as one file" ON)
option(JXTP_WERROR "Treat warnings as errors" OFF)
set(JXTP_SANITIZE "" CACHE STRING "With clang: address (with UBSan and libFuzzer) or thread")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# -O3 builds more slowly for no gain here, and without NDEBUG assertions stay on.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wconversion $<$<BOOL:${JXTP_WERROR}>:-Werror>)

# GCC would clear and copy mid-sized structs with `rep` instructions, which are slow to start.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    add_compile_options(-mstringop-strategy=libcall)
endif()

if(JXTP_SANITIZE)
    if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
        message(FATAL_ERROR "JXTP_SANITIZE needs clang: set CMAKE_CXX_COMPILER")
    elseif(JXTP_SANITIZE STREQUAL "address")
        # With libFuzzer's counters, so that one tree serves both the fuzzer and the suite.
        set(sanitizers -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all)
        add_compile_definitions(_GLIBCXX_ASSERTIONS)
    elseif(JXTP_SANITIZE STREQUAL "thread")
        set(sanitizers -fsanitize=thread)
    else()
        message(FATAL_ERROR "JXTP_SANITIZE is address or thread, not ${JXTP_SANITIZE}")
    endif()
    add_compile_options(-O1 -gline-tables-only -fno-omit-frame-pointer ${sanitizers})
    add_link_options(${sanitizers})
endif()

find_package(Boost 1.81 REQUIRED CONFIG COMPONENTS json)
find_package(fmt REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(Threads REQUIRED)

if(JXTP_PROGRAM)
    find_package(Boost 1.81 REQUIRED CONFIG COMPONENTS url)
    find_package(CLI11 REQUIRED)
    find_package(LibArchive 3.4 REQUIRED)
    find_package(PkgConfig REQUIRED)
    find_package(pugixml REQUIRED)
    find_package(spdlog REQUIRED)
    find_package(SQLite3 3.37 REQUIRED)
    find_package(tomlplusplus REQUIRED)
    find_package(ZLIB REQUIRED)
    find_library(CCTZ cctz REQUIRED)
    pkg_check_modules(libedit REQUIRED IMPORTED_TARGET libedit)
    pkg_check_modules(protobuf REQUIRED IMPORTED_TARGET protobuf-lite)
endif()

# Compiles each folder's sources as one file, since most of the time would otherwise go into the
# same headers again and again. So the names in a folder's unnamed namespaces must differ.
function(jxtp_unite target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${JXTP_UNITY} UNITY_BUILD_MODE GROUP)
    # GCC would take each included source for a header.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    get_target_property(sources ${target} SOURCES)
    foreach(source ${sources})
        cmake_path(ABSOLUTE_PATH source NORMALIZE)
        cmake_path(GET source PARENT_PATH folder)
        cmake_path(GET folder FILENAME group)
        set_source_files_properties(${source} TARGET_DIRECTORY ${target}
            PROPERTIES UNITY_GROUP ${group})
    endforeach()
endfunction()

# For the layers that every message passes. In a folder's one file GCC reaches its limit on inlining
# before it comes to the comparisons of short texts. Elsewhere that is not worth the build's time.
function(jxtp_inline_more name)
    target_compile_options(jxtp_${name}
        PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=150>)
endfunction()

# Gives jxtp_<name> an include path that shows these folders alone, so that including a header from
# a layer that is not linked fails to compile.
function(jxtp_view name scope)
    set(view ${PROJECT_BINARY_DIR}/views/${name})
    foreach(folder ${ARGN})
        file(REAL_PATH ${folder} folder)
        file(REAL_PATH ${PROJECT_SOURCE_DIR} top)
        file(RELATIVE_PATH shown ${top} ${folder})
        cmake_path(GET shown PARENT_PATH parent)
        if(NOT EXISTS ${view}/${shown})
            file(MAKE_DIRECTORY ${view}/${parent})
            file(CREATE_LINK ${folder} ${view}/${shown} SYMBOLIC)
        endif()
    endforeach()
    target_include_directories(jxtp_${name} ${scope} $<BUILD_INTERFACE:${view}>)
endfunction()

# Makes jxtp_<name> of all sources in these folders.
function(jxtp_library name view_scope)
    list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
    file(GLOB sources CONFIGURE_DEPENDS ${patterns})
    add_library(jxtp_${name} STATIC ${sources})
    jxtp_view(${name} ${view_scope} ${ARGN})
    jxtp_unite(jxtp_${name})
endfunction()

function(jxtp_layer name)
    jxtp_library(${name} PUBLIC ${ARGN})
endfunction()

# For what ends up in users' programs, which may be shared libraries.
function(jxtp_installable name export_name)
    set_target_properties(jxtp_${name}
        PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME ${export_name})
    target_compile_options(jxtp_${name} PRIVATE -fno-semantic-interposition)
endfunction()

# Makes jxtp::<name>, whose users see only the headers in library/jxtp/.
function(jxtp_public_library name)
    jxtp_library(public_${name} PRIVATE library)
    jxtp_installable(public_${name} ${name})
    add_library(jxtp::${name} ALIAS jxtp_public_${name})
    target_include_directories(jxtp_public_${name}
        PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/library>)
    target_compile_features(jxtp_public_${name} PUBLIC cxx_std_20)
endfunction()

# Makes generated/<name>.hpp, with the text of these files in the constant <name>.
function(embed name)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
    set(text "")
    foreach(file ${ARGN})
        file(READ ${file} part)
        string(APPEND text "${part}")
    endforeach()
    configure_file(${PROJECT_SOURCE_DIR}/protocol/embedded.hpp.in generated/${name}.hpp @ONLY)
endfunction()

add_subdirectory(matching)
add_subdirectory(protocol)
if(JXTP_PROGRAM)
    add_subdirectory(storage)
endif()
add_subdirectory(server)
add_subdirectory(tools)

if(PROJECT_IS_TOP_LEVEL)
    include(tools/packaging/install.cmake)
endif()

if(JXTP_TESTS)
    enable_testing()
    add_subdirectory(examples/cpp examples)
    add_subdirectory(examples/certify/quickfix quickfix)
    add_subdirectory(tests)
endif()
