ventgate_add_tests(adapters ventgate::adapters Boost::headers Threads::Threads ZLIB::ZLIB)
