find_package(hwy CONFIG REQUIRED)
throng_module(kernels USES base LIBRARIES hwy::hwy)
# Highway compiles kernels.cpp once for each instruction set by including it from itself.
set_target_properties(throng_kernels PROPERTIES UNITY_BUILD OFF)
# Interleaves the long chains of the random numbers and exponentials. It changes no result.
target_compile_options(throng_kernels PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fschedule-insns -fsched-pressure>)
