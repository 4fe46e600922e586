# One libFuzzer program for each *_fuzzer.cpp. scripts/sanitize builds and runs them.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "SSAR_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# The dictionaries have the words that tracing comparisons would find, and tracing slows every input down.
foreach(library IN ITEMS ssar_library ssar_verify)
  target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link -fno-sanitize-coverage=trace-cmp,indirect-calls)
  target_link_options(${library} INTERFACE -fsanitize=fuzzer-no-link)
endforeach()

file(GLOB fuzzer_sources CONFIGURE_DEPENDS *_fuzzer.cpp)
foreach(source IN LISTS fuzzer_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ssar_internal)
  target_include_directories(${name} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR}/..)
  target_compile_options(${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer)
endforeach()
