// The .ssar language; docs/language.md explains it.
//
// Processes, formulas and expressions are flat: `prefix* operand (operator prefix* operand)*`. Precedence is applied
// afterwards, in src/lang, because prediction for "as far right as it can" takes seconds on 1,000 operands. No rule
// needs more than SLL prediction. `><`, `->`, `<<`, `[[` and `||{` are sequences of tokens: see `<a><b>true`.
grammar Ssar;

// The reader calls `declaration` once for each, so that it can report one syntax error in each.
specification : (declaration | ';')* EOF ;
wholeProcess : process EOF ;
wholeExpression : expression EOF ;

declaration
  : 'import' STRING
  | 'const' name '=' expression
  | 'type' name '=' (variants | domain)
  | 'fun' name parameters? (':' domain)? '=' expression
  | 'act' (typedAction | pattern) (',' (typedAction | pattern))*
  | 'set' name parameters? '=' setExpression
  | 'proc' name parameters? '=' ('import' STRING | process)
  | 'formula' name parameters? '=' ('import' STRING | formula)
  | 'step' name parameters? '=' substitution+
  | 'hole' name ':' setTerm
  | ('check' | 'refute' | 'require') name ':' claim
  ;
parameters : '(' parameter (',' parameter)* ')' ;
parameter : name ':' domain ;
typedAction : name parameters ;
variants : (typedVariant | plainVariant '|' (typedVariant | plainVariant)) ('|' (typedVariant | plainVariant))* ;
typedVariant : name parameters ;
plainVariant : name ;

// Claims
claim
  : (conclusions | process (MODELS formula ((',' assertion)* conclusions)? | property | 'invariant' formula | relation process)) claimOption*
  ;
conclusions : PROVES (assertion (',' assertion)*)? ;
assertion : process MODELS formula ;
property : ('deadlock' | 'divergence') 'free' ;
relation : ('branching' | 'weakly')? 'bisimilar' | 'simulates' | '[' name '=' ;
claimOption : 'refined' 'by' stepUse (',' stepUse)* | 'assuming' fairness (',' fairness)* ;
stepUse : call | substitution+ ;
fairness : (('weak' | 'strong') setTerm | 'often' formula IMPLIES 'often' formula) ('for' binders)? | 'progress' ;

// Processes
process : processOperand (processOperator processOperand)* ;
processOperand : processPrefix* processAtom substitution* ;
processOperator : ';' | '.' | '+' | 'else' | parallel ;
parallel : '|||' | OR (setList | '*')? | '|' | GT LT | '\u00D7' ;
processPrefix
  : ('when' | 'if') expression 'then'
  | ('sum' | parallel) binders '.'
  | 'let' expressionOperand '=' plainExpression 'in'
  | ('hide' | 'restrict' | 'only') setTerm 'in'
  | 'rename' '{' (mapping (',' mapping)* ('for' binders)?)? '}' 'in'
  ;
processAtom
  : NUMBER | 'STOP' | 'match' expression '{' processArm (',' processArm)* ','? '}' | action
  | 'fix' '(' name '=' process ')' | '(' process ')'
  ;
processArm : expressionOperand IMPLIES process ;
mapping : pattern ('-' GT | ARROW) pattern ;
substitution : '[' action ((BECOMES | REPLACED_BY) process ('for' binders)?)? ']' ;

// Actions and sets
action : '\''? (call | STRING | TAU) ('@' name)? ;
call : name arguments? ;
arguments : '(' expression (',' expression)* ')' ;
pattern : action | '_' | '(' pattern ',' pattern ')' ;
setList : '{' (pattern (',' pattern)* ('for' binders)?)? '}' ;
setTerm : setList | call ;
setExpression : setOperand (('+' | '-') setOperand)* ;
setOperand : setTerm | '(' setExpression ')' ;

// Formulas
formula : formulaOperand ((AND | OR | IMPLIES | 'until') formulaOperand)* ;
formulaOperand : formulaPrefix* formulaAtom substitution* ;
formulaPrefix
  : NOT | 'next' | 'always' | 'eventually'
  | LT (regulars | LT regulars GT) GT
  | '[' (regulars | '[' regulars ']') ']'
  | (MU | NU) name startParameters? '.'
  | ('forall' | 'exists') binders '.'
  ;
formulaAtom
  : TRUE | FALSE | 'terminated'
  | 'val' '(' expression ')'
  | ('state' | 'allruns' | 'someruns') '(' formula ')'
  | 'equations' '{' equation (',' equation)* '}'
  | formulaName formulaArguments?
  | '(' formula ')'
  ;
formulaArguments : '(' expression (',' expression)* ('where' expression)? ')' ;
equation : (MU | NU) name startParameters? '=' formula ;
startParameters : '(' parameter ('=' expression)? (',' parameter ('=' expression)?)* ')' ;
regulars : regular (',' regular)* ;
regular : regularOperand (('.' | '+' | AND | OR | IMPLIES) regularOperand)* ;
regularOperand : NOT* regularAtom ('*' | '+')* ;
regularAtom : action | setList | TRUE | FALSE | '-' | '_' | '(' regular (',' regular)? ')' ;

// Data
binders : binder (',' binder)* ('where' expression)? ;
binder : name 'in' domain ;
// A type is read as an expression, in which `..`, `->`, `seq of` and `set of` are operators.
domain : expression ;
expression : expressionOperand ((valueOperator | 'in') expressionOperand)* ;
// The right of a `let`, which ends at an `in`.
plainExpression : expressionOperand (valueOperator expressionOperand)* ;
valueOperator
  : '+' '+'? | '-' GT? | ARROW | '*' | '/' | '%' | '==' | '!=' | '<=' | '>=' | LT | GT | AND | OR | IMPLIES | '..'
  ;
expressionOperand : expressionPrefix* expressionAtom subscript* ;
expressionPrefix
  : '-' | NOT | 'if' expression 'then' expression 'else' | 'let' expressionOperand '=' plainExpression 'in'
  | ('forall' | 'exists' | 'sum') binders '.' | ('seq' | 'set') 'of'
  ;
expressionAtom
  : NUMBER | TRUE | FALSE | '_' | '?' name | 'match' expression '{' valueArm (',' valueArm)* ','? '}' | name arguments?
  | '(' expression (',' expression)* ')'
  | '[' (expression (',' expression)* ('for' binders)?)? ']'
  | '{' (expression (',' expression)* ('for' binders)?)? '}'
  ;
valueArm : expressionOperand IMPLIES expression ;
subscript : '[' expression (REPLACED_BY expression (',' expression REPLACED_BY expression)*)? ']' ;

// Most keywords are names too. Those of formulas are names everywhere but in a formula.
name
  : formulaName | 'terminated' | 'val' | 'state' | 'allruns' | 'someruns' | 'equations' | 'forall' | 'exists'
  | 'next' | 'always' | 'eventually' | 'until' | 'often'
  ;
formulaName
  : NAME | 'import' | 'const' | 'type' | 'act' | 'set' | 'proc' | 'formula' | 'step' | 'hole' | 'check'
  | 'refute' | 'require' | 'deadlock' | 'divergence' | 'free' | 'branching' | 'weakly' | 'bisimilar' | 'simulates'
  | 'refined' | 'by' | 'assuming' | 'weak' | 'strong' | 'progress' | 'for' | 'in' | 'where' | 'sum' | 'hide'
  | 'restrict' | 'only' | 'rename' | 'fun' | 'let' | 'match' | 'seq' | 'of' | 'invariant'
  ;

TRUE : 'true' | '\u22A4' ;
FALSE : 'false' | '\u22A5' ;
TAU : 'tau' | '\u03C4' ;
MU : 'mu' | '\u03BC' | '\u00B5' ;
NU : 'nu' | '\u03BD' ;
AND : '&&' | '\u2227' ;
OR : '||' | '\u2228' | '\u2225' | '\u2016' ;
NOT : '!' | '\u00AC' ;
IMPLIES : '=>' | '\u21D2' ;
LT : '<' | '\u27E8' | '\u2329' | '\u3008' ;
GT : '>' | '\u27E9' | '\u232A' | '\u3009' ;
ARROW : '\u2192' ;
BECOMES : '~>' | '\u21DD' ;
REPLACED_BY : ':=' | '\u2254' ;
MODELS : '|=' | '\u22A8' | '\u22A7' ;
PROVES : '|-' | '\u22A2' ;

NUMBER : [0-9]+ ;
NAME : NAME_START (NAME_START | [0-9\u00B5\u03BC\u03BD\u0300-\u036F\u2080-\u2089])* ;
// The blocks of Unicode that hold letters, without mu, micro and nu. The runtime would need 5 ms at each start to
// load the exact class \p{L}.
fragment NAME_START
  : [A-Za-z_\u00C0-\u00D6\u00D8-\u00F6\u00F8-\u02FF\u0370-\u037D\u037F-\u03BB\u03BE-\u1FFF\u2090-\u209C\u2102-\u2138]
  | [\u2C00-\u2DFF\u3041-\uD7FF\uF900-\uFDFF\uFE70-\uFEFC\uFF66-\uFFDC\u{10000}-\u{1EFFF}\u{20000}-\u{3FFFF}]
  ;
STRING : '"' ('\\' ~'\n' | ~["\\\n])* '"' | '\u201C' ~[\u201D\n]* '\u201D' ;

SPACE : [ \t\n\f]+ -> skip ;
LINE_COMMENT : '//' ~'\n'* -> skip ;
COMMENT : '/*' .*? '*/' -> skip ;
// These are in no rule. The reader explains them.
OPEN_COMMENT : '/*' ;
OTHER : . ;
