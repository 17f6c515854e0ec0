# The compiled part of the Python package. The program and the library need nothing of it.
if(PROJECT_IS_TOP_LEVEL)
  set(THRONG_PYTHON_MODULE AUTO CACHE STRING "Build throng.Simulation for Python: AUTO, ON or OFF")
endif()
if(NOT THRONG_PYTHON_MODULE)
  return()
endif()

include(${PROJECT_SOURCE_DIR}/tools/cmake/python.cmake)
if(NOT Python_EXECUTABLE)
  throng_find_python(Python_EXECUTABLE "numpy, h5py")
endif()
find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  set(lack "Python 3.10 or later with its headers, and pybind11")
  if(NOT THRONG_PYTHON_MODULE STREQUAL AUTO)
    message(FATAL_ERROR "THRONG_PYTHON_MODULE needs ${lack}.")
  endif()
  message(STATUS "Leaving out throng.Simulation, which needs ${lack}")
  return()
endif()

# The package looks for it in ../lib/throng from the program, in a build tree as in an installation.
Python_add_library(throng_python MODULE WITH_SOABI module.cpp)
target_link_libraries(throng_python PRIVATE pybind11::headers throng_api_static)
target_link_options(throng_python PRIVATE LINKER:--exclude-libs,ALL)
# It only passes calls on, and its templates take long to optimise.
target_compile_options(throng_python PRIVATE -O0)
set_target_properties(throng_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH_USE_LINK_PATH ON
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/throng)
install(TARGETS throng_python DESTINATION lib/throng)
