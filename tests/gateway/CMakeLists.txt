ventgate_add_tests(gateway ventgate::app Boost::headers OpenSSL::SSL Poco::Net SQLite::SQLite3 Threads::Threads)
target_include_directories(gateway_tests PRIVATE .)
