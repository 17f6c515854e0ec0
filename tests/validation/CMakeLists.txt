# The program through which tools/validate watches runs. It is not installed.
add_executable(throng-observe observe.cpp)
target_link_libraries(throng-observe PRIVATE throng_study)

include(${PROJECT_SOURCE_DIR}/tools/cmake/pytest.cmake)
throng_pytest_folder(validation)
