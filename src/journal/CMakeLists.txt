throng_module(journal USES files outputs points)
set_source_files_properties(format.cpp PROPERTIES
    COMPILE_DEFINITIONS THRONG_VERSION="${PROJECT_VERSION}" SKIP_UNITY_BUILD_INCLUSION ON)
