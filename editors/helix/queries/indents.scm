[
  (block)
  (arms)
  (arguments)
  (parameters)
  (list_expression)
  (parenthesized_expression)
] @indent

["}" ")" "]"] @outdent

; A chain of operators that goes on over several lines.
[(binary_expression) (comparison_expression) (logical_expression)] @indent
