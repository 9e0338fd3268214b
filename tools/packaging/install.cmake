# What `cmake --install` installs, and how `cpack` makes a Debian package of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/jxtp)
install(TARGETS jxtp_public_client jxtp_public_matching jxtp_auth jxtp_channel jxtp_json
    jxtp_matching jxtp_values
    EXPORT jxtpTargets
    ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/jxtp
    INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY matching/library/jxtp tools/library/jxtp TYPE INCLUDE)
install(EXPORT jxtpTargets NAMESPACE jxtp:: DESTINATION ${config_folder})
configure_file(tools/packaging/jxtpConfig.cmake.in jxtpConfig.cmake @ONLY)
# A later release keeps all that an earlier one offered.
write_basic_package_version_file(jxtpConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/jxtpConfig.cmake ${PROJECT_BINARY_DIR}/jxtpConfigVersion.cmake
    DESTINATION ${config_folder})
install(FILES LICENSE TYPE DOC RENAME copyright)

if(NOT JXTP_PROGRAM)
    return()
endif()

set(share ${CMAKE_INSTALL_DATADIR})
set(manual ${PROJECT_BINARY_DIR}/tools/manual)
install(TARGETS jxtp EXPORT jxtpTargets)
install(FILES ${manual}/jxtp.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${manual}/bash DESTINATION ${share}/bash-completion/completions RENAME jxtp)
install(FILES ${manual}/fish DESTINATION ${share}/fish/vendor_completions.d RENAME jxtp.fish)
install(FILES ${manual}/zsh DESTINATION ${share}/zsh/vendor-completions RENAME _jxtp)
install(FILES tools/packaging/jxtp.service DESTINATION lib/systemd/system)
# Not under share/doc, which slim systems leave out.
install(FILES README.md LICENSE protocol/jxtp/jxtp.schema.json DESTINATION ${share}/jxtp)
install(DIRECTORY docs examples protocol/proto tools/python DESTINATION ${share}/jxtp
    REGEX "/(node_modules|__pycache__|\\.pytest_cache|build|store)$|\\.db(-.*)?$" EXCLUDE)

set(boost ${Boost_VERSION_MAJOR}.${Boost_VERSION_MINOR})
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The jxtp project")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "It speaks JXTP and FIX, matches orders in real books against a simulated market,\n"
    "keeps everything in SQLite, and misbehaves on request.")
string(JOIN "" CPACK_DEBIAN_PACKAGE_DESCRIPTION ${CPACK_DEBIAN_PACKAGE_DESCRIPTION})
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS tzdata)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
    "libboost${boost}-dev, libboost-json${boost}-dev, libfmt-dev, libssl-dev, sqlite3")
include(CPack)
