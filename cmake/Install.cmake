# What `cmake --install` and CPack put on a machine.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS ssar)
install(TARGETS ssar_library EXPORT ssarTargets)
install(DIRECTORY include/ssar TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ssar)
write_basic_package_version_file(ssarConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ssarTargets NAMESPACE ssar:: DESTINATION ${package_dir})
install(FILES cmake/ssarConfig.cmake ${PROJECT_BINARY_DIR}/ssarConfigVersion.cmake DESTINATION ${package_dir})

install(FILES README.md TYPE DOC)
install(DIRECTORY docs specs TYPE DOC)
install(FILES packaging/ssar.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/ssar.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ssar)
install(DIRECTORY editors DESTINATION ${CMAKE_INSTALL_DATADIR}/ssar)
install(DIRECTORY editors/vim/ DESTINATION ${CMAKE_INSTALL_DATADIR}/vim/vimfiles/pack/ssar/start/ssar)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The ssar project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS graphviz)
# Only a program that links the library needs these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libantlr4-runtime-dev, libfmt-dev, nlohmann-json3-dev")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Checks a small abstract model, and works out whether the verdict still stands\nafter its actions are refined.")
include(CPack)
