throng_module(points USES settings design outputs)
