find_package(tomlplusplus CONFIG REQUIRED)
throng_module(values USES base LIBRARIES tomlplusplus::tomlplusplus)
