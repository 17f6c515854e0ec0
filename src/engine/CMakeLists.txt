find_package(OpenMP REQUIRED COMPONENTS CXX)
throng_module(engine USES space kernels LIBRARIES OpenMP::OpenMP_CXX)
