[
  (arguments) (array) (arrow_function) (class_declaration) (do_statement) (enum_declaration) (for_in_statement)
  (for_statement) (function_declaration) (function_expression) (if_statement) (interface_declaration)
  (method_definition) (object) (switch_case) (switch_statement) (template_string) (try_statement) (while_statement)
] @fold
