[
  (block)
  (arms)
  (arguments)
  (parameters)
  (list_expression)
  (parenthesized_expression)
] @indent

["}" ")" "]"] @outdent
