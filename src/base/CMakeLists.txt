throng_module(base)
target_link_libraries(throng_base PUBLIC fmt::fmt)
