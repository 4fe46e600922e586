// The formulas of mCRL2, without time, and with data variables only in the arguments of actions.
// docs/formats.md explains them. The rules have the names and shapes of those in Ssar.g4, so one reader applies precedence to both.
grammar Mcf;

wholeFormula : 'form'? formula ';'? EOF ;

formula : formulaOperand (('&&' | '||' | '=>') formulaOperand)* ;
formulaOperand : formulaPrefix* formulaAtom ;
formulaPrefix : '!' | '<' regulars '>' | '[' regulars ']' | ('mu' | 'nu') name '.' | quantifier ;
quantifier : ('forall' | 'exists') variables (',' variables)* '.' ;
variables : name (',' name)* ':' sort ;
sort : NAME ('(' sort ')')? ;
formulaAtom : 'true' | 'false' | 'val' '(' expression ')' | formulaName | '(' formula ')' ;
name : formulaName ;
formulaName : NAME ;
expression : expressionOperand ;
expressionOperand : expressionAtom ;
expressionAtom : 'true' | 'false' ;

regulars : regular ;
regular : regularOperand (('.' | '+' | '&&' | '||' | '=>') regularOperand)* ;
regularOperand : ('!' | quantifier)* regularAtom ('*' | '+')* ;
regularAtom : multiAction | 'true' | 'false' | 'val' '(' ('true' | 'false') ')' | '(' regular ')' ;
multiAction : 'tau' | application ('|' application)* ;
application : NAME ('(' datum (',' datum)* ')')? ;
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
