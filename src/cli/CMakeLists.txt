find_package(Boost CONFIG REQUIRED COMPONENTS program_options)

throng_module(cli USES api mpi replay LIBRARIES Boost::program_options fmt::fmt)

# `throng job` writes its own requests above the body of this script.
set(job_script ${PROJECT_SOURCE_DIR}/jobs/requeue.sbatch)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${job_script})
file(READ ${job_script} job_text)
string(REGEX REPLACE "^.*\n#SBATCH[^\n]*\n" "" job_body "${job_text}")
file(CONFIGURE OUTPUT generated/job_body.inc CONTENT "R\"script(@job_body@)script\"\n" @ONLY)
target_include_directories(throng_cli PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

add_executable(throng main.cpp)
target_link_libraries(throng PRIVATE throng_cli fmt::fmt)
