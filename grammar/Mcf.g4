// The formulas of mCRL2, without time and quantities.
// docs/formats.md explains them. The rules have the names and shapes of those in Ssar.g4, so one reader applies precedence to both.
grammar Mcf;

wholeFormula : 'form'? formula ';'? EOF ;

formula : formulaOperand (('&&' | '||' | '=>') formulaOperand)* ;
formulaOperand : formulaPrefix* formulaAtom ;
formulaPrefix : '!' | '<' regulars '>' | '[' regulars ']' | ('mu' | 'nu') name startParameters? '.' | quantifier ;
quantifier : ('forall' | 'exists') variables (',' variables)* '.' ;
variables : name (',' name)* ':' sort ;
sort : NAME ('(' sort ')')? ;
formulaAtom : 'true' | 'false' | 'val' '(' expression ')' | formulaName arguments? | '(' formula ')' ;
name : formulaName ;
formulaName : NAME | 'in' | 'div' | 'mod' ;

startParameters : '(' parameter '=' expression (',' parameter '=' expression)* ')' ;
parameter : name ':' domain ;
domain : expression ;
arguments : '(' expression (',' expression)* ')' ;
expression : expressionOperand (valueOperator expressionOperand)* ;
valueOperator
  : '+' '+'? | '-' | '*' | 'div' | 'mod' | '==' | '!=' | '<=' | '>=' | '<' '|'? | '|'? '>' | 'in' | '&&' | '||' | '=>'
  ;
expressionOperand : expressionPrefix* expressionAtom ;
expressionPrefix : '-' | '!' | '#' ;
expressionAtom
  : NUMBER | 'true' | 'false' | name arguments? | '(' expression ')'
  | '[' (expression (',' expression)*)? ']' | '{' (expression (',' expression)*)? '}'
  ;

regulars : regular ;
regular : regularOperand (('.' | '+' | '&&' | '||' | '=>') regularOperand)* ;
regularOperand : ('!' | quantifier)* regularAtom ('*' | '+')* ;
// Arguments that are plain data are compared as text, and any others are evaluated.
regularAtom : multiAction | action | 'true' | 'false' | 'val' '(' ('true' | 'false') ')' | '(' regular ')' ;
multiAction : 'tau' | application ('|' application)* ;
action : call ;
call : name arguments ;
application : (NAME | 'in' | 'div' | 'mod') ('(' datum (',' datum)* ')')? ;
datum : '-'? NUMBER | 'true' | 'false' | application | '[' (datum (',' datum)*)? ']' | '{' (datum (',' datum)*)? '}' ;

// These are in no rule. The reader explains them.
UNSUPPORTED
  : 'inf' | 'sup' | 'sum' | 'delay' | 'yaled' | '@' | 'sort' | 'cons' | 'map' | 'var' | 'eqn' | 'act'
  ;
NAME : [A-Za-z_] [A-Za-z_0-9']* ;
NUMBER : '0' | [1-9] [0-9]* ;

SPACE : [ \t\n\f]+ -> skip ;
COMMENT : '%' ~'\n'* -> skip ;
OTHER : . ;
