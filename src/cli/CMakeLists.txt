find_package(Boost CONFIG REQUIRED COMPONENTS program_options)

set(lower_modules base)
foreach(module stats design space plans kernels engine metrics study store ensemble mpi analysis replay)
  if(TARGET throng_${module})
    list(APPEND lower_modules ${module})
  endif()
endforeach()
throng_module(cli USES ${lower_modules} LIBRARIES Boost::program_options fmt::fmt)

add_executable(throng main.cpp)
target_link_libraries(throng PRIVATE throng_cli fmt::fmt)
