find_package(GTest REQUIRED)

function(configure_test_target target)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE ssar_internal GTest::gmock)
  # The tests spend their time in the library, and optimising them would double the build.
  target_compile_options(${target} PRIVATE -O0)
  compile_by_folder(${target})
endfunction()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
configure_test_target(test_support)
# In an object of its own, so that a program may bring another.
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# One program for each folder of *_test.cpp files, named after the folder of src/ that it tests.
file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM test_sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${sources})
  target_link_libraries(${folder}_tests PRIVATE test_support)
  configure_test_target(${folder}_tests)
  add_test(NAME ${folder} COMMAND ${folder}_tests --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()

# scripts/prove runs it.
add_executable(transaction_cases ${CMAKE_CURRENT_SOURCE_DIR}/proofs/transaction_cases.cpp
  ${CMAKE_CURRENT_SOURCE_DIR}/transaction/random_network.cpp)
target_link_libraries(transaction_cases PRIVATE test_support)
configure_test_target(transaction_cases)

# Stands in for LTSmin's programs: it loads the plug-in as they do, and searches on one thread.
add_executable(ltsmin_stand_in pins/host/host.cpp pins/host/search.cpp)
set_target_properties(ltsmin_stand_in PROPERTIES ENABLE_EXPORTS ON OUTPUT_NAME pins2lts-dist
  RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/stand_in)
target_include_directories(ltsmin_stand_in PRIVATE ${PROJECT_SOURCE_DIR}/src ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(ltsmin_stand_in PRIVATE ${SSAR_WARNINGS})
target_link_libraries(ltsmin_stand_in PRIVATE ${CMAKE_DL_LIBS})
add_custom_command(TARGET ltsmin_stand_in POST_BUILD
  COMMAND ${CMAKE_COMMAND} -E create_symlink pins2lts-dist stand_in/ltsmin-printtrace)
add_dependencies(pins_tests ltsmin_stand_in ssar_pins)

# Each *_test.py runs the program as a user would, from the top of the project.
find_package(Python3 REQUIRED COMPONENTS Interpreter)
file(GLOB script_tests CONFIGURE_DEPENDS program/*_test.py)
foreach(script IN LISTS script_tests)
  get_filename_component(name ${script} NAME_WE)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${script} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "SSAR=${PROJECT_BINARY_DIR}/ssar")
endforeach()

set(manual ${PROJECT_SOURCE_DIR}/docs/library.md)
add_custom_command(OUTPUT manual_examples.cpp DEPENDS api/manual_examples.py ${manual} VERBATIM
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/api/manual_examples.py ${manual} manual_examples.cpp)
target_sources(api_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/manual_examples.cpp)
