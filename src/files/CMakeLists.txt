find_package(Threads REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)

throng_module(files USES base LIBRARIES ${DEFLATE_LIBRARY} Threads::Threads)
target_include_directories(throng_files SYSTEM PRIVATE ${DEFLATE_INCLUDE_DIR})
