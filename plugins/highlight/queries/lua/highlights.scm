; Of the patterns that capture one node, the last counts.

(identifier) @variable

["do" "end" "goto" "in" "local" (break_statement)] @keyword
["else" "elseif" "if" "then"] @keyword.conditional
["for" "repeat" "until" "while"] @keyword.repeat
["and" "not" "or"] @keyword.operator
"function" @keyword.function
"return" @keyword.return
(if_statement "end" @keyword.conditional)
(for_statement ["do" "end"] @keyword.repeat)
(while_statement ["do" "end"] @keyword.repeat)
(function_declaration "end" @keyword.function)
(function_definition "end" @keyword.function)

["#" "%" "&" "*" "+" "-" ".." "/" "//" "<" "<<" "<=" "=" "==" ">" ">=" ">>" "^" "|" "~" "~="] @operator
["," "." ":" "::" ";"] @punctuation.delimiter
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
(table_constructor ["{" "}"] @constructor)

(string) @string
(escape_sequence) @string.escape
(number) @number
[(true) (false)] @boolean
(nil) @constant.builtin
(vararg_expression) @constant

((identifier) @constant (#lua-match? @constant "^%u[%u%d_]*$"))
((identifier) @variable.builtin (#eq? @variable.builtin "self"))
(attribute (identifier) @attribute)
(label_statement (identifier) @label)
(goto_statement (identifier) @label)
(field name: (identifier) @property)
(dot_index_expression field: (identifier) @variable.member)
(parameters (identifier) @variable.parameter)

(function_declaration name: [(identifier) @function
                             (dot_index_expression field: (identifier) @function)
                             (method_index_expression method: (identifier) @function.method)])
(field name: (identifier) @function value: (function_definition))
(function_call name: [(identifier) @function.call
                      (dot_index_expression field: (identifier) @function.call)
                      (method_index_expression method: (identifier) @function.method.call)])
(function_call name: (identifier) @function.builtin
  (#any-of? @function.builtin
    "assert" "collectgarbage" "dofile" "error" "getfenv" "getmetatable" "ipairs" "load" "loadfile" "loadstring" "next"
    "pairs" "pcall" "print" "rawequal" "rawget" "rawlen" "rawset" "require" "select" "setfenv" "setmetatable"
    "tonumber" "tostring" "type" "unpack" "xpcall"))

(hash_bang_line) @keyword.directive
(comment) @comment @spell
((comment) @comment.documentation (#lua-match? @comment.documentation "^%-%-%-"))
