# The certificate checkers and all that they may use, taken out of `library_sources`. That leaves out kernel/refine:
# they have their own `red` and `Red`.
set(verify_folders "/src/(verify/.*|(base|evidence|kernel)/[^/]*)$")
set(verify_sources ${library_sources})
list(FILTER verify_sources INCLUDE REGEX ${verify_folders})
list(FILTER library_sources EXCLUDE REGEX ${verify_folders})

add_library(ssar_verify OBJECT ${verify_sources})
target_include_directories(ssar_verify PRIVATE include PUBLIC src)
target_compile_options(ssar_verify PRIVATE ${SSAR_WARNINGS})
target_link_libraries(ssar_verify PUBLIC ${SSAR_DEPENDENCIES})
compile_by_folder(ssar_verify)

# All of those objects and no other, so the build fails if one of them calls a solver.
file(CONFIGURE OUTPUT verify_alone.cpp CONTENT "int main() {}\n")
add_executable(ssar_verify_alone ${CMAKE_CURRENT_BINARY_DIR}/verify_alone.cpp)
target_link_libraries(ssar_verify_alone PRIVATE ssar_verify)
