" Most keywords of ssar are also fine as actions, so they are matched by what follows them.
scriptencoding utf-8
if exists('b:current_syntax')
  finish
endif

syntax keyword ssarKeyword if then else when fix mu nu
syntax keyword ssarConstant true false tau terminated STOP
syntax keyword ssarType Bool Int Nat

syntax match ssarOperator /\~>\|:=\||=\||-\|=>\|->\|><\|&&\||\+\*\?\|\.\.\|[;+*!?⇝⊨⊢∧∨¬⇒∥×]/
syntax match ssarName /\<\u\k*/
syntax match ssarNumber /\<\d\+\>/
syntax match ssarConstant /[⊤⊥]\|\<τ\>\|@\%(start\|end\)\>/
syntax match ssarKeyword /\<[μµν]/
syntax match ssarKeyword /\v<%(sum|for|forall|exists)\ze\s+\k+\s+in>/
syntax match ssarKeyword /\v<%(hide|restrict|only|rename)\ze%(\s*\{|\s+\u)/
syntax match ssarKeyword /\v%(%(\k|[})])\s)@5<=%(in|where)\ze%(\s+[^ ;+|.]|\s*$)/
syntax match ssarKeyword /\v<%(allruns|someruns|state|val|at)\ze\s*\(|<equations\ze\s*\{/
syntax match ssarKeyword /\v<%(next|always|eventually|until)\ze%(\s+%(\k|[(<[!])|\()/
syntax match ssarClaim /\v<%(%(deadlock|divergence)\s+free|refined\s+by|%(%(branching|weakly)\s+)?bisimilar)>/
syntax match ssarKeyword /\v<let\ze%(\s+\k+\s*\=|\s+[([])|<match\ze\s+%(\k|\()|<%(seq|set)\s+of>/
syntax match ssarClaim /\v<%(invariant|simulates|assuming|often|progress)>|<%(weak|strong)\ze\s+%(\{|\k)|\[%(T|F|FD)\=/
syntax match ssarDeclaration /\v<%(const|type|fun|set|proc|formula|step|hole|check|refute|require)\ze\s+\k+\s*[=:(]/
syntax match ssarDeclaration /\v<import\ze\s*"|<act\ze\s+%(\k|["'])/
syntax region ssarString start=/"/ skip=/\\./ end=/"/ oneline
syntax match ssarComment "//.*" contains=@Spell
syntax region ssarComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment ssarComment

highlight default link ssarClaim Statement
highlight default link ssarComment Comment
highlight default link ssarConstant Constant
highlight default link ssarDeclaration Structure
highlight default link ssarKeyword Keyword
highlight default link ssarName Identifier
highlight default link ssarNumber Number
highlight default link ssarOperator Operator
highlight default link ssarString String
highlight default link ssarType Type

let b:current_syntax = 'ssar'
