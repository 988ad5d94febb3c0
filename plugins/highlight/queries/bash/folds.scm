[
  (c_style_for_statement) (case_statement) (for_statement) (function_definition) (heredoc_redirect) (if_statement)
  (while_statement)
] @fold
