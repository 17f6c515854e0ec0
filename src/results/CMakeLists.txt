find_package(HDF5 REQUIRED COMPONENTS C HL)

throng_module(results USES journal LIBRARIES HDF5::HDF5 ${HDF5_HL_LIBRARIES} ${DEFLATE_LIBRARY})
target_include_directories(throng_results SYSTEM PRIVATE ${DEFLATE_INCLUDE_DIR})
