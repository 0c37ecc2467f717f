ventgate_add_tests(mapping ventgate::mapping)
