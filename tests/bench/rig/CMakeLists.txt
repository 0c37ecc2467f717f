add_executable(bench_rig main.cpp)
ventgate_add_sources(bench_rig)
target_include_directories(bench_rig PRIVATE .)
target_link_libraries(bench_rig PRIVATE ventgate::app Boost::headers Threads::Threads)
