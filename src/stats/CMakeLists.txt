find_package(OpenMP REQUIRED COMPONENTS CXX)

throng_module(stats USES base LIBRARIES OpenMP::OpenMP_CXX)
