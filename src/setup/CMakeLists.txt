throng_module(setup USES points plans metrics)
