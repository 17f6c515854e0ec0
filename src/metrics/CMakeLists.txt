throng_module(metrics USES engine outputs)
