(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(parameters ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

(list_expression (_) @entry.inside @entry.around)
(arm body: (_) @entry.inside) @entry.around

[(comment) (example_comment) (type_comment)] @comment.inside
[(comment) (example_comment) (type_comment)]+ @comment.around

(example_comment (code) @test.inside) @test.around
