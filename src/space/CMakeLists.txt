throng_module(space USES base)
