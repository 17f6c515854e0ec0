# Whole runs, from a study's text to its records.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(test_runs ${sources})
target_link_libraries(test_runs PRIVATE throng_study GTest::gtest_main)
target_compile_options(test_runs PRIVATE -O1)
target_compile_definitions(test_runs PRIVATE THRONG_FIXTURES="${PROJECT_SOURCE_DIR}/tests/fixtures")
add_dependencies(unit_tests test_runs)

# Samples, and walks through every case or pair, are too long under a sanitizer. Only the rest
# counts as unit tests.
set(pinned Release1.*)
set(pairs Mixing.EveryPair*:Mixing.RandomSettings*)
add_test(NAME unit.runs COMMAND test_runs --gtest_filter=-Sampled*:${pinned}:${pairs})
add_test(NAME runs.pinned COMMAND test_runs --gtest_filter=${pinned})
add_test(NAME runs.pairs COMMAND test_runs --gtest_filter=${pairs})
set_tests_properties(unit.runs PROPERTIES LABELS unit)
set_tests_properties(unit.runs runs.pinned runs.pairs PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)

add_executable(yardstick ${PROJECT_SOURCE_DIR}/tools/benchmarks/yardstick.cpp)
add_test(NAME runs.sampled COMMAND test_runs --gtest_filter=Sampled*)
set_tests_properties(runs.sampled PROPERTIES ENVIRONMENT THRONG_YARDSTICK=$<TARGET_FILE:yardstick>)
