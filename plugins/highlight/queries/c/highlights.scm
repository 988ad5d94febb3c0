; Of the patterns that capture one node, the last counts.

(identifier) @variable

["default" "goto" "asm" "__asm__"] @keyword
["enum" "struct" "typedef" "union"] @keyword.type
["alignof" "_Alignof" "offsetof" "sizeof"] @keyword.operator
["break" "continue" "do" "for" "while"] @keyword.repeat
["case" "else" "if" "switch"] @keyword.conditional
"return" @keyword.return
[(storage_class_specifier) (type_qualifier)] @keyword.modifier

["#elif" "#elifdef" "#elifndef" "#else" "#endif" "#if" "#ifdef" "#ifndef" (preproc_directive)] @keyword.directive
"#define" @keyword.directive.define
"#include" @keyword.import

["," ":" ";" "::"] @punctuation.delimiter
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
"..." @punctuation.special
[
  "!" "!=" "%" "%=" "&" "&&" "&=" "*" "*=" "+" "++" "+=" "-" "--" "-=" "->" "." "/" "/=" "<" "<<" "<<=" "<=" "=" "=="
  ">" ">=" ">>" ">>=" "^" "^=" "|" "|=" "||" "~"
] @operator
(conditional_expression ["?" ":"] @keyword.conditional.ternary)

[(string_literal) (system_lib_string)] @string
(char_literal) @character
(escape_sequence) @string.escape
(number_literal) @number
[(true) (false)] @boolean
(null) @constant.builtin

(field_identifier) @property
(statement_identifier) @label
(type_identifier) @type
[(primitive_type) (sized_type_specifier)] @type.builtin

((identifier) @constant (#lua-match? @constant "^%u[%u%d_]+$"))
(enumerator name: (identifier) @constant)
(preproc_def name: (identifier) @constant.macro)

(parameter_declaration declarator: [(identifier) @variable.parameter
                                    (pointer_declarator declarator: (identifier) @variable.parameter)])
(call_expression function: [(identifier) @function.call (field_expression field: (field_identifier) @function.call)])
(function_declarator declarator: (identifier) @function)
(preproc_function_def name: (identifier) @function.macro)

(comment) @comment @spell
