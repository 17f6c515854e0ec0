include_guard(GLOBAL)

# The first python3 on PATH is often not the one that has the system's packages.
function(throng_accept_python result candidate)
  execute_process(COMMAND ${candidate} -c "import h5py, pytest"
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()

if(NOT THRONG_TEST_PYTHON)
  string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
  foreach(folder ${folders})
    set(suits TRUE)
    throng_accept_python(suits ${folder}/python3)
    if(suits)
      set(THRONG_TEST_PYTHON ${folder}/python3 CACHE FILEPATH "A Python with pytest and h5py" FORCE)
      break()
    endif()
  endforeach()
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
