throng_module(stats USES base)
