throng_module(points USES settings design stats study)
