# One shared library holds all modules, so that its users need none of our dependencies' headers.
throng_module(api SHARED USES analysis ensemble)
add_library(Throng::throng ALIAS throng_api)
target_include_directories(throng_api PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_include_directories(throng_api_static PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_compile_features(throng_api INTERFACE cxx_std_17)
set_target_properties(throng_api PROPERTIES
    OUTPUT_NAME throng EXPORT_NAME throng LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
