(arguments ((_) @parameter.inside . ","? @parameter.around) @parameter.around)
(parameters ((_) @parameter.inside . ","? @parameter.around) @parameter.around)

(list_expression (_) @entry.inside @entry.around)
(arm body: (_) @entry.inside) @entry.around

(comment) @comment.inside
(comment)+ @comment.around

(comment (code) @test.inside) @test.around
