# What `cmake --install` and `cpack` deliver. Every path is relative, so an installation can move.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Throng)

# Libraries from a cluster's modules or from conda are then found without loading them again.
set_target_properties(throng throng_api PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS throng DESTINATION bin)
install(TARGETS throng_api EXPORT Throng INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/throng TYPE INCLUDE)
install(EXPORT Throng NAMESPACE Throng:: FILE ThrongConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(ThrongConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/ThrongConfigVersion.cmake DESTINATION ${package_folder})

install(DIRECTORY configs jobs DESTINATION share/throng PATTERN *.h5* EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/throng)
install(FILES README.md CITATION.cff DESTINATION share/doc/throng)
install(FILES LICENSE DESTINATION share/doc/throng RENAME copyright)
install(FILES tools/completion/throng.bash DESTINATION share/bash-completion/completions
        RENAME throng)

if(PROJECT_IS_TOP_LEVEL)
  # Only `report`, `import` and pictures need Python, and a cluster node can do without them.
  file(STRINGS tools/setup/packages.txt recommended REGEX "^python +python:")
  list(TRANSFORM recommended REPLACE "^python +[^ ]+ +([^ ]+) .*" "\\1")
  if(THRONG_MPI)
    list(APPEND recommended openmpi-bin)
  endif()
  list(JOIN recommended ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS)

  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME throng)
  set(CPACK_PACKAGE_CONTACT "The Throng developers" CACHE STRING "The .deb's maintainer")
  set(CPACK_PACKAGE_DESCRIPTION
      "Runs seeded crowd simulations by the million, on a laptop or under Slurm,\ninto one HDF5 file, and gives answers with error bars.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, ffmpeg")
  include(CPack)
endif()
