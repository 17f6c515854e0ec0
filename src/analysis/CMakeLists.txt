throng_module(analysis USES stats store)
