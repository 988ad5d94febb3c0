(atx_heading (atx_h1_marker)) @markup.heading.1
(atx_heading (atx_h2_marker)) @markup.heading.2
(atx_heading (atx_h3_marker)) @markup.heading.3
(atx_heading (atx_h4_marker)) @markup.heading.4
(atx_heading (atx_h5_marker)) @markup.heading.5
(atx_heading (atx_h6_marker)) @markup.heading.6
(setext_heading (setext_h1_underline)) @markup.heading.1
(setext_heading (setext_h2_underline)) @markup.heading.2

; Below the colours of the code inside.
([(fenced_code_block) (indented_code_block)] @markup.raw.block (#set! priority 90))

((block_quote) @markup.quote (#set! priority 90))
[(block_continuation) (block_quote_marker) (thematic_break) (pipe_table_delimiter_row)] @punctuation.special
(pipe_table_header (pipe_table_cell) @markup.heading)
(pipe_table_header "|" @punctuation.special)
(pipe_table_row "|" @punctuation.special)

(link_destination) @markup.link.url
[(link_label) (link_title)] @markup.link.label

; render-markdown.nvim turns these two off by their numbers, 17 and 18.
((fenced_code_block_delimiter) @markup.raw.block (#set! conceal "") (#set! conceal_lines ""))
(info_string (language) @label (#set! conceal "") (#set! conceal_lines ""))

[(list_marker_dot) (list_marker_minus) (list_marker_parenthesis) (list_marker_plus) (list_marker_star)] @markup.list
(task_list_marker_checked) @markup.list.checked
(task_list_marker_unchecked) @markup.list.unchecked

([(minus_metadata) (plus_metadata)] @keyword.directive (#set! priority 90))
(backslash_escape) @string.escape
(inline) @spell
