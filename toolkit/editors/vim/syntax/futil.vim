" Highlighting for Calyx.
if exists("b:current_syntax")
  finish
endif

" A name may hold - and '.
syntax iskeyword @,48-57,_,-,39

syntax keyword futilInclude import extern
syntax keyword futilStructure component primitive cells wires control group fsm metadata sourceinfo
syntax keyword futilModifier comb static ref
syntax keyword futilControl seq par if else while with repeat invoke
" The hyphen of an arrow would otherwise count as part of this word.
syntax match futilControl "\<default\ze\s*->"

syntax match futilOperator "->\|=>\|[=!<>]=\?\|[&|?]"
syntax match futilNumber "\<\d\+\%('[dbox]\x\+\|\%(\.\d\+\)\?\%([eE][+-]\?\d\+\)\?\)"
syntax match futilTime "%\d\+\|%\[\s*\d\+\s*:\s*\d\+\s*\]"
syntax match futilAttribute "@\h\k*"
syntax match futilPort "\.\h\k*"
syntax match futilHole "\[\%(go\|done\|start\|state\)\]"
syntax match futilType "\%(=\s*\)\@20<=\h\k*\ze\s*("
syntax match futilString '"[^"]*"'
syntax region futilTable start="#{" end="}#"
syntax match futilComment "//.*" contains=@Spell
syntax region futilComment start="/\*" end="\*/" contains=@Spell
syntax sync minlines=200

highlight default link futilInclude Include
highlight default link futilStructure Keyword
highlight default link futilModifier StorageClass
highlight default link futilControl Statement
highlight default link futilOperator Operator
highlight default link futilNumber Number
highlight default link futilTime Constant
highlight default link futilAttribute PreProc
highlight default link futilPort Identifier
highlight default link futilHole Special
highlight default link futilType Type
highlight default link futilString String
highlight default link futilTable String
highlight default link futilComment Comment

let b:current_syntax = "futil"
