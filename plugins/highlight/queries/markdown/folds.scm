([(fenced_code_block) (indented_code_block) (list_item) (section)] @fold (#trim! @fold))
