if exists('b:current_syntax')
  finish
endif

syntax include @rat syntax/rat.vim

" Of two matches that start together, the later wins.
syntax match rattestExpected /^.\+/
syntax match rattestComment +^--//.*+ contains=@Spell
syntax match rattestStart /^--\%(par\|arg\)\S\@!/ nextgroup=rattestCode
syntax match rattestStart /^--cmd\S\@!/
syntax match rattestSection /^--\%(rv\|in\|out\|err\)\S\@!/ nextgroup=rattestMode,ratNumber skipwhite
syntax match rattestCode /.*/ contained contains=@rat
syntax keyword rattestMode exact has re contained

highlight default link rattestExpected String
highlight default link rattestComment Comment
highlight default link rattestStart Statement
highlight default link rattestSection Keyword
highlight default link rattestMode Type

let b:current_syntax = 'rattest'
