include_guard(GLOBAL)

# Caches in `variable` the first python3 that can import `modules`. The first on PATH is often not
# the one that has the system's packages.
function(throng_find_python variable modules)
  string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
  list(TRANSFORM folders APPEND /python3)
  foreach(candidate $ENV{THRONG_PYTHON} ${folders})
    execute_process(COMMAND ${candidate} -c "import sys, ${modules}; print(sys.executable, end='')"
                    RESULT_VARIABLE status OUTPUT_VARIABLE path ERROR_QUIET)
    if(status EQUAL 0)
      set(${variable} ${path} CACHE FILEPATH "A Python with ${modules}" FORCE)
      return()
    endif()
  endforeach()
endfunction()
