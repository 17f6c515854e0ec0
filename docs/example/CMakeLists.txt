cmake_minimum_required(VERSION 3.22)
project(EvacuationTimes LANGUAGES CXX)

set(THRONG_GIT_URL "" CACHE STRING "Build Throng from this repository instead of finding it")
set(THRONG_GIT_TAG main CACHE STRING "The branch, tag or commit to build")

if(THRONG_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Throng GIT_REPOSITORY ${THRONG_GIT_URL} GIT_TAG ${THRONG_GIT_TAG})
  FetchContent_MakeAvailable(Throng)
else()
  find_package(Throng 1.0 REQUIRED)
endif()

add_executable(evacuation_times main.cpp)
target_link_libraries(evacuation_times PRIVATE Throng::throng)
