[
  (argument_list) (case_clause) (class_definition) (dictionary) (for_statement) (function_definition) (if_statement)
  (list) (match_statement) (string) (try_statement) (while_statement) (with_statement)
] @fold
