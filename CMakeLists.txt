cmake_minimum_required(VERSION 3.25)
file(STRINGS include/ssar/version.h version_line REGEX kVersion)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(ssar VERSION ${version} LANGUAGES CXX DESCRIPTION "Refinement-driven design of concurrent systems")

option(SSAR_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(SSAR_FUZZ "Build the libFuzzer harnesses; see scripts/sanitize" OFF)
option(SSAR_UNITY_BUILD "Compile each folder as one unit: a faster first build, and slower rebuilds" ON)
option(SSAR_WARNINGS_AS_ERRORS "Stop at a compiler warning" ${PROJECT_IS_TOP_LEVEL})

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "Release flags" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_package(absl REQUIRED)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_library(EDIT_LIBRARY edit REQUIRED)

set(SSAR_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
    $<$<BOOL:${SSAR_WARNINGS_AS_ERRORS}>:-Werror>
    # GCC 12 reports overlapping copies inside std::string's operator+ that do not exist (GCC bug 105329).
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
set(SSAR_DEPENDENCIES absl::flat_hash_map absl::flat_hash_set absl::inlined_vector absl::strings fmt::fmt
    nlohmann_json::nlohmann_json Threads::Threads)

# The standard and library headers cost more to compile than the code that includes them.
function(compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${SSAR_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.cpp)
list(FILTER library_sources EXCLUDE REGEX "/src/(cli|lsp|pins/plugin)/[^/]*$")
include(cmake/Verify.cmake)
add_library(ssar_library STATIC ${library_sources} $<TARGET_OBJECTS:ssar_verify>)
add_library(ssar::ssar ALIAS ssar_library)
set_target_properties(ssar_library PROPERTIES OUTPUT_NAME ssar EXPORT_NAME ssar)
target_include_directories(ssar_library
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>
  PRIVATE src)
target_compile_features(ssar_library PUBLIC cxx_std_20)
target_compile_options(ssar_library PRIVATE ${SSAR_WARNINGS})
target_link_libraries(ssar_library PRIVATE ${SSAR_DEPENDENCIES})
compile_by_folder(ssar_library)
include(cmake/Grammar.cmake)

# What the program, the tests and the benchmarks need to see the library's inside.
add_library(ssar_internal INTERFACE)
target_include_directories(ssar_internal INTERFACE src)
target_compile_options(ssar_internal INTERFACE ${SSAR_WARNINGS})
target_link_libraries(ssar_internal INTERFACE ssar_library ${SSAR_DEPENDENCIES})

file(GLOB program_sources CONFIGURE_DEPENDS src/cli/*.cpp src/lsp/*.cpp)
add_executable(ssar ${program_sources})
target_link_libraries(ssar PRIVATE ssar_internal Boost::program_options ${EDIT_LIBRARY})
compile_by_folder(ssar)

# What LTSmin's tools load to read ssar's networks. They define the functions that it calls.
file(GLOB_RECURSE plugin_sources CONFIGURE_DEPENDS src/pins/*.cpp)
add_library(ssar_pins MODULE ${plugin_sources})
set_target_properties(ssar_pins PROPERTIES PREFIX "" OUTPUT_NAME ssar-pins)
target_include_directories(ssar_pins PRIVATE src)
target_compile_options(ssar_pins PRIVATE ${SSAR_WARNINGS})
compile_by_folder(ssar_pins)
add_dependencies(ssar ssar_pins ssar_verify_alone)

if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Install.cmake)
else()
  set_target_properties(ssar ssar_pins ssar_verify_alone PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(SSAR_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(SSAR_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
