find_package(fmt REQUIRED)

# Lowest layer first. Each module's CMakeLists.txt names the modules and libraries it may use.
foreach(module base stats design space plans kernels engine metrics study store ensemble mpi
               analysis replay api cli)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${module}/CMakeLists.txt)
    add_subdirectory(${module})
  endif()
endforeach()
