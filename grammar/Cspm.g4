// The .csp files of FDR; docs/cspm.md explains them.
//
// An expression is a flat list of operands and operators, which keeps the grammar LL(1); src/cspm/read_expression.cpp
// has the table of precedence. Patterns are read as expressions.
grammar Cspm;

// Made by src/syntax/cspm_layout.h: the line end between two declarations, the `<` and `>` of a sequence, and the name
// `print` where it starts a declaration.
tokens { SEPARATOR, OPEN, CLOSE, PRINT }

script : declarations? EOF ;
wholeExpression : expression EOF ;

declarations : declaration (SEPARATOR declaration)* ;
declaration
  : 'channel' names (':' expression)?
  | ('datatype' | 'subtype') NAME '=' expression ('|' expression)*
  | 'nametype' NAME '=' expression
  | ('transparent' | 'external') names
  | 'include' STRING
  | 'assert' expression (REFINES expression | '|=' NAME ':' STRING)? property*
  | PRINT expression
  | 'module' NAME arguments? (SEPARATOR declarations)? exported? 'endmodule'
  | 'instance' NAME '=' NAME arguments?
  | 'Timed' arguments? SEPARATOR? '{' declarations? '}'
  | expression ('=' expression | (',' names)? '::' type)
  ;
exported : 'exports' declarations? ;
property : PROPERTY (':'? expression)? ;
names : NAME (',' NAME)* ;

expression : operand (infix operand)* ;
operand : prefix* atom (arguments | renaming)* ;
infix
  : '^' | '*' | '/' | '%' | '+' | '-' | '==' | '!=' | '<' | '<=' | '>' | '>=' | 'and' | 'or' | ':' | '.' | '?' | '!'
  | '$' | '&' | '->' | ';' | '[>' | '/\\' | '[]' | '|~|' | '|||' | '\\' | '|\\' | '@@'
  | '[|' expression ('|]' | '|>')
  | '[+' expression '+]'
  | '/+' expression '+\\'
  | '[' pairs ']'
  ;
prefix
  : '-' | '#' | 'not'
  | 'if' expression 'then' expression 'else'
  | 'let' declarations 'within'
  | '\\' expressions '@'
  | (';' | '[]' | '|~|' | '|||' | '[|' expression '|]' | '[+' expression '+]' | '[' pairs ']') statements '@'
  | '||' statements '@' '[' expression ']'
  ;
atom
  : NAME | NUMBER | CHARACTER | STRING | '_'
  | '(' expressions ')'
  | '{' items? '}'
  | '{|' items? '|}'
  | OPEN items? CLOSE
  | MAP (pairs)? '|)'
  ;
arguments : '(' expressions? ')' ;
renaming : '[[' pairs ']]' ;
expressions : expression (',' expression)* ;
items : expression ('..' expression? | (',' expression)*) ('|' statements)? ;
pairs : pair (',' pair)* ('|' statements)? ;
pair : expression ('<-' | '<->' | '||' | '=>') expression ;
statements : statement (',' statement)* ;
statement : expression ('<-' expression)? ;

type : typeAtom (('->' | '=>' | '=>*' | '.') typeAtom)* ;
typeAtom : NAME NAME? | '(' (type (',' type)*)? ')' | '{' type '}' | OPEN type CLOSE | MAP type '|)' ;

REFINES : '[' [A-Z]+ '=' ;
PROPERTY : ':' BLANK* '[' BLANK* [a-z] ([a-z\-] | BLANK)* ('[' [A-Za-z ]* ']' BLANK*)? ']' ;
MAP : '(|' BLANK ;
NAME : WORD ('::' WORD)* ;
NUMBER : [0-9]+ ;
CHARACTER : '\'' LETTER '\'' ;
STRING : '"' (~["\\\n] | '\\' ~'\n')* '"' ;
fragment WORD : [A-Za-z] [A-Za-z0-9_']* ;
fragment LETTER : ~[\\\n] | '\\' ~'\n' ;
fragment BLANK : [ \t\n\f] ;

// Block comments nest, so the layout skips them.
BLOCK_COMMENT : '{-' ;
SPACE : BLANK+ -> skip ;
COMMENT : '--' ~'\n'* -> skip ;
OTHER : . ;
