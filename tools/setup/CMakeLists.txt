# Writes those of the packages in WANTED that CMake can find to found.txt.
cmake_minimum_required(VERSION 3.22)
project(Probe LANGUAGES C CXX)

set(Boost_arguments CONFIG COMPONENTS program_options)
set(HDF5_arguments COMPONENTS C HL)
set(MPI_arguments COMPONENTS C)
set(Python_arguments COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)

# Debian 12's libdeflate has no CMake package.
find_path(deflate_FOUND libdeflate.h)

foreach(package ${WANTED})
  if(NOT package STREQUAL deflate)
    find_package(${package} QUIET ${${package}_arguments})
  endif()
  if(${package}_FOUND)
    file(APPEND ${PROJECT_BINARY_DIR}/found.txt "cmake:${package}\n")
  endif()
endforeach()
