([(inline) (pipe_table_cell)] @injection.content (#set! injection.language "markdown_inline"))
(fenced_code_block (info_string (language) @injection.language) (code_fence_content) @injection.content)
((html_block) @injection.content (#set! injection.language "html") (#set! injection.include-children))

((minus_metadata) @injection.content
  (#offset! @injection.content 1 0 -1 0) (#set! injection.language "yaml") (#set! injection.include-children))
((plus_metadata) @injection.content
  (#offset! @injection.content 1 0 -1 0) (#set! injection.language "toml") (#set! injection.include-children))
