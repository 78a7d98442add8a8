; Where two patterns match a node, the later one wins.

(identifier) @variable
(parameter (identifier) @variable.parameter)
(call_expression function: (identifier) @function)
(function_statement name: (identifier) @function)
(use_statement (identifier) @function)
(folder) @namespace

(number) @constant.numeric
(text) @string

(comment) @comment.line
(tag) @comment.line.documentation
(signature) @type

["if" "else" "when" "case" "switch"] @keyword.control.conditional
["loop" "each" "in"] @keyword.control.repeat
["return" (break_statement)] @keyword.control.return
["use" "as"] @keyword.control.import
"function" @keyword.function
["let" "mutable" "update" "list"] @keyword.storage.type
"lazy" @keyword.storage.modifier

["+" "-" "*" "/" "^" "!" "&&" "||" "==" "<>" "<" "<=" ">" ">=" "=" "=>"] @operator
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," ";"] @punctuation.delimiter
"..." @punctuation.special
