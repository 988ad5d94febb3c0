[
  (case_statement) (class_specifier) (comment) (do_statement) (enum_specifier) (for_range_loop) (for_statement)
  (function_definition) (if_statement) (initializer_list) (lambda_expression) (namespace_definition) (preproc_elif)
  (preproc_else) (preproc_function_def) (preproc_if) (preproc_ifdef) (struct_specifier) (switch_statement)
  (try_statement) (union_specifier) (while_statement)
] @fold
