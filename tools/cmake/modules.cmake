# Compiler settings that every target shares, and the function that declares a module.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The modules also go into the shared library, which shows nothing but include/throng.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(CMAKE_CXX_FLAGS MATCHES "-ffast-math|-Ofast|-funsafe-math")
  message(FATAL_ERROR "Fast math changes trajectories. Remove it from CMAKE_CXX_FLAGS.")
endif()

# A fused multiply-add rounds once, so contraction would make results depend on the CPU.
add_compile_options(-ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow
                    -Wno-missing-field-initializers $<$<BOOL:${THRONG_WERROR}>:-Werror>)
# In a unity build GCC takes every source file for a header.
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-Wno-subobject-linkage)
endif()
# GCC 12 sees an overlap in "text" + std::string where there is none (GCC bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)
endif()

# throng_module(NAME [SHARED] [USES modules...] [LIBRARIES targets...]) builds this folder as
# throng_NAME. Outside libraries are linked privately, so they stay behind the module's headers.
# A shared module is also there as throng_NAME_static. The modules above use that, so that the
# program starts without loading it and can be copied alone.
function(throng_module name)
  cmake_parse_arguments(PARSE_ARGV 1 module "SHARED" "" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  set(target throng_${name})
  if(module_SHARED)
    set(target throng_${name}_static)
  endif()
  add_library(${target} STATIC ${sources})
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/src)
  foreach(used ${module_USES})
    if(TARGET throng_${used}_static)
      set(used ${used}_static)
    endif()
    target_link_libraries(${target} PUBLIC throng_${used})
  endforeach()
  target_link_libraries(${target} PRIVATE ${module_LIBRARIES})
  if(module_SHARED)
    add_library(throng_${name} SHARED $<TARGET_OBJECTS:${target}>)
    target_link_libraries(throng_${name} PRIVATE ${target})
  endif()
endfunction()
