find_package(Boost CONFIG REQUIRED)
throng_module(design USES base LIBRARIES Boost::headers)
