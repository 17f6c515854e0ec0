# Ranks, faults and Slurm: each test_TOPIC.py becomes the test distributed.TOPIC.
add_library(no_locks MODULE no_locks.cpp)
set_target_properties(no_locks PROPERTIES CXX_VISIBILITY_PRESET default)

include(${PROJECT_SOURCE_DIR}/tools/cmake/pytest.cmake)
throng_pytest_folder(distributed THRONG_NO_LOCKS=$<TARGET_FILE:no_locks>)
