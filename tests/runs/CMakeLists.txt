# Whole runs, from a study's text to its records.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_runs ${sources})
target_link_libraries(test_runs PRIVATE throng_study GTest::gtest_main)
target_compile_options(test_runs PRIVATE -O1)
target_compile_definitions(test_runs PRIVATE THRONG_FIXTURES="${PROJECT_SOURCE_DIR}/tests/fixtures")
add_dependencies(unit_tests test_runs)

# Samples are too large to draw under a sanitizer, so only the rest counts as unit tests.
add_test(NAME unit.runs COMMAND test_runs --gtest_filter=-Sampled*:Mixing*)
add_test(NAME unit.runs.mixing COMMAND test_runs --gtest_filter=Mixing*)
set_tests_properties(unit.runs unit.runs.mixing PROPERTIES LABELS unit ENVIRONMENT OMP_WAIT_POLICY=passive)

add_executable(yardstick ${PROJECT_SOURCE_DIR}/tools/benchmarks/yardstick.cpp)
add_test(NAME runs.sampled COMMAND test_runs --gtest_filter=Sampled*)
set_tests_properties(runs.sampled PROPERTIES ENVIRONMENT THRONG_YARDSTICK=$<TARGET_FILE:yardstick>)
