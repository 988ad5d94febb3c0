[
  (case_statement) (comment) (do_statement) (enum_specifier) (for_statement) (function_definition) (if_statement)
  (initializer_list) (preproc_elif) (preproc_else) (preproc_function_def) (preproc_if) (preproc_ifdef)
  (struct_specifier) (switch_statement) (union_specifier) (while_statement)
] @fold
