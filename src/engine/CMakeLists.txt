find_package(OpenMP REQUIRED COMPONENTS CXX)
throng_module(engine USES language LIBRARIES OpenMP::OpenMP_CXX)
