ventgate_add_tests(core ventgate::core)
