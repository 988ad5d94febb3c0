[(array) (object)] @fold
