cmake_minimum_required(VERSION 3.22)
project(Throng VERSION 1.1.0 LANGUAGES C CXX
        DESCRIPTION "Ensemble runner for floor-field crowd models")

option(THRONG_MPI "Build with MPI" ON)
set(GTest_FOUND OFF)
if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED THRONG_TESTS)
  find_package(GTest QUIET)
endif()
option(THRONG_TESTS "Build the tests, which need GoogleTest" ${GTest_FOUND})
option(THRONG_WERROR "Treat warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(tools/cmake/modules.cmake)
add_subdirectory(src)
add_subdirectory(src/python)
add_subdirectory(tools/python)
include(tools/cmake/install.cmake)

if(THRONG_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
