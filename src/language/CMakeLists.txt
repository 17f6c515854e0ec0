throng_module(language USES values space kernels)
