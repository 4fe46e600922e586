# Generates the lexers and parsers of grammar/*.g4 into the library.
find_program(ANTLR4_EXECUTABLE antlr4 REQUIRED)
find_path(ANTLR4_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
# The static runtime saves a millisecond of relocation at each start.
find_library(ANTLR4_LIBRARY NAMES libantlr4-runtime.a antlr4-runtime REQUIRED)

set(generated_dir ${PROJECT_BINARY_DIR}/generated)
file(GLOB grammars CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/grammar/*.g4)
foreach(grammar IN LISTS grammars)
  get_filename_component(name ${grammar} NAME_WE)
  set(sources ${generated_dir}/${name}Lexer.cpp ${generated_dir}/${name}Parser.cpp)
  # The relative path keeps the checkout's place out of the generated text.
  add_custom_command(
    OUTPUT ${sources} ${generated_dir}/${name}Lexer.h ${generated_dir}/${name}Parser.h
    COMMAND ${ANTLR4_EXECUTABLE} -Dlanguage=Cpp -Werror -no-listener -package ssar_grammar -o ${generated_dir} ${name}.g4
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/grammar
    DEPENDS ${grammar}
    VERBATIM)
  target_sources(ssar_library PRIVATE ${sources})
  # With a target of its own, the grammar does not wait for the objects that the library takes from other targets.
  add_custom_target(ssar_grammar_${name} DEPENDS ${sources})
  add_dependencies(ssar_library ssar_grammar_${name})
  # ANTLR 4.7 writes u8 literals where it needs plain strings. The time goes to the runtime, not to this code.
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "-w;-fno-char8_t;-O1")
endforeach()

# Clang and clang-tidy refuse one of ANTLR 4.7's headers, which no parser needs. This copy of the main header leaves it out.
file(READ ${ANTLR4_INCLUDE_DIR}/antlr4-runtime.h runtime_header)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" runtime_header "${runtime_header}")
file(CONFIGURE OUTPUT ${generated_dir}/antlr4-runtime.h CONTENT "${runtime_header}" @ONLY)

target_include_directories(ssar_library SYSTEM PRIVATE ${generated_dir} ${ANTLR4_INCLUDE_DIR})
target_link_libraries(ssar_library PRIVATE ${ANTLR4_LIBRARY})
