find_package(GTest REQUIRED)

set(THRONG_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Outside data that some tests read; they skip when it is absent")

# tests/unit/NAME/*.cpp becomes the program test_NAME, linked with the module NAME.
add_custom_target(unit_tests)
file(GLOB unit_folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/unit unit/*)
foreach(module ${unit_folders})
  file(GLOB sources CONFIGURE_DEPENDS unit/${module}/*.cpp)
  if(sources)
    add_executable(test_${module} ${sources})
    target_include_directories(test_${module} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_link_libraries(test_${module} PRIVATE throng_${module} GTest::gtest_main)
    # The time goes into the modules under test, so optimising the tests only slows the build.
    target_compile_options(test_${module} PRIVATE -O0)
    add_dependencies(unit_tests test_${module})
    add_test(NAME unit.${module} COMMAND test_${module})
    set_tests_properties(unit.${module} PROPERTIES LABELS unit ENVIRONMENT
        "THRONG_SOURCE_DIR=${PROJECT_SOURCE_DIR};THRONG_SHARED_DIR=${THRONG_SHARED_DIR}")
  endif()
endforeach()

# Every other folder with a CMakeLists.txt declares its own tests.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
