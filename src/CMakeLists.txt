find_package(fmt REQUIRED)

# Lowest layer first. Each module's CMakeLists.txt names the modules and libraries it may use.
foreach(module base stats design space plans kernels engine metrics study store ensemble mpi
               analysis replay api cli)
  add_subdirectory(${module})
endforeach()
