(code_span) @markup.raw @nospell
(emphasis) @markup.italic
(strong_emphasis) @markup.strong
(strikethrough) @markup.strikethrough
([(code_span_delimiter) (emphasis_delimiter)] @conceal (#set! conceal ""))

[(backslash_escape) (hard_line_break)] @string.escape

; With 'conceallevel', only the text of a link shows.
(inline_link ["[" "]" "(" ")" (link_destination)] @markup.link (#set! conceal ""))
(image ["!" "[" "]" "(" ")" (link_destination)] @markup.link (#set! conceal ""))
(full_reference_link ["[" "]" (link_label)] @markup.link (#set! conceal ""))
(collapsed_reference_link ["[" "]"] @markup.link (#set! conceal ""))
(shortcut_link ["[" "]"] @markup.link (#set! conceal ""))
[(image_description) (link_label) (link_text) (link_title)] @markup.link.label
[(email_autolink) (link_destination) (uri_autolink)] @markup.link.url @nospell

(entity_reference) @nospell
((entity_reference) @character.special (#eq? @character.special "&nbsp;") (#set! conceal " "))
((entity_reference) @character.special (#eq? @character.special "&lt;") (#set! conceal "<"))
((entity_reference) @character.special (#eq? @character.special "&gt;") (#set! conceal ">"))
((entity_reference) @character.special (#eq? @character.special "&amp;") (#set! conceal "&"))
((entity_reference) @character.special (#eq? @character.special "&quot;") (#set! conceal "\""))
