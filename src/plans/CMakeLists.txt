find_package(GEOS CONFIG REQUIRED)
find_package(PNG REQUIRED)
throng_module(plans USES space LIBRARIES GEOS::geos_c PNG::PNG)
