throng_module(outputs USES stats)
