if exists('b:current_syntax')
  finish
endif

syntax iskeyword 48-57,65-90,97-122,_,?

syntax keyword ratConditional case else if switch when
syntax keyword ratRepeat each in loop
syntax keyword ratStatement break return
syntax keyword ratKeyword function let list mutable update
syntax keyword ratModifier lazy
syntax keyword ratInclude use as
syntax keyword ratFolder sys std usr my nextgroup=ratUsed skipwhite
syntax keyword ratConstant inf nan

syntax match ratUsed /\a\k*/ contained
syntax match ratCall /\<\a\k*\ze\s*(/
syntax match ratOperator /[-+*/^!<>=]\|&&\|||\|\.\.\./
syntax match ratNumber /\v<\d+%(\.\d*)?%([eE][+-]?\d+)?%(\/\d+%(\.\d*)?%([eE][+-]?\d+)?)?/
syntax match ratText /'[^']*'\=/

syntax match ratComment /#.*/ contains=ratTodo,@Spell
syntax keyword ratTodo TODO FIXME contained
syntax match ratDoc /^\s*#\+\s*\ze@\%(example\|property\|native\|type\)\>/ nextgroup=ratTag
" The rest of an @example or @property line is left to be highlighted as code.
syntax match ratTag /@example\|@property\|@native/ contained
syntax match ratTag /@type/ contained nextgroup=ratSignature
syntax match ratSignature /.*/ contained contains=ratType
syntax keyword ratType Any Rat Int Bool Char List Text Function contained

" Nothing spans lines.
syntax sync maxlines=1

highlight default link ratConditional Conditional
highlight default link ratRepeat Repeat
highlight default link ratStatement Statement
highlight default link ratKeyword Keyword
highlight default link ratModifier StorageClass
highlight default link ratInclude Include
highlight default link ratFolder Structure
highlight default link ratConstant Number
highlight default link ratUsed Function
highlight default link ratCall Function
highlight default link ratOperator Operator
highlight default link ratNumber Number
highlight default link ratText String
highlight default link ratComment Comment
highlight default link ratTodo Todo
highlight default link ratDoc Comment
highlight default link ratTag SpecialComment
highlight default link ratSignature Comment
highlight default link ratType Type

let b:current_syntax = 'rat'
