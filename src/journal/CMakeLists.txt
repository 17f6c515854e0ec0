find_package(HDF5 REQUIRED COMPONENTS C)
throng_module(journal USES files study results LIBRARIES HDF5::HDF5)
set_source_files_properties(format.cpp PROPERTIES
    COMPILE_DEFINITIONS THRONG_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)
