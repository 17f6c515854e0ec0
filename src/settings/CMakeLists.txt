throng_module(settings USES values)
