; A file is one function with one flat scope, so a parameter has its colour throughout.
(source_file) @local.scope
(parameter (identifier) @local.definition.variable.parameter)
(identifier) @local.reference
