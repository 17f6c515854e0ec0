# Ranks, faults, storage and Slurm: each test_TOPIC.py becomes the test distributed.TOPIC.
add_library(stand_in MODULE stand_in.cpp)
set_target_properties(stand_in PROPERTIES CXX_VISIBILITY_PRESET default)
target_link_libraries(stand_in PRIVATE ${CMAKE_DL_LIBS})
# A sanitizer calls some of its functions before it is ready to watch them.
target_compile_options(stand_in PRIVATE -fno-sanitize=all)

include(${PROJECT_SOURCE_DIR}/tools/cmake/pytest.cmake)
throng_pytest_folder(distributed THRONG_STAND_IN=$<TARGET_FILE:stand_in>)
