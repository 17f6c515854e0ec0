find_package(tomlplusplus CONFIG REQUIRED)
throng_module(study USES plans design metrics stats LIBRARIES tomlplusplus::tomlplusplus)
