include_guard(GLOBAL)

include(${CMAKE_CURRENT_LIST_DIR}/python.cmake)
if(NOT THRONG_TEST_PYTHON)
  throng_find_python(THRONG_TEST_PYTHON "h5py, pytest")
endif()

# throng_pytest_folder(LABEL [NAME=VALUE...]) makes a test of each test_*.py in this folder.
function(throng_pytest_folder label)
  file(GLOB files CONFIGURE_DEPENDS test_*.py)
  foreach(file ${files})
    string(REGEX REPLACE ".*/test_(.*)\\.py$" "${label}.\\1" name ${file})
    if(THRONG_TEST_PYTHON)
      add_test(NAME ${name} COMMAND ${THRONG_TEST_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${file})
    else()
      add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -E echo "no Python has pytest and h5py\n1 skipped in 0s")
    endif()
    set(environment THRONG_PROGRAM=$<TARGET_FILE:throng> THRONG_SHARED_DIR=${THRONG_SHARED_DIR} ${ARGN})
    # A file whose tests are all skipped shows as skipped, not as passed.
    set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 600 ENVIRONMENT "${environment}"
                         SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  endforeach()
endfunction()
