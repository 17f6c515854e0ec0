find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(Threads REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)

throng_module(store USES study
              LIBRARIES HDF5::HDF5 ${HDF5_HL_LIBRARIES} ${DEFLATE_LIBRARY} Threads::Threads fmt::fmt)
target_include_directories(throng_store SYSTEM PRIVATE ${DEFLATE_INCLUDE_DIR})
set_source_files_properties(format.cpp PROPERTIES
    COMPILE_DEFINITIONS THRONG_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)
