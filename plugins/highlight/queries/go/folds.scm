[
  (composite_literal) (const_declaration) (expression_case) (expression_switch_statement) (for_statement)
  (func_literal) (function_declaration) (if_statement) (import_declaration) (method_declaration) (select_statement)
  (type_declaration) (type_switch_statement) (var_declaration)
] @fold
