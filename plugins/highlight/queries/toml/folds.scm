[(array) (table) (table_array_element)] @fold
