# What `cmake --install` and CPack put on a machine.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# A package must name a mail address. The project has none, so whoever publishes a package gives their own.
set(SSAR_MAINTAINER "The ssar project <ssar@example.org>" CACHE STRING "The maintainer of the Debian package")
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

# As Debian's policy has it: at the highest level, and without a time stamp.
function(install_compressed file destination)
  cmake_path(GET file FILENAME name)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  execute_process(COMMAND gzip -9n INPUT_FILE ${file} OUTPUT_FILE ${PROJECT_BINARY_DIR}/${name}.gz
                  COMMAND_ERROR_IS_FATAL ANY)
  install(FILES ${PROJECT_BINARY_DIR}/${name}.gz DESTINATION ${destination})
endfunction()

install(TARGETS ssar)
# The program looks for the plug-in at this place, whatever the architecture's lib folder is. One folder higher, CPack
# would take it for a shared library and call ldconfig.
install(TARGETS ssar_pins DESTINATION lib/ssar/plugins)
install(TARGETS ssar_library EXPORT ssarTargets)
install(DIRECTORY include/ssar TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ssar)
write_basic_package_version_file(ssarConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT ssarTargets NAMESPACE ssar:: DESTINATION ${package_dir})
install(FILES cmake/ssarConfig.cmake ${PROJECT_BINARY_DIR}/ssarConfigVersion.cmake DESTINATION ${package_dir})

install(FILES README.md TYPE DOC)
install(DIRECTORY docs specs TYPE DOC)
install_compressed(${PROJECT_SOURCE_DIR}/packaging/ssar.1 ${CMAKE_INSTALL_MANDIR}/man1)
file(TIMESTAMP ${PROJECT_SOURCE_DIR}/include/ssar/version.h package_date "%a, %d %b %Y %H:%M:%S +0000" UTC)
configure_file(packaging/changelog.in changelog @ONLY)
install_compressed(${PROJECT_BINARY_DIR}/changelog ${CMAKE_INSTALL_DOCDIR})
install(FILES packaging/ssar.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ssar)
install(DIRECTORY editors DESTINATION ${CMAKE_INSTALL_DATADIR}/ssar PATTERN README.md EXCLUDE)
install(DIRECTORY editors/vim/ DESTINATION ${CMAKE_INSTALL_DATADIR}/vim/vimfiles/pack/ssar/start/ssar)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "${SSAR_MAINTAINER}")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS ${CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS})
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "git, graphviz")
# Only a program that links the library needs these.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libabsl-dev, libantlr4-runtime-dev, libfmt-dev, nlohmann-json3-dev")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Checks a small abstract model, and works out whether the verdict still stands\nafter its actions are refined.")
include(CPack)
