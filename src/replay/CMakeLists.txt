find_package(nlohmann_json REQUIRED)
throng_module(replay USES analysis ensemble LIBRARIES fmt::fmt nlohmann_json::nlohmann_json)
