[
  (array_expression) (closure_expression) (enum_item) (for_expression) (function_item) (if_expression) (impl_item)
  (loop_expression) (macro_definition) (macro_invocation) (match_arm) (match_expression) (mod_item) (struct_item)
  (trait_item) (while_expression)
] @fold
